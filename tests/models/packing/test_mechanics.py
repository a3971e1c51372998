"""The packing kernel against exact solutions and conservation laws."""

import math

import numpy as np
import pytest

from crowdcore.errors import SimulationError
from crowdcore.models.dem.bodies import new_bodies
from crowdcore.models.dem.constants import ContactLaw
from crowdcore.models.packing.compression import Compression
from crowdcore.models.packing.model import MODEL
from crowdcore.models.packing.room import Room

CUBIC = ContactLaw(0.0, 3.9e6, 1e5, 350.0, 0.3)
HALL = Room(20.0, 20.0, 20.0, 0.5, 1.0, 0.3, 60.0, 0.0, 1e-3)  # whose front wall stands still
RADIUS = 0.16


def run(room, law, bodies, seconds, **options):
    compression = Compression(room, law, bodies, **options)
    compression.run_through(np.array([round(seconds / room.time_step)]))
    return compression


def head_on(speed=1.0):
    bodies = new_bodies([10 - RADIUS, 10 + RADIUS], 10, RADIUS)
    bodies.vx[:] = speed / 2, -speed / 2
    return bodies


@pytest.mark.parametrize("damping", [0.0, 350.0, 1500.0])
def test_two_bodies_rebound_as_a_damped_oscillator(damping):
    bodies, ratio = head_on(), damping / (2 * math.sqrt(1e5 * 30))
    run(HALL._replace(time_step=1e-5), ContactLaw(1e5, 0.0, 1e5, damping, 0.3), bodies, 0.2)
    restitution = math.exp(-math.pi * ratio / math.sqrt(1 - ratio**2))
    assert bodies.vx == pytest.approx([-restitution / 2, restitution / 2], rel=2e-3)


def test_the_cubic_spring_stores_the_kinetic_energy_and_returns_it():
    bodies = head_on()
    compression, overlaps = Compression(HALL, CUBIC._replace(damping=0.0), bodies), []
    for step in range(250):
        compression.run_through(np.array([step]))
        overlaps.append(2 * RADIUS - (bodies.x[1] - bodies.x[0]))
    assert 3.9e6 * max(overlaps) ** 4 / 4 == pytest.approx(30 / 2, rel=1e-3)
    assert bodies.vx == pytest.approx([-0.5, 0.5], rel=1e-4)


def test_an_oblique_collision_converges_with_the_step():
    def outcome(step):
        bodies = head_on()
        bodies.vy[0] = 0.4
        run(HALL._replace(time_step=step), CUBIC, bodies, 0.4)
        return np.r_[bodies.vx, bodies.vy]

    exact = outcome(1e-6)
    errors = [abs(outcome(step) - exact).max() for step in (4e-3, 1e-3, 2.5e-4)]
    assert errors[0] > 2 * errors[1] > 4 * errors[2] and errors[1] < 5e-3


def test_the_moving_wall_throws_an_elastic_body_at_twice_its_speed():
    bodies = new_bodies([10], 19.7, RADIUS)
    run(HALL._replace(final_depth=1.0), CUBIC._replace(damping=0.0), bodies, 2)
    assert bodies.vy[0] == pytest.approx(-1.0, rel=1e-4)


@pytest.mark.parametrize(("factor", "overlap"), [(1.0, 0.3 / 6), (2.0, 0.3 / 5)])
def test_a_single_file_shares_the_squeeze_equally(factor, overlap):
    room = HALL._replace(depth=2.0, final_depth=1.3, wall_overlap_factor=factor)
    network, _ = run(room, CUBIC, new_bodies(10, np.arange(5) * 0.4 + 0.2, RADIUS), 25).contacts()
    assert network.force == pytest.approx([3.9e6 * overlap**3] * 6, rel=1e-5)


def test_everyone_in_a_settled_crowd_without_friction_is_in_balance():
    p = MODEL.parameters(friction=0, floor_drag=300)
    bodies = MODEL.simulator(p).crowd(0)
    (first, second, force), _ = run(p.room(), p.law(), bodies, 40).contacts()
    place, between = bodies.x + 1j * bodies.y, second >= 0
    normal = np.array([-1j, 1j, -1, 1])[second.clip(max=-1)]  # front, back, right, left
    normal[between] = np.exp(1j * np.angle(place[first] - place[second])[between])
    total = np.zeros(p.people, complex)
    np.add.at(total, first, force * normal)
    np.add.at(total, second[between], -(force * normal)[between])
    assert force.max() > 100 and abs(total).max() < 1e-3


@pytest.mark.parametrize("share", [0.5, 0.98, 1.5, 4.0])
def test_a_wedged_pair_sticks_below_coulombs_threshold_and_slips_above(share):
    """Each swings on the tangential spring of its wall, unless that passes μ N."""
    grip, stiffness = 0.3 * 3.9e6 * 0.06**3, 1e5
    threshold = grip / math.sqrt(stiffness * 60)
    bodies = new_bodies([0.1, 0.36], 10, RADIUS)
    bodies.vy[:] = share * threshold
    compression = Compression(
        HALL._replace(width=0.46, time_step=1e-5), CUBIC._replace(damping=0.0), bodies
    )
    places = []
    for step in range(20_000, 40_000, 100):
        compression.run_through(np.array([step]))
        places.append(bodies.y[0] - 10)
    slip = max(60 * threshold**2 * (share**2 - 1) / 2 / grip, 0.0)
    assert (max(places) + min(places)) / 2 == pytest.approx(slip, rel=5e-3, abs=2e-6)


def test_the_floors_drag_stops_a_body_after_its_momentum_over_the_drag():
    bodies = new_bodies([10], 10, RADIUS)
    bodies.vx[0] = 1.0
    run(HALL._replace(floor_drag=120.0), CUBIC, bodies, 10)
    assert bodies.x[0] - 10 == pytest.approx(60 / 120, rel=1e-6)


def imploding():
    x, y = np.mgrid[-5:6, -5:6].reshape(2, -1) * 0.4
    rng = np.random.default_rng(2)
    bodies = new_bodies(10 + x, 10 + y, rng.uniform(0.13, 0.19, x.size))
    bodies.vx[:], bodies.vy[:] = rng.normal([0.3 - x, -y], 0.3)
    return bodies


def test_collisions_keep_momentum_and_lose_energy():
    start, end = imploding(), imploding()
    run(HALL, CUBIC, end, 1.5)
    assert (end.vx.sum(), end.vy.sum()) == pytest.approx((start.vx.sum(), start.vy.sum()), 1e-11)
    assert (end.vx**2 + end.vy**2).sum() < 0.6 * (start.vx**2 + start.vy**2).sum()


def test_the_neighbour_list_gives_the_bits_of_a_list_of_all_pairs():
    tight, everyone = imploding(), imploding()
    run(HALL, CUBIC, tight, 1.0, skin=0.05)
    run(HALL, CUBIC, everyone, 1.0, skin=1000)
    assert np.array_equal(tight, everyone)


def test_a_body_that_goes_through_a_wall_is_reported_with_the_time():
    bodies = new_bodies([19.5], 10, RADIUS)
    bodies.vx[0] = 5.0
    with pytest.raises(SimulationError, match=r"through a wall by 0\.2 s"):
        run(HALL, CUBIC._replace(cubic_stiffness=1.0, damping=0.0), bodies, 0.2)
