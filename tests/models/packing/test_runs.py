"""Whole runs of the packing model, and what it refuses."""

import numpy as np
import pytest

import crowdcore
from crowdcore.errors import InputError
from crowdcore.models.interface import Watcher
from crowdcore.models.packing.model import MODEL


@pytest.fixture(scope="module")
def recorded():
    return crowdcore.simulate("packing", seed=3, record=True)


def test_recording_and_the_output_interval_change_nothing(recorded):
    plain = crowdcore.simulate("packing", seed=3)
    assert all(plain[name].equals(recorded[name]) for name in plain.data_vars)
    assert crowdcore.simulate("packing", seed=3, output_interval=0.37)["load"].equals(plain["load"])
    assert crowdcore.simulate("packing", seed=4)["front_force"] != plain["front_force"]


def test_the_wall_follows_eqs_3_and_4_and_keeps_everyone_in(recorded):
    depth = np.maximum(5 - 0.5 * recorded["time"], 28 / (1.3 * 14))
    assert recorded["front_wall"].values == pytest.approx(depth.values, rel=1e-6)
    assert ((recorded["y"] > 0) & (recorded["y"] < depth)).all()
    assert ((recorded["x"] > 0) & (recorded["x"] < 1.3)).all()
    assert (recorded["frame_load"][0] == 0).all()


def test_the_outputs_follow_from_the_final_places(recorded):
    x, y = recorded["final_x"].values, recorded["final_y"].values
    between = 0.32 - np.hypot(x[:, None] - x, y[:, None] - y) - np.eye(28)
    walls = 0.16 - np.column_stack([x, 1.3 - x, y, 28 / (1.3 * 14) - y])
    force = 3.9e6 * np.hstack([between, walls]).clip(0) ** 3
    at_front = force.sum(1)[force[:, -1] > 0]
    assert recorded["load"].values == pytest.approx(force.sum(1), abs=0.1)
    assert recorded["frame_load"][-1].values == pytest.approx(force.sum(1), abs=0.1)
    assert recorded["front_force"].item() == pytest.approx(force[:, -1].sum(), abs=0.1)
    assert recorded["coordination"].item() == (force > 0).sum() / 28
    assert recorded["front_contacts"].item() == at_front.size
    assert recorded["front_load_ratio"].item() == pytest.approx(
        at_front.max() / at_front.min(), 1e-4
    )
    assert recorded["chain_x"].item() == pytest.approx(x[recorded["on_chain"] == 1].mean())


def test_a_quarter_of_the_step_moves_the_means_by_less_than_their_sampling_error():
    def sample(step):
        simulator = MODEL.simulator(MODEL.parameters(time_step=step, duration=9))
        runs = [simulator(seed, Watcher()) for seed in range(100)]
        return np.array([[run["front_force"], run["coordination"]] for run in runs])

    usual, fine = sample(0.001), sample(0.00025)
    error = np.sqrt((usual.var(0) + fine.var(0)) / 100)
    assert (abs(usual.mean(0) - fine.mean(0)) < 2 * error).all()


def test_a_large_mixed_crowd_reaches_its_density():
    sizes = {"uniform": [0.28, 0.4]}
    run = crowdcore.simulate("packing", people=600, width=30, density=11, diameter=sizes)
    assert run["final_y"].max() < 600 / 30 / 11 and run["final_radius"].std() > 0.01
    assert 3.5 < run["coordination"] < 6 and run["weakest_link"] > 0


def test_one_person_who_is_never_squeezed_bears_nothing():
    run = crowdcore.simulate("packing", people=1, density=1 / 6.5)
    assert run["front_force"] == run["coordination"] == run["on_chain"].sum() == 0
    assert np.isnan(run["chain_x"]) and np.isnan(run["front_load_ratio"])


@pytest.mark.parametrize(
    ("key", "overrides"),
    [
        ("time_step", {"time_step": 0.02}),
        ("time_step", {"damping": 1e5}),
        ("people", {"people": 100}),
        ("people", {"width": 0.3}),
        ("density", {"density": 3}),
        ("density", {"density": 50}),
        ("density", {"people": 2}),
        ("diameter", {"diameter": 320}),
        ("output_interval", {"output_interval": 1e-5}),
    ],
)
def test_what_cannot_run_is_refused_by_name(key, overrides):
    with pytest.raises(InputError) as refusal:
        MODEL.check(MODEL.parameters(**overrides))
    assert refusal.value.keys == (key,)


def test_a_run_that_ends_before_the_wall_stops_says_so():
    assert MODEL.check(MODEL.parameters()) == []
    (note,) = MODEL.check(MODEL.parameters(duration=4))
    assert f"{28 / (1.3 * 3):.3g} persons/m²" in note
