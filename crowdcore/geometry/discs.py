"""The loops of placing: dropping discs where they fit, and pushing overlapping ones apart."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.jit import compiled, inlined, kernel

MARGIN = 1.01  # discs that overlap are pushed this far apart, as a share of their radii
_GAIN, _INERTIA = 0.3, 0.8  # the shares of its push and of its last move that a disc moves by
_HAIR = 1e-9  # m


class Bins(NamedTuple):
    """Squares at least a diameter wide, with the short segments whose middles lie in each."""

    x: float
    y: float
    cell: float
    columns: int
    first: NDArray[np.int64]  # where each square's segments begin
    segments: NDArray[np.float64]  # x0, y0, x1, y1, and 1 for a wall or 0 for the area's edge


class Discs(NamedTuple):
    """Discs, chained square by square."""

    at: NDArray[np.float64]  # x, y, radius
    head: NDArray[np.int64]
    behind: NDArray[np.int64]


@kernel
def drop(discs: Discs, bins: Bins, placed: int, points: NDArray[np.float64], overlap: bool) -> int:
    """Put each disc after the first `placed` at the next point where it fits.

    With `overlap`, only walls are in the way. Returns how many are then placed.
    """
    at = discs.at
    _chain(discs, bins, placed)
    for tried in range(len(points)):
        if placed == len(at):
            break
        x, y, radius = points[tried, 0], points[tried, 1], at[placed, 2]
        if not overlap and _push(discs, bins, placed, x, y)[2] > 0:
            continue
        if not _confine(bins, x, y, x, y, radius)[2]:
            at[placed, 0], at[placed, 1] = x, y
            square = _square(bins, x, y)
            discs.behind[placed], discs.head[square] = discs.head[square], placed
            placed += 1
    return placed


@kernel
def relax(discs: Discs, bins: Bins, fixed: int, drift: NDArray[np.float64], sweeps: int) -> float:
    """Push overlapping discs apart, all but the first `fixed`. Returns the sum of the overlaps.

    Each keeps some of its last move as `drift`, which carries crowding away much sooner.
    """
    at, total = discs.at, 0.0
    for _ in range(sweeps):
        _chain(discs, bins, len(at))
        total = 0.0
        for disc in range(fixed, len(at)):
            push_x, push_y, overlap = _push(discs, bins, disc, at[disc, 0], at[disc, 1])
            drift[disc, 0] = _INERTIA * drift[disc, 0] + _GAIN * push_x
            drift[disc, 1] = _INERTIA * drift[disc, 1] + _GAIN * push_y
            total += overlap
        if total == 0:
            break
        for disc in range(fixed, len(at)):
            x, y, radius = at[disc, 0], at[disc, 1], at[disc, 2]
            dx, dy = drift[disc, 0], drift[disc, 1]
            # Short moves, which start and end clear of the walls, cannot pass through one.
            share = min(1.0, 0.4 * radius / (math.sqrt(dx * dx + dy * dy) + _HAIR))
            to_x, to_y = x + share * dx, y + share * dy
            for _ in range(4):
                to_x, to_y, stopped = _confine(bins, x, y, to_x, to_y, radius)
                if not stopped:
                    if (to_x - x) ** 2 + (to_y - y) ** 2 <= 0.25 * radius * radius:
                        at[disc, 0], at[disc, 1] = to_x, to_y
                    break
            drift[disc, 0], drift[disc, 1] = at[disc, 0] - x, at[disc, 1] - y
    return total


@kernel
def rehome(discs: Discs, bins: Bins, fixed: int, points: NDArray[np.float64]) -> None:
    """Move each disc that overlaps others to the roomiest of its share of the points."""
    at = discs.at
    _chain(discs, bins, len(at))
    stuck = 0
    for disc in range(fixed, len(at)):
        stuck += _push(discs, bins, disc, at[disc, 0], at[disc, 1])[2] > 0
    share, used = len(points) // max(stuck, 1), 0
    for disc in range(fixed, len(at)):
        if _push(discs, bins, disc, at[disc, 0], at[disc, 1])[2] == 0:
            continue
        least = math.inf  # a tighter spot will do, since those around it may give way
        for tried in range(used, min(used + share, len(points))):
            x, y = points[tried, 0], points[tried, 1]
            overlap = _push(discs, bins, disc, x, y)[2]
            if overlap < least and not _confine(bins, x, y, x, y, at[disc, 2])[2]:
                at[disc, 0], at[disc, 1], least = x, y, overlap
        used += share


@inlined
def _square(bins: Bins, x: float, y: float) -> int:
    return int((y - bins.y) / bins.cell) * bins.columns + int((x - bins.x) / bins.cell)


@compiled
def _chain(discs: Discs, bins: Bins, count: int) -> None:
    for square in range(len(discs.head)):
        discs.head[square] = -1
    for disc in range(count):
        square = _square(bins, discs.at[disc, 0], discs.at[disc, 1])
        discs.behind[disc], discs.head[square] = discs.head[square], disc


@compiled
def _push(discs: Discs, bins: Bins, disc: int, x: float, y: float) -> tuple[float, float, float]:
    """The move that would take a disc at (x, y) clear of the others, and its sum of overlaps."""
    at, middle = discs.at, _square(bins, x, y)
    push_x = push_y = overlap = 0.0
    for around in range(9):
        other = discs.head[middle + (around // 3 - 1) * bins.columns + around % 3 - 1]
        while other >= 0:
            dx, dy, reach = x - at[other, 0], y - at[other, 1], at[disc, 2] + at[other, 2]
            if other != disc and dx * dx + dy * dy < (MARGIN * reach) ** 2:
                distance = math.sqrt(dx * dx + dy * dy) + _HAIR * _HAIR
                overlap += max(reach + _HAIR - distance, 0.0)
                push_x += (MARGIN * reach - distance) * dx / distance
                push_y += (MARGIN * reach - distance) * dy / distance
            other = discs.behind[other]
    return push_x, push_y, overlap


@compiled
def _confine(
    bins: Bins, x: float, y: float, to_x: float, to_y: float, radius: float
) -> tuple[float, float, bool]:
    """A move's end, slid clear of the walls and back into the area, and whether it had to be."""
    middle, stopped = _square(bins, x, y), False
    for square in range(middle - bins.columns, middle + bins.columns + 1, bins.columns):
        for index in range(bins.first[square - 1], bins.first[square + 2]):
            x0, y0 = bins.segments[index, 0], bins.segments[index, 1]
            dx, dy = bins.segments[index, 2] - x0, bins.segments[index, 3] - y0
            squared = dx * dx + dy * dy
            if bins.segments[index, 4]:
                along = min(max(((to_x - x0) * dx + (to_y - y0) * dy) / squared, 0.0), 1.0)
                out_x, out_y = to_x - x0 - along * dx, to_y - y0 - along * dy
                if out_x * out_x + out_y * out_y < radius * radius:
                    distance = math.sqrt(out_x * out_x + out_y * out_y) + _HAIR * _HAIR
                    share = (radius + _HAIR - distance) / distance
                    to_x, to_y, stopped = to_x + share * out_x, to_y + share * out_y, True
                continue
            before, after = dx * (y - y0) - dy * (x - x0), dx * (to_y - y0) - dy * (to_x - x0)
            if before >= 0 > after:
                share = before / (before - after)
                along = (x + share * (to_x - x) - x0) * dx + (y + share * (to_y - y) - y0) * dy
                if -_HAIR <= along <= squared + _HAIR:
                    back = _HAIR / math.sqrt(squared) - after / squared
                    to_x, to_y, stopped = to_x - back * dy, to_y + back * dx, True
    return to_x, to_y, stopped
