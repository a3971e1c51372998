"""The five forces of eq. 1."""

import math

import numpy as np
import pytest
from shapely import box

from tests.models.compartment.scenes import ROOM, TWO_WAYS, filmed, floor, run

# The signs point due east everywhere in this hall, and two people stand at (9, 9).
HALL = {
    "floor": floor(box(0, 0, 20, 20), east=(20, 0, 20, 20)),
    "crowd": [{"area": box(8, 8, 10, 10).wkt, "people": 2}],
    "duration": 1,
}


def north_over_east(**given):
    _, film = filmed(**HALL | given)
    return film.at(9, 11)[1] / film.at(11, 9)[1]


def test_smoke_pushes_straight_away_from_the_fire_as_hard_as_it_is_thick():
    assert north_over_east(fire=[9, 6]) == pytest.approx(math.exp(-3 / 2))
    assert north_over_east(fire="POINT (9 6)", smoke_weight=3) == pytest.approx(3 * math.exp(-1.5))


@pytest.mark.parametrize(("distance", "reach"), [(3, 3), (4, 0)])
def test_smoke_counts_as_turning_people_from_ten_degrees(distance, reach):
    assert run(**HALL, fire=[9, 9 - distance])["smoke_reach"] == pytest.approx(reach)


def test_smoke_reaches_farther_as_it_spreads():
    still, spreading = (
        run(floor=ROOM, fire=[1, 1], smoke_speed=speed)["smoke_reach"] for speed in (0, 0.3)
    )
    assert still < 2 * math.log(1 / math.sin(math.radians(10))) + 0.5 < spreading


def test_a_guide_fades_as_a_gaussian():
    guides = [{"at": [5, 9], "toward": [5, 20]}]
    assert north_over_east(guides=guides) == pytest.approx(2 * math.exp(-0.5))


def test_a_guide_behind_a_wall_is_not_heeded():
    walled = floor(box(0, 0, 20, 20) - box(1, 5.9, 19, 6), east=(20, 0, 20, 20))
    assert north_over_east(floor=walled, guides=[{"at": [9, 5], "toward": [9, 20]}]) == 0


def test_a_drawn_daily_route_adds_to_the_signs():
    assert north_over_east(daily_route="LINESTRING (9 0, 9 20)") == pytest.approx(0.3)


def test_a_strong_daily_route_takes_people_to_its_exit():
    result = run(floor=TWO_WAYS, people=40, daily_route="west", daily_route_weight=1.5)
    assert result["exited"][-1] == pytest.approx([2, 38], abs=0.5)  # 2 stand at the other exit


def test_arrows_replace_the_shortest_path_up_to_their_head():
    result = run(floor=TWO_WAYS, people=40, density_spread=0, arrows="LINESTRING (11 1, 30 1)")
    assert result["people_nearest"] == pytest.approx([20, 20])
    assert result["exited"][-1] == pytest.approx([30, 10], abs=0.5)


def test_congestion_pushes_away_from_a_crowded_neighbour():
    crowd = [*HALL["crowd"], {"area": box(8, 6, 10, 8).wkt, "density": 2}]
    _, film = filmed(**HALL | {"crowd": crowd})
    slope = 0.5 * (2 - 1)
    assert 4 * film.at(9, 11)[1] == pytest.approx(1.3 * slope / math.hypot(1, slope))


def test_a_packed_corridor_holds_people_in_their_room():
    room = box(16, 2.2, 18, 4)
    plan = floor(box(0, 0, 20, 2) | room | box(16.5, 1, 17.4, 3), door=(20, 0.5, 20, 1.5))
    plan["zones"] = {"room": {"area": room.wkt, "speed_factor": 1}}
    crowd = [{"area": box(0, 0, 20, 2).wkt, "density": 3.5}, {"area": room.wkt, "people": 3}]
    free, held = (
        run(floor=plan, crowd=crowd, density_spread=0, congestion_weight=weight)["place_clear_time"]
        for weight in (0, 0.5)
    )
    assert held[1] > 2 * free[1]
    assert held[0] == pytest.approx(free[0], rel=0.01)


def test_signs_lead_out_of_a_dead_end_that_faces_the_exit():
    cup = box(4, 2, 8.2, 8) - box(3, 2.2, 8, 7.8)
    plan = floor(box(0, 0, 10, 10) - cup, door=(10, 4.5, 10, 5.5))
    assert run(floor=plan, crowd=[{"area": box(5, 3, 8, 7).wkt, "people": 20}])["egress_time"] < 40


def test_people_whom_a_guide_strands_are_counted_and_placed():
    guides = [{"at": [31, 1], "toward": [0, 1]}]
    result = run(floor=TWO_WAYS, people=20, density_spread=0, guides=guides, guide_range=2)
    assert np.isnan([result["egress_time"], *result["storey_clear_time"]]).all()
    assert result["time"][-1] == pytest.approx(600)
    assert result["people_remaining"] == pytest.approx(7)  # all between x = 20 and x = 34
    trap = np.abs(result["map_x"] - 28.5) < 2
    assert result["remaining_map"][:, trap].sum() == pytest.approx(7)
