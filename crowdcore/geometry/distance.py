"""Walking distances on a grid, and the directions that shorten them."""

import numpy as np
import shapely
from shapely import LineString

from crowdcore.geometry.floor import Floor
from crowdcore.geometry.marching import UNSEEN, Front, march
from crowdcore.geometry.raster import NUDGE, Field, Grid, Mask, holds


def walking_distance(
    start: Field, east: Mask, north: Mask, cell: float, slowness: Field | None = None
) -> Field:
    """The distance from the cells where `start` is finite, along links; inf where there is no way.

    With `slowness`, each metre in a cell counts that many times.
    """
    distance = np.where(np.isfinite(start), start, np.inf).astype(float, order="C", copy=False)
    east, north = np.array(east, bool, order="C"), np.array(north, bool, order="C")
    east[:, -1] = north[-1] = False
    slots = np.full(distance.size, UNSEEN, np.int32)
    front = Front(distance.ravel(), np.empty_like(slots), slots)
    weights = np.empty(0) if slowness is None else np.require(slowness, float, ["C", "W"]).ravel()
    march(front, east.ravel(), north.ravel(), distance.shape[1], float(cell), weights)
    return distance


def near(line: LineString, floor: Floor, grid: Grid) -> Field:
    """The straight distance to a line from the centres within 1.5 cells that see it, else inf."""
    points = shapely.get_coordinates(shapely.segmentize(line, grid.cell))
    cells = np.floor(points / grid.cell).astype(np.intp)[:, None] + _AROUND
    columns, rows = cells[..., 0].clip(0, grid.columns - 1), cells[..., 1].clip(0, grid.rows - 1)
    row, column = np.divmod(np.unique(rows * grid.columns + columns), grid.columns)
    x, y = grid.x[column], grid.y[row]
    shapely.prepare(floor.walkable)
    ways = shapely.shortest_line(shapely.points(x, y), line)
    length = shapely.length(ways)
    # The line of sight stops just short, since an exit lies on the boundary itself.
    sight = shapely.get_coordinates(ways).reshape(-1, 2, 2)
    sight[:, 1] += (sight[:, 0] - sight[:, 1]) * (1e-5 / np.maximum(length, 1e-5))[:, None]
    sees = (length <= 1e-5) | shapely.covers(floor.walkable, shapely.linestrings(sight + NUDGE))
    keep = sees & holds(floor.walkable, x, y) & (length <= 1.5 * grid.cell + 1e-9)
    start = np.full((grid.rows, grid.columns), np.inf)
    start[row[keep], column[keep]] = length[keep]
    return start


def downhill(distance: Field, east: Mask, north: Mask) -> tuple[Field, Field]:
    """Unit vectors along which `distance` falls fastest; zero where no linked cell is lower."""
    dx, dy = _fall(distance, east), np.ascontiguousarray(_fall(distance.T, north.T).T)
    length = np.sqrt(dx * dx + dy * dy)
    length[length == 0] = 1
    dx /= length
    dy /= length
    return dx, dy


_AROUND = np.mgrid[-2:3, -2:3].reshape(2, -1).T


def _fall(distance: Field, linked: Mask) -> Field:
    """The drop to the lower neighbour in a row: positive if that is the next one."""
    finite = np.isfinite(distance)
    usable = linked[:, :-1] & finite[:, :-1] & finite[:, 1:]
    drop = np.zeros(usable.shape)
    np.subtract(distance[:, :-1], distance[:, 1:], out=drop, where=usable)
    fall = np.zeros(distance.shape)
    np.maximum(drop, 0, out=fall[:, :-1])
    np.copyto(fall[:, 1:], drop, where=-drop > fall[:, 1:])
    return fall
