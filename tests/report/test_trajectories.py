"""Exported trajectories, loaded with PedPy itself."""

import contextlib
import sqlite3

import numpy as np
import pedpy
import pytest
import shapely
import xarray as xr

from crowdcore.errors import InputError
from crowdcore.geometry.floor import Floor
from crowdcore.report import trajectories
from crowdcore.report.trajectories import FORMATS, write_trajectories

FLOOR = Floor(shapely.box(0, 0, 10, 8) - shapely.box(7, 1, 8, 2), origin=(388_000.0, 50.0))
X = 388_001 + np.array([[0, 1, np.nan], [0.25, 1.5, 3], [np.nan] * 3, [0.75, np.nan, 3.125]])
DIMS = ("time", "person")
RECORDING = xr.Dataset({"x": (DIMS, X), "y": (DIMS, X - 387_948)}, {"time": np.arange(4) * 0.2})


@pytest.mark.parametrize("ending", FORMATS)
def test_pedpy_loads_every_position_and_the_floor(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(trajectories, "_PIECE", 3)
    path = tmp_path / f"run{ending.upper()}"
    path.write_text("an earlier export")
    write_trajectories(RECORDING, FLOOR, path)
    source = {".txt": "txt", ".sqlite": "jupedsim_sqlite", ".db": "jupedsim_sqlite"}.get(
        ending, "ped_data_archive_hdf5"
    )
    loaded = getattr(pedpy, f"load_trajectory_from_{source}")(trajectory_file=path)
    rows = loaded.data
    assert (loaded.frame_rate, len(rows)) == (5, 7)
    assert rows.x.tolist() == X[rows.frame, rows.id].tolist()
    assert rows.y.tolist() == (rows.x - 387_948).tolist()
    if ending != ".txt":
        area = getattr(pedpy, f"load_walkable_area_from_{source}")(trajectory_file=path)
        assert (area.area, area.bounds) == (79, (388_000, 50, 388_010, 58))
        assert pedpy.is_trajectory_valid(traj_data=loaded, walkable_area=area)


def test_sqlite_has_what_jupedsim_asks_for(tmp_path):
    heading = (DIMS, np.full(X.shape, np.pi))
    write_trajectories(RECORDING.assign(heading=heading), FLOOR, tmp_path / "run.sqlite")
    with contextlib.closing(sqlite3.connect(tmp_path / "run.sqlite")) as database:
        facts = dict(database.execute("SELECT key, value FROM metadata"))
        frames = database.execute("SELECT frame FROM frame_data, geometry ON geometry_hash = hash")
        assert [frame for (frame,) in frames] == [0, 1, 2, 3]
        assert set(database.execute("SELECT ori_x, round(ori_y) FROM trajectory_data")) == {(-1, 0)}
    assert (facts["version"], float(facts["xmax"]), float(facts["ymin"])) == ("2", 388_010, 50)


@pytest.mark.parametrize(
    ("recording", "name", "words"),
    [
        (RECORDING, "run.csv", ".sqlite"),
        (RECORDING.drop_vars(["x", "y"]), "run.txt", "no individuals"),
        (RECORDING.isel(person=[]), "run.txt", "nobody"),
    ],
)
def test_what_cannot_be_exported_leaves_no_file(tmp_path, recording, name, words):
    with pytest.raises(InputError, match=words):
        write_trajectories(recording, FLOOR, tmp_path / name)
    assert not list(tmp_path.iterdir())
