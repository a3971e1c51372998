"""A floor plan as cells. Walls of any thickness cut the links that cross them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdcore.geometry.floor import Area, Floor
from crowdcore.geometry.raster import Grid, inside, links
from crowdcore.models.automaton.lattice import (
    DIAGONAL,
    NONE,
    REGIONS,
    STRAIGHT,
    Indices,
    Lattice,
    Steps,
    moore_steps,
    number_cells,
)

REACH = 1.5  # cells: how far from a door the cell in front of it may be
SLACK = 1e-6  # m: a point of an exit may be this far outside the floor


class Door(NamedTuple):
    """One cell's width of an exit."""

    exit: int
    x: float
    y: float
    front: int  # the cell from which it is entered straight


class Raster:
    """The cells whose centres are on a floor."""

    def __init__(self, floor: Floor, cell_size: float) -> None:
        self.floor, self.grid = floor, Grid.over(floor, cell_size)
        self.number = number_cells(inside(floor.walkable, self.grid))
        self._open = shapely.buffer(floor.walkable, SLACK, join_style="mitre")
        shapely.prepare(self._open)
        self.lattice = self._lattice()

    def cells_in(self, area: Area) -> Indices:
        """The cells whose centres are in an area; for one too small for that, the nearest cell."""
        cells = self.number[inside(area, self.grid) & (self.number != NONE)]
        if cells.size:
            return cells
        return np.array(self._in_sight(area.representative_point())[:1], np.int32)

    def _in_sight(self, point: shapely.Point) -> list[int]:
        """The cells within reach of a point that no wall hides from it, the nearest first."""
        grid, found = self.grid, []
        row, column = int(point.y / grid.cell), int(point.x / grid.cell)
        for r in range(max(row - 2, 0), min(row + 3, grid.rows)):
            for c in range(max(column - 2, 0), min(column + 3, grid.columns)):
                centre = (c + 0.5) * grid.cell, (r + 0.5) * grid.cell
                sight = shapely.LineString([(point.x, point.y), centre])
                near = self.number[r, c] != NONE and sight.length <= REACH * grid.cell
                if near and self._open.covers(sight):
                    found.append((round(sight.length, 6), int(self.number[r, c])))
        return [cell for _, cell in sorted(found)]

    def _doors(self) -> list[Door]:
        """Each exit gets the whole number of cells nearest its width, wherever the grid falls."""
        doors = []
        for index, exit in enumerate(self.floor.exits):
            lanes = max(1, int(exit.line.length / self.grid.cell + 0.5))
            taken: set[int] = set()
            for lane in range(lanes):
                point = exit.line.interpolate((lane + 0.5) / lanes, normalized=True)
                front = next((cell for cell in self._in_sight(point) if cell not in taken), None)
                if front is not None:
                    taken.add(front)
                    doors.append(Door(index, point.x, point.y, front))
        return doors

    def _lattice(self) -> Lattice:
        rows, columns = np.nonzero(self.number != NONE)
        steps = moore_steps(self.number, *links(self.floor, self.grid))
        doors = self._doors()
        exits = np.r_[np.full(rows.size, NONE), [door.exit for door in doors]].astype(np.int32)
        return Lattice(
            self.floor,
            tuple(exit.name for exit in self.floor.exits),
            np.r_[self.grid.x[columns], [door.x for door in doors]],
            np.r_[self.grid.y[rows], [door.y for door in doors]],
            exits,
            np.full(exits.size, REGIONS.index("other"), np.int32),
            Steps.join(steps, _door_steps(doors, rows.size, steps)),
        )


def _door_steps(doors: list[Door], first: int, steps: Steps) -> Steps:
    """As on a map, a door cell is entered from the front, and diagonally from the next lane."""
    fronts = [door.front for door in doors]
    near = steps.where(np.isin(steps.source, fronts) & (steps.length == STRAIGHT))
    linked = set(zip(near.source.tolist(), near.target.tolist(), strict=True))
    found = []
    for index, door in enumerate(doors):
        found.append((door.front, first + index, STRAIGHT))
        for other in doors[max(index - 1, 0) : index + 2]:
            if other.exit == door.exit and (other.front, door.front) in linked:
                found.append((other.front, first + index, DIAGONAL))
    table: NDArray[np.int32] = np.array(found, np.int32).reshape(-1, 3)
    return Steps(*table.T)


@lru_cache(maxsize=8)
def rasterise(floor: Floor, cell_size: float) -> Raster:
    """A floor's cells, shared by all the settings that have that floor."""
    return Raster(floor, cell_size)
