"""The merge, and the whole building."""

import numpy as np
import pytest
from shapely import box

from tests.models.compartment.scenes import ROOM, floor, flow, mean_time, run

WIDE = floor(box(0, 0, 10, 10), stair=(10, 4, 10, 6))
STAIR = 1.2 * 1.3


def rate(series, start, end):
    return (series[end, 0] - series[start, 0]) / (end - start)


def test_a_single_storey_gets_its_share_of_the_door():
    assert flow(run(floor=ROOM, merge_share=0.3)) == pytest.approx(0.3 * 1.5)


def test_a_landing_merges_three_to_seven_and_wastes_no_share():
    result = run(floor=WIDE, people=200, storeys=2, merge_share=0.3, output_interval=1)
    assert rate(result["entered"], 0, 15) == pytest.approx(STAIR)  # nobody has come down yet
    assert rate(result["entered"], 30, 150) == pytest.approx(0.3 * STAIR)
    assert rate(result["entered"], 215, 245) == pytest.approx(STAIR)  # all above have gone
    assert result["egress_time"] == pytest.approx(400 / STAIR, rel=0.005)


@pytest.mark.parametrize("stair_time", [16, 7.3])
def test_each_storey_adds_its_travel_time(stair_time):
    def mean_of(storeys):
        stairs = {"storeys": storeys, "stair_time": stair_time, "stair_width": 50}
        return mean_time(run(floor=WIDE, people=60, density_spread=0, **stairs))

    assert mean_of(5) - mean_of(3) == pytest.approx(stair_time, abs=0.03)


def test_full_stairs_hold_the_upper_storeys_back():
    result = run(floor=WIDE, people=200, storeys=3, duration=100)
    assert result["stair_remaining"] == pytest.approx([2 * 4 * 1.2 * 10])
    assert result["storey_remaining"] == pytest.approx([200 - 100 * STAIR, 200 - 48, 200 - 48])
    found = result["remaining_map"].sum() + result["stair_remaining"].sum()
    assert found == pytest.approx(result["people_remaining"])


def test_fifty_storeys_empty_at_the_stairs_capacity():
    result = run(floor=WIDE, people=200, storeys=50, merge_share=0.3, duration=7000)
    assert result["egress_time"] == pytest.approx(10_000 / STAIR, rel=0.001)
    assert result["exited"][-1, 0] + result["people_remaining"] == pytest.approx(1e4, rel=1e-12)
    assert np.isfinite(result["storey_clear_time"]).all()


def test_smoke_is_on_the_storey_of_the_fire_alone():
    ways = floor(box(0, 0, 40, 2), east=(40, 0, 40, 2), west=(0, 0, 0, 2))
    fire = {"fire": [10, 1], "smoke_weight": 1000, "smoke_radius": 3, "smoke_speed": 0}
    result = run(floor=ways, people=40, density_spread=0, storeys=3, fire_storey=2, **fire)
    assert result["entered"][-1] == pytest.approx([30, 10], abs=0.1)
    assert result["exited"][-1] == pytest.approx([70, 50], abs=0.5)
