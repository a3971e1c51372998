"""Where the drive points. People in a cell all head the same way."""

import numpy as np
from numpy.typing import NDArray

from crowdcore.geometry import raster
from crowdcore.geometry.distance import downhill, walking_distance
from crowdcore.models.continuum.layout import Layout


def headings(layout: Layout, exit_choice: str) -> NDArray[np.float64]:
    """[axis, row, column]: unit vectors, times the speed factor of the cell's zone."""
    factors = raster.speed_factors(layout.floor, layout.grid)
    heading = _along_shortest_path(layout, 1.0 / factors).reshape(2, -1)
    if exit_choice != "shortest_path":
        cells, offsets = _in_sight(layout, only_the_nearest=exit_choice == "nearest")
        heading[:, cells] = offsets.T
    length = np.sqrt(heading[0] ** 2 + heading[1] ** 2)
    return (heading / np.maximum(length, 1e-300)).reshape(2, *factors.shape) * factors


def _along_shortest_path(layout: Layout, slowness: NDArray[np.float64]) -> NDArray[np.float64]:
    """Down the walking distance, and at an exit out through it."""
    exits, size, shape = layout.exits, layout.grid.cell, layout.inside.shape
    opening = np.bincount(exits.cell, exits.length / size, layout.inside.size).reshape(shape)
    # A cell with only a sliver of an exit counts as a step away from it.
    start = np.where(opening > 0, size * (1.0 - opening.clip(max=1.0)), np.inf)
    distance = walking_distance(start, layout.east, layout.north, size, slowness)
    heading = np.array(downhill(distance, layout.east, layout.north))
    for axis in range(2):
        outwards = exits.normal[:, axis] * exits.length / size
        heading[axis] *= 1.0 - opening.clip(max=1.0)
        heading[axis] += np.bincount(exits.cell, outwards, opening.size).reshape(shape)
    return heading


def _in_sight(
    layout: Layout, only_the_nearest: bool
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The cells that see the middle of their exit, and the vector to it from each."""
    cells = np.flatnonzero(layout.has_way_out)
    centres = layout.centres(cells)
    best, offsets = np.full(cells.size, np.inf), np.zeros_like(centres)
    seen = np.zeros(cells.size, bool)
    for index in np.unique(layout.exits.exit):
        middle = np.array(layout.floor.exits[index].line.interpolate(0.5, normalized=True).coords)
        squared = ((middle - centres) ** 2).sum(axis=1)
        nearer = np.flatnonzero(squared < best)
        clear = layout.sees(cells[nearer], middle)
        if not only_the_nearest:
            nearer, clear = nearer[clear], clear[clear]
        best[nearer], offsets[nearer] = squared[nearer], middle - centres[nearer]
        seen[nearer] = clear
    return cells[seen], offsets[seen]
