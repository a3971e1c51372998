"""Drawing a crowd under pressure: people shaded by load, and contacts as wide as their force."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from crowdcore.report.style import BLUE, GREY, LOAD_COLOURS


def draw_forces(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    radius: ArrayLike,
    load: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    force: ArrayLike,
    *,
    wall_points: tuple[ArrayLike, ArrayLike] | None = None,
    top_load: float | None = None,
    top_force: float | None = None,
    widest: float = 3.5,
) -> EllipseCollection:
    """Draw people and their contacts, and return the people, for `Figure.colorbar`.

    Contact k joins the people `first[k]` and `second[k]`. Where `second[k]` is negative it is a
    wall, and the line runs to the k-th of `wall_points` (x and y); without those it is left out.
    Entries that are NaN are padding. `top_load` gets the darkest shade, and `top_force` a line of
    `widest` points; each is the largest given unless it is set, as panels that share a scale need.
    """
    x, y, radius, load = np.broadcast_arrays(*(np.asarray(v, float) for v in (x, y, radius, load)))
    centres, present = np.column_stack([x, y]), np.isfinite(x + y)
    people = EllipseCollection(
        2 * radius[present],
        2 * radius[present],
        0.0,
        units="xy",
        offsets=centres[present],
        offset_transform=axes.transData,
        array=load[present],
        cmap=LOAD_COLOURS,
        norm=Normalize(0, top_load or _largest(load)),
        edgecolors=GREY,
        linewidths=0.4 if present.sum() < 1000 else 0.0,
        zorder=2,
    )
    axes.add_collection(people, autolim=False)

    first, second, force = (np.asarray(v, float) for v in (first, second, force))
    known = np.isfinite(first + second + force)
    ends = np.full((force.size, 2), np.nan) if wall_points is None else np.column_stack(wall_points)
    between = known & (second >= 0)
    ends[between] = centres[second[between].astype(int)]
    drawn = known & np.isfinite(ends).all(axis=1)
    lines: Any = np.stack([centres[first[drawn].astype(int)], ends[drawn]], axis=1)
    widths = widest * force[drawn] / (top_force or _largest(force))
    contacts = LineCollection(lines, linewidths=widths, colors=BLUE, capstyle="round", zorder=3)
    axes.add_collection(contacts, autolim=False)
    return people


def _largest(values: np.ndarray) -> float:
    return float(np.nanmax(values, initial=0.0)) or 1.0
