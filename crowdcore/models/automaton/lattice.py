"""Cells, the steps between them, and the static floor field. Maps and plans both end up here."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.geometry.floor import Floor

# Lengths of steps are whole numbers, so that equally long routes tie exactly.
STRAIGHT, DIAGONAL = 1_000_000, 1_414_214
REGIONS = ("A", "B", "other")
NONE = -1

Indices = NDArray[np.int32]


class Steps(NamedTuple):
    """The steps that can be taken: from which cell, to which, and how long each is."""

    source: Indices
    target: Indices
    length: Indices

    @classmethod
    def join(cls, *parts: "Steps") -> "Steps":
        return cls(
            *(np.concatenate(column).astype(np.int32) for column in zip(*parts, strict=True))
        )

    def where(self, keep: NDArray[np.bool_]) -> "Steps":
        return Steps(*(column[keep] for column in self))


@dataclass(frozen=True, eq=False)
class Lattice:
    """Numbered cells on a floor. No step leads out of a door cell, or into or out of a seat."""

    floor: Floor
    exit_names: tuple[str, ...]
    x: NDArray[np.float64]  # of each cell's centre; a door cell is drawn on its exit's line
    y: NDArray[np.float64]
    exit: Indices  # the exit that each cell is a door of, or NONE
    region: Indices  # index into REGIONS
    steps: Steps

    def doors(self, exit: int | None = None) -> NDArray[np.intp]:
        """The door cells of one exit, or of all."""
        return np.flatnonzero(self.exit != NONE if exit is None else self.exit == exit)


def number_cells(present: NDArray[np.bool_]) -> Indices:
    """The number of each cell of a grid, row by row, and NONE where there is none."""
    number = np.full(present.shape, NONE, np.int32)
    number[present] = np.arange(present.sum())
    return number


def moore_steps(number: Indices, east: NDArray[np.bool_], north: NDArray[np.bool_]) -> Steps:
    """Steps to the eight neighbours. A diagonal needs all four links around it: no cut corners."""
    east, north = east[:, :-1], north[:-1]
    square = east[:-1] & east[1:] & north[:, :-1] & north[:, 1:]
    pairs = [
        (number[:, :-1][east], number[:, 1:][east], STRAIGHT),
        (number[:-1][north], number[1:][north], STRAIGHT),
        (number[:-1, :-1][square], number[1:, 1:][square], DIAGONAL),
        (number[:-1, 1:][square], number[1:, :-1][square], DIAGONAL),
    ]
    both_ways = [*pairs, *((b, a, length) for a, b, length in pairs)]
    return Steps.join(*(Steps(a, b, np.full(a.size, n, np.int32)) for a, b, n in both_ways))


def floor_field(steps: Steps, cells: int, doors: NDArray[np.intp]) -> NDArray[np.float64]:
    """The length of the shortest route from each cell to any of `doors`, or inf if none."""
    from scipy.sparse import csgraph, csr_array

    if not doors.size:
        return np.full(cells, np.inf)
    backwards = csr_array((steps.length.astype(float), (steps.target, steps.source)), (cells,) * 2)
    return csgraph.dijkstra(backwards, indices=doors, min_only=True)


def downhill_steps(steps: Steps, field: NDArray[np.float64], side_stepping: bool) -> Steps:
    """The steps that lower the field, by cell and steepest first, with the drop as their length."""
    steps = steps.where(field[steps.target] < field[steps.source])
    drop = (field[steps.source] - field[steps.target]).astype(np.int32)
    order = np.argsort(steps.source.astype(np.int64) * (DIAGONAL + 1) - drop, kind="stable")
    ways = Steps(steps.source[order], steps.target[order], drop[order])
    if side_stepping:
        return ways
    return ways.where(ways.length == ways.length[np.searchsorted(ways.source, ways.source)])
