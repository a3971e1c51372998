"""People shaded by load, and contacts as wide as their force."""

import numpy as np
import pytest

from crowdcore.report.forces import draw_forces
from crowdcore.report.style import subplots

NAN = np.nan
CROWD = [0, 1, 2, NAN], [0, 0, 1, NAN], 0.2, [10, 30, 20, NAN]
CONTACTS = [0, 1, 2, NAN], [1, 2, -1, NAN], [10, 20, 5, NAN]


def test_widths_follow_the_forces_and_padding_is_left_out():
    _, axes = subplots()
    people = draw_forces(axes, *CROWD, *CONTACTS, widest=4)
    assert people.get_array().tolist() == [10, 30, 20] and people.norm.vmax == 30
    assert axes.collections[1].get_linewidths() == pytest.approx([2, 4])


def test_a_contact_with_a_wall_runs_to_its_point():
    _, axes = subplots()
    draw_forces(axes, *CROWD, *CONTACTS, wall_points=([9] * 4, [7] * 4))
    ends = [line.tolist() for line in axes.collections[1].get_segments()]
    assert ends == [[[0, 0], [1, 0]], [[1, 0], [2, 1]], [[2, 1], [9, 7]]]
