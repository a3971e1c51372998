"""Drawing floors and people, in the user's coordinates."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from crowdcore.geometry.floor import Area, Floor
from crowdcore.report.style import GREEN, INK, WALL, plain


def draw_floor(axes: Axes, floor: Floor, *, labels: bool = True) -> None:
    """Walls, obstacles and exits. The floor itself stays clear, so that maps show through."""
    solid = floor.walkable.envelope.difference(floor.walkable)
    _fill(axes, solid, floor, facecolor=WALL, edgecolor="none", zorder=1.5)
    _fill(axes, floor.walkable, floor, facecolor="none", edgecolor=INK, linewidth=0.9, zorder=2)
    for exit in floor.exits:
        points = np.add(exit.line.coords, floor.origin)
        axes.plot(*points.T, color=GREEN, linewidth=3, solid_capstyle="butt", zorder=3)
        if labels:
            axes.annotate(plain(exit.name), points.mean(axis=0), color=GREEN, fontsize=8)
    (x, y), (width, height) = floor.origin, floor.size
    pad = 0.03 * max(width, height)
    axes.set(xlim=(x - pad, x + width + pad), ylim=(y - pad, y + height + pad), aspect="equal")
    axes.set(xlabel="x (m)", ylabel="y (m)")


def draw_people(
    axes: Axes, x: ArrayLike, y: ArrayLike, radius: ArrayLike, colours: Any, **options: Any
) -> EllipseCollection:
    """Discs to scale. `colours` is one colour, one for each, or numbers for `cmap` and `norm`."""
    centres = np.column_stack([x, y])
    sizes = 2 * np.broadcast_to(np.asarray(radius, float), len(centres))
    numbers = not isinstance(colours, str | tuple) and np.ndim(colours) == 1
    numbers = numbers and np.asarray(colours).dtype.kind in "fiub"
    discs = EllipseCollection(
        sizes,
        sizes,
        0,
        units="xy",
        offsets=centres,
        offset_transform=axes.transData,
        **{"zorder": 2.5, "array" if numbers else "facecolors": colours, **options},
    )
    axes.add_collection(discs, autolim=False)
    return discs


def _fill(axes: Axes, area: Area, floor: Floor, **style: Any) -> None:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    paths = [Path(np.add(ring.coords, floor.origin), closed=True) for ring in rings]
    if paths:
        axes.add_artist(PathPatch(Path.make_compound_path(*paths), **style))
