"""Drawing the room and the crowd in it."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.patches import Rectangle

from crowdcore.models.packing.room import BACK, FRONT, LEFT, RIGHT
from crowdcore.report.forces import draw_forces
from crowdcore.report.style import INK, WALL


class State(NamedTuple):
    """A crowd at one moment, in the order of `draw_forces`."""

    x: np.ndarray
    y: np.ndarray
    radius: np.ndarray
    load: np.ndarray
    first: np.ndarray
    second: np.ndarray
    force: np.ndarray

    @classmethod
    def of_frame(cls, frame: xr.Dataset) -> "State":
        """One time of a recording."""
        names = "x y body_radius frame_load link_first link_second link_force"
        return cls(*(frame[name].values for name in names.split()))

    @classmethod
    def at_end(cls, run: xr.Dataset) -> "State":
        """The end of one seed's run."""
        names = "final_x final_y final_radius load contact_first contact_second contact_force"
        return cls(*(run[name].values for name in names.split()))


def common_scale(states: list[State]) -> dict[str, float]:
    """The options that give these states the same shades and widths."""
    return {
        "top_load": max(float(np.nanmax(state.load, initial=1.0)) for state in states),
        "top_force": max(float(np.nanmax(state.force, initial=1.0)) for state in states),
    }


def draw_room(axes: Axes, width: float, depth: float, top: float) -> None:
    """Side walls up to `top`, and the front wall at `depth`."""
    thickness = 0.04 * width
    end = top + thickness
    axes.plot([0, 0, width, width], [end, 0, 0, end], color=INK, lw=1, zorder=2.5)
    axes.add_patch(Rectangle((0, depth), width, thickness, fc=WALL, ec=INK, lw=0.8, zorder=2.5))
    margin = 2 * thickness
    axes.set(xlim=(-margin, width + margin), ylim=(-margin, top + margin), aspect="equal")
    axes.set_xlabel("x (m)")


def draw_crowd(
    axes: Axes, state: State, width: float, depth: float, **options: Any
) -> EllipseCollection:
    """People shaded by load, and their contacts with each other and with the walls."""
    person, wall = np.nan_to_num(state.first).astype(int), state.second
    wall_points = (
        np.select([wall == LEFT, wall == RIGHT], [0, width], state.x[person]),
        np.select([wall == BACK, wall == FRONT], [0, depth], state.y[person]),
    )
    return draw_forces(axes, *state, wall_points=wall_points, **options)
