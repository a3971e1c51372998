"""A floor as cells, open faces and pieces of boundary.

Cells are whole squares, so a slanted wall is a staircase to the flow between cells. The boundary
keeps its true normals and lengths: a slanted wall slips, and an exit has its drawn width.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdcore.geometry import raster
from crowdcore.geometry.floor import Floor

WALL = -1
_BITS_A_CELL = 5  # the boundary is cut this finely before it is shared out among the cells
_MOST_FACES = 2.0  # a cell takes no more boundary than a corner has, or the step would be unstable
_AROUND = np.mgrid[-2:3, -2:3].reshape(2, -1)


class Pieces(NamedTuple):
    """Straight stretches of boundary, each with the cell that it bounds."""

    cell: NDArray[np.int64]  # row × columns + column
    exit: NDArray[np.int64]  # or WALL
    normal: NDArray[np.float64]  # [piece, axis], outwards
    length: NDArray[np.float64]  # m


@dataclass(frozen=True, eq=False)
class Layout:
    """Get one from `lay_out`. Arrays are [row, column]."""

    floor: Floor
    grid: raster.Grid
    inside: NDArray[np.bool_]
    east: NDArray[np.bool_]  # whether the face on that side is open
    north: NDArray[np.bool_]

    @cached_property
    def exits(self) -> Pieces:
        return self._share_out(*raster.exit_segments(self.floor))

    @cached_property
    def walls(self) -> Pieces:
        segments = raster.wall_segments(self.floor)
        return self._share_out(segments, np.full(len(segments), WALL))

    @cached_property
    def has_way_out(self) -> NDArray[np.bool_]:
        """The cells that open faces join to an exit."""
        from scipy.ndimage import label

        joined = np.zeros((2 * self.grid.rows, 2 * self.grid.columns), bool)
        joined[::2, ::2], joined[::2, 1::2], joined[1::2, ::2] = self.inside, self.east, self.north
        room = label(joined)[0][::2, ::2]
        return np.isin(room, room.flat[self.exits.cell])

    def centres(self, cells: NDArray[np.int64]) -> NDArray[np.float64]:
        """[cell, axis]"""
        rows, columns = np.divmod(cells, self.grid.columns)
        return np.column_stack([self.grid.x[columns], self.grid.y[rows]])

    def sees(self, cells: NDArray[np.int64], points: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Whether the line from each cell's centre to its point, on the boundary too, is clear."""
        eyes = self.centres(cells)
        away = points - eyes
        reach = np.hypot(*away.T)[:, None]
        short = eyes + away * (1 - 1e-5 / np.maximum(reach, 2e-5))
        shapely.prepare(self.floor.walkable)
        lines = shapely.linestrings(np.stack([eyes, short], 1) + raster.NUDGE)
        return shapely.covers(self.floor.walkable, lines)

    def _share_out(self, segments: NDArray[np.float64], exits: NDArray[np.int64]) -> Pieces:
        """Cut segments, which have the floor on their left, into one piece for each cell."""
        start, run = segments[:, :2], segments[:, 2:] - segments[:, :2]
        length = np.hypot(*run.T)
        bits = np.ceil(length / self.grid.cell * _BITS_A_CELL * (1 - 1e-9)).astype(np.int64)
        segment = np.repeat(np.arange(len(segments)), bits)
        along = (np.arange(segment.size) - (bits.cumsum() - bits)[segment] + 0.5) / bits[segment]
        cell = self.nearest_in_sight(start[segment] + along[:, None] * run[segment])
        pairs = np.column_stack([cell, segment])[cell >= 0]
        unique, count = np.unique(pairs, axis=0, return_counts=True)
        cell, segment = unique.T.copy()
        share = length[segment] * count / bits[segment]
        faces = np.bincount(cell, share)[cell] / self.grid.cell
        normal = np.column_stack([run[segment, 1], -run[segment, 0]]) / length[segment, None]
        share *= np.minimum(_MOST_FACES / faces, 1.0)
        return Pieces(cell, exits[segment].astype(np.int64), normal, share)

    def nearest_in_sight(self, points: NDArray[np.float64]) -> NDArray[np.int64]:
        """For each point the nearest cell that sees it, or −1 if there is none close by."""
        grid = self.grid
        column, row = np.floor(points / grid.cell).astype(np.int64).T
        rows = (row[:, None] + _AROUND[0]).clip(0, grid.rows - 1)
        columns = (column[:, None] + _AROUND[1]).clip(0, grid.columns - 1)
        squared = (grid.x[columns] - points[:, :1]) ** 2 + (grid.y[rows] - points[:, 1:]) ** 2
        squared[~self.inside[rows, columns]] = np.inf
        candidates = np.where(np.isfinite(squared), rows * grid.columns + columns, -1)
        found = np.full(len(points), -1, np.int64)
        for cells in np.take_along_axis(candidates, squared.argsort(kind="stable"), 1).T:
            waiting = np.flatnonzero((found < 0) & (cells >= 0))
            seen = waiting[self.sees(cells[waiting], points[waiting])]
            found[seen] = cells[seen]
        return found


@lru_cache(maxsize=8)
def lay_out(floor: Floor, cell: float) -> Layout:
    """Lay cells of this size over a floor."""
    grid = raster.Grid.over(floor, cell)
    return Layout(floor, grid, raster.inside(floor.walkable, grid), *raster.links(floor, grid))
