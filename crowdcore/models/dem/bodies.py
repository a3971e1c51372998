"""The state of a crowd of discs, in flat arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class Bodies(NamedTuple):
    """One entry a person. Someone who is not on the floor has `x` NaN, and touches nobody."""

    x: Floats
    y: Floats
    vx: Floats
    vy: Floats
    radius: Floats
    force_x: Floats
    force_y: Floats


class Turning(NamedTuple):
    """What discs that rotate have besides. Anticlockwise is positive."""

    spin: Floats  # rad/s
    torque: Floats  # N m


def new_bodies(x: ArrayLike, y: ArrayLike, radius: ArrayLike) -> Bodies:
    """Discs at rest, in arrays of their own."""
    x, y, radius = (np.array(values, float) for values in np.broadcast_arrays(x, y, radius))
    vx, vy, force_x, force_y = np.zeros((4, x.size))
    return Bodies(x, y, vx, vy, radius, force_x, force_y)
