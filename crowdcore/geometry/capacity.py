"""How many discs fit in an area: the best of a few staggered rows."""

import functools
import math

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from crowdcore.geometry.floor import Area
from crowdcore.geometry.segments import edges
from crowdcore.geometry.shapes import as_area, parts_of

Points = NDArray[np.float64]
_SLACK = 1e-7  # m, so that rounding never makes neighbours overlap
_MOST_SITES = 4e6  # for one trial; rows are spread out on a larger area


def disc_capacity(area: Area, walkable: Area, radius: float) -> int:
    """The most discs of up to this radius that placing is sure to manage."""
    return len(lattice_sites(area, walkable, float(radius)))


@functools.lru_cache(maxsize=16)
def lattice_sites(area: Area, walkable: Area, radius: float) -> Points:
    """Centres in `area` for discs that clear each other and the walls."""
    # Mitred corners keep more than the radius clear, where the chords of round ones keep less.
    clear = walkable.buffer(-radius - _SLACK, join_style="mitre", mitre_limit=1.1)
    room = as_area(clear.intersection(area))
    pieces = parts_of(room, 2)
    spacing = max(2 * radius + _SLACK, math.sqrt(room.area / _MOST_SITES))
    sites = [_best_rows(piece, spacing) for piece in pieces]
    if len(pieces) > 1:
        for earlier, later in shapely.STRtree(pieces).query(pieces, "dwithin", spacing).T:
            if earlier < later and len(sites[earlier]):
                sites[later] = _apart(sites[later], shapely.points(sites[earlier]), spacing)
    found = np.vstack([np.empty((0, 2)), *sites])
    # Buffering smooths over the smallest bumps of a wall, so look at the walls themselves too.
    walls = walkable.boundary
    shapely.prepare(walls)
    core = walkable.buffer(-1.1 * radius)
    doubtful = np.flatnonzero(~shapely.contains_xy(core, *found.T))
    touching = shapely.dwithin(walls, shapely.points(found[doubtful]), radius)
    return np.delete(found, doubtful[touching], axis=0)


def _apart(sites: Points, others: NDArray, spacing: float) -> Points:
    close, _ = shapely.STRtree(others).query(shapely.points(sites), "dwithin", spacing)
    return np.delete(sites, close, axis=0)


def _best_rows(room: Polygon, spacing: float) -> Points:
    """Rows along or across the longest edge, stretched so that the outer ones lie at the sides."""
    sides = edges(room)
    steps = sides[:, 2:] - sides[:, :2]
    lengths = np.sqrt((steps**2).sum(axis=1))
    east, north = steps[lengths.argmax()] / lengths.max()
    best = shapely.get_coordinates(room.representative_point())
    shapely.prepare(room)
    for dx, dy in ((east, north), (-north, east)):
        along, across = sides[:, 0] * dx + sides[:, 1] * dy, sides[:, 1] * dx - sides[:, 0] * dy
        width = max(np.ptp(across) - 2 * _SLACK, 0.0)
        snug = int(width / (spacing * math.sqrt(0.75)))
        large = room.envelope.area > 1e4 * spacing**2 and snug > 30
        for gaps in (snug,) if large else (snug, snug + 1):
            gap = width / max(gaps, 1)
            if gaps > 1 and gap < spacing / 2:
                continue
            pitch = max(spacing, 2 * math.sqrt(max(spacing**2 - gap**2, 0))) if gaps else spacing
            levels = across.min() + _SLACK + gap * (np.arange(gaps + 1) if gaps else np.r_[0.5])
            steps = along.min() + _SLACK + pitch * np.arange(int(np.ptp(along) / pitch) + 1)
            rows = []
            for row, level in enumerate(levels):
                shifted = steps + row % 2 * pitch / 2
                x, y = shifted * dx - level * dy, shifted * dy + level * dx
                rows.append(np.column_stack([x, y])[shapely.contains_xy(room, x, y)])
            best = max(best, np.vstack(rows), key=len)
        if large:
            break
    return best
