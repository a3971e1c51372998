"""A recording's trajectories in the three formats that PedPy loads.

A person's id is their index in the recording, and frames count from 0 at time 0.
"""

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr
from numpy.typing import NDArray

from crowdcore.errors import InputError
from crowdcore.geometry.floor import Floor
from crowdcore.studies.store import replacing

_ROW = np.dtype([("id", "i8"), ("frame", "i8"), ("x", "f8"), ("y", "f8")])
_PIECE = 200_000  # positions in memory at once


class _Piece(NamedTuple):
    rows: NDArray[np.void]
    heading: NDArray[np.float64] | None


class _Run(NamedTuple):
    pieces: Iterator[_Piece]
    frames: int
    frame_rate: float
    walkable: shapely.Geometry


def write_trajectories(recording: xr.Dataset, floor: Floor, path: Path) -> None:
    """Write a few frames at a time, in the format that the ending of `path` names."""
    if path.suffix.lower() not in FORMATS:
        cure = f"End the name in one of {', '.join(FORMATS)}."
        raise InputError("its ending names no format for trajectories", cure, file=path)
    if not {"x", "y"} <= set(recording.data_vars) or set(recording.x.dims) != {"time", "person"}:
        cure = "Use a model of individuals, such as walking or automaton."
        raise InputError("this model follows no individuals, so it has no trajectories", cure)
    if not recording.x.size:
        raise InputError("there is nobody in this run", "Give the crowd some people.")
    time = recording.time.values
    rate = float(f"{(len(time) - 1) / (time[-1] - time[0]):.12g}") if len(time) > 1 else 1.0
    walkable = shapely.transform(floor.walkable, lambda xy: xy + floor.origin)
    with replacing(path) as draft:
        _WRITERS[path.suffix.lower()](_Run(_pieces(recording), len(time), rate, walkable), draft)


def _pieces(recording: xr.Dataset) -> Iterator[_Piece]:
    names = [name for name in ("x", "y", "heading") if name in recording]
    step = max(1, _PIECE // recording.sizes["person"])
    for first in range(0, recording.sizes["time"], step):
        part = recording[names].isel(time=slice(first, first + step))
        x, y, *heading = (part[name].transpose("time", "person").values for name in names)
        present = np.isfinite(x) & np.isfinite(y)
        frame, person = np.nonzero(present)
        rows = np.empty(len(frame), _ROW)
        rows["id"], rows["frame"] = person, first + frame
        rows["x"], rows["y"] = x[present], y[present]
        yield _Piece(rows, heading[0][present].astype(float) if heading else None)


def _write_text(run: _Run, path: Path) -> None:
    """PedPy guesses the unit from any line of the header, so it has no other words."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write(f"# framerate: {run.frame_rate:.12g}\n# id frame x/m y/m\n")
        for rows, _ in run.pieces:
            file.writelines(map("%d\t%d\t%.6f\t%.6f\n".__mod__, rows.tolist()))


def _write_sqlite(run: _Run, path: Path) -> None:
    """Version 2 of JuPedSim's layout. The orientation is (0, 0) where a model has none."""
    facts = dict(zip(("xmin", "ymin", "xmax", "ymax"), run.walkable.bounds, strict=True))
    facts |= {"version": 2, "fps": run.frame_rate}
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            """
            PRAGMA journal_mode = OFF;
            CREATE TABLE metadata (key TEXT PRIMARY KEY, value TEXT);
            CREATE TABLE geometry (hash INTEGER, wkt TEXT);
            CREATE TABLE frame_data (frame INTEGER, geometry_hash INTEGER);
            CREATE TABLE trajectory_data (
                frame INTEGER, id INTEGER, pos_x REAL, pos_y REAL, ori_x REAL, ori_y REAL
            );
            CREATE INDEX by_frame ON trajectory_data (frame, id);
            """
        )
        database.executemany("INSERT INTO metadata VALUES (?, ?)", facts.items())
        database.execute("INSERT INTO geometry VALUES (1, ?)", [run.walkable.wkt])
        database.executemany("INSERT INTO frame_data VALUES (?, 1)", zip(range(run.frames)))
        for rows, heading in run.pieces:
            facing = np.zeros((2, len(rows)))
            if heading is not None:
                facing = np.nan_to_num([np.cos(heading), np.sin(heading)])
            columns = [*(rows[name] for name in ("frame", "id", "x", "y")), *facing]
            database.executemany(
                "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)",
                zip(*(column.tolist() for column in columns), strict=True),
            )


def _write_hdf5(run: _Run, path: Path) -> None:
    """The layout of the Pedestrian Dynamics Data Archive."""
    import h5py

    with h5py.File(path, "w") as file:
        file.attrs["wkt_geometry"] = run.walkable.wkt
        table = file.create_dataset(
            "trajectory", (0,), _ROW, maxshape=(None,), chunks=(8192,), compression=1, shuffle=True
        )
        table.attrs["fps"] = run.frame_rate
        for rows, _ in run.pieces:
            start = len(table)
            table.resize((start + len(rows),))
            table[start:] = rows


_WRITERS = {
    ".txt": _write_text,
    ".sqlite": _write_sqlite,
    ".db": _write_sqlite,
    ".h5": _write_hdf5,
    ".hdf5": _write_hdf5,
}
FORMATS = tuple(_WRITERS)
