"""The measures of the validation give known answers, and can fail."""

import numpy as np
import pytest
import shapely
import xarray as xr

from crowdcore import bundled
from crowdcore.geometry.floor import Floor
from crowdcore.report.content import Band
from crowdcore.studies.cells import Expanded
from crowdcore.validation import experiments
from crowdcore.validation.check import Check, depth_in_others, depth_in_walls


def test_a_flow_leaves_out_the_first_and_last_tenth_and_needs_everyone_out():
    time = np.arange(101.0)
    out = np.interp(time, [0, 30, 70, 100], [0, 10, 90, 100])
    runs = xr.Dataset(
        {
            "exited": (("seed", "time", "exit"), np.tile(out[:, None] / 2, (2, 1, 2))),
            "people_total": ("seed", [100, 100]),
            "egress_time": ("seed", [100, np.nan]),
        },
        {"time": time},
    )
    np.testing.assert_allclose(experiments.flows(runs), [2, np.nan])


def test_a_speed_is_weighted_by_time_within_the_stretch():
    dims = ("seed", "map_y", "map_x")
    maps = {"mean_speed": (dims, [[[9, 1, 2, np.nan]]]), "time_spent": (dims, [[[5, 3, 1, 0]]])}
    runs = xr.Dataset(maps, {"map_x": [0.5, 1.5, 2.5, 3.5]})
    assert experiments.speeds(runs, (1, 4)) == [1.25]
    measured = np.array(list(experiments.CORRIDOR.values()))[:, None]
    assert experiments.speed_error(measured + np.array([0.1, 0.3])) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("x", "in_wall", "in_other"), [(2, 0, 0), (0.1, 0.5, 0), (-0.1, 1.5, 0), (0.9, 0, 0.75)]
)
def test_depths(x, in_wall, in_other):
    dims = ("time", "person")
    places = {"x": (dims, [[x, 1, np.nan]]), "y": (dims, [[1, 1, np.nan]])}
    run = xr.Dataset({**places, "body_radius": ("person", [0.2] * 3)})
    assert depth_in_walls(run, Floor(shapely.box(0, 0, 4, 4))) == pytest.approx(in_wall)
    assert depth_in_others(run) == pytest.approx(in_other)


@pytest.mark.parametrize(("value", "verdict"), [(1, "pass"), (3, "fail"), (np.nan, "fail")])
def test_a_verdict_follows_the_value(value, verdict):
    assert Check("name", "quantity", Band(0, 2), value).row()["verdict"] == verdict


@pytest.mark.parametrize("path", bundled.studies_in("validation").values(), ids=lambda p: p.stem)
def test_no_validation_study_sets_a_constant_of_the_model(path):
    scene = {"floor", "crowd", "people", "desired_speed", "duration", "output_interval"}
    for cell in Expanded.read(path).cells:
        assert cell.parameters.model_fields_set <= scene | {"time_step"}
