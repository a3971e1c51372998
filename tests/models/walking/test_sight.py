"""Who is seen, and who faces whom, against a loop over all pairs."""

import numpy as np
import pytest

import crowdcore


def test_facing_time_is_the_sum_over_all_pairs():
    changes = {"counterflow_ratio": 0.5, "people": 20, "output_interval": 0.1}
    run = crowdcore.simulate("facing", **changes, record=True)
    place, heading = (run.x + 1j * run.y).values, np.exp(1j * run.heading.values)
    apart = place[:, None, :] - place[:, :, None]
    ahead = (apart * heading[:, :, None].conj()).real > 0
    opposite = -(heading[:, None, :] * heading[:, :, None].conj()).real >= np.cos(np.radians(10))
    facing = (abs(apart) <= 1) & opposite & ahead & ahead.transpose(0, 2, 1)
    assert run.facing_time > 2
    assert run.facing_time == pytest.approx(0.1 * facing.sum() / 2, abs=0.11)
    assert run.facing_time_strict < run.facing_time
