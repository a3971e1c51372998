"""The boundary of the floor as exact segments, and the squares in which each is within reach."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from crowdcore.geometry.floor import Floor
from crowdcore.geometry.raster import Grid, exit_segments
from crowdcore.models.walking.routes import wall_chains

_PIECE = 1.0  # m of wall over which force is summed
_MOST_SQUARES = 500_000

SEGMENT = np.dtype(
    [
        ("x", "f8"),  # its start
        ("y", "f8"),
        ("along_x", "f8"),  # a unit vector, with the floor on its left
        ("along_y", "f8"),
        ("length", "f8"),
        ("before_x", "f8"),  # the direction of the segment that ends here, or 0
        ("before_y", "f8"),
        ("piece", "f8"),  # the piece of wall at its start, counted with a fraction
        ("pieces_per_metre", "f8"),
        ("last", "?"),  # whether no segment goes on from its end
        ("exit", "i4"),  # −1 for a wall
    ],
    align=True,
)


class Walls(NamedTuple):
    """`listed[start[s]:start[s + 1]]` has all segments within `reach` of square s, and others."""

    segments: NDArray[np.void]
    reach: float
    per_metre: float  # squares
    columns: int
    start: NDArray[np.uint32]
    listed: NDArray[np.uint32]


class Boundary(NamedTuple):
    """Walls and exits, and the middle and length of each piece of wall."""

    segments: NDArray[np.void]
    piece_middle: NDArray[np.float64]
    piece_length: NDArray[np.float64]


def boundary_of(floor: Floor) -> Boundary:
    """Cut each unbroken wall into equal pieces of about a metre."""
    chains, middles = [], [np.empty((0, 2))]
    lengths: list[float] = []
    for wall in wall_chains(floor):
        chain = _chain(shapely.get_coordinates(wall))
        count = max(1, round(wall.length / _PIECE))
        # Just short of `count`, so that the far end still lies in the last piece.
        chain["pieces_per_metre"] = rate = (count - 1e-6) / wall.length
        chain["piece"] = len(lengths) + rate * np.r_[0, np.cumsum(chain["length"])[:-1]]
        shares = (np.arange(count) + 0.5) / count
        middles.append(shapely.get_coordinates(wall.interpolate(shares, normalized=True)))
        lengths += [wall.length / count] * count
        chains.append(chain)
    for ends, exit in zip(*exit_segments(floor), strict=True):
        chains.append(_chain(ends.reshape(2, 2)))
        chains[-1]["exit"] = exit
    return Boundary(np.concatenate(chains, dtype=SEGMENT), np.vstack(middles), np.array(lengths))


def _chain(points: NDArray[np.float64]) -> NDArray[np.void]:
    steps = np.diff(points, axis=0)
    length = np.sqrt((steps**2).sum(axis=1))
    real = length > 0
    along = steps[real] / length[real, None]
    before, closed = np.roll(along, 1, axis=0), (points[0] == points[-1]).all()
    before[:1] *= closed
    chain = np.zeros(len(along), SEGMENT)
    chain["x"], chain["y"] = points[:-1][real].T
    chain["along_x"], chain["along_y"] = along.T
    chain["before_x"], chain["before_y"] = before.T
    chain["length"], chain["exit"], chain["last"][-1:] = length[real], -1, not closed
    return chain


def walls_within(floor: Floor, segments: NDArray[np.void], reach: float) -> Walls:
    """List the segments by square."""
    side = max(reach / 2, 0.4, math.sqrt(math.prod(floor.size) / _MOST_SQUARES))
    grid = Grid(side, *(int(length / side) + 2 for length in floor.size[::-1]))
    # Points at most a side apart stand for each segment, and name the squares that may be near.
    counts = (segments["length"] / side).astype(np.intp) + 1
    owner = np.repeat(np.arange(len(segments)), counts)
    share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner] + 0.5) / counts[owner]
    own = segments[owner]
    x, y = (own[axis] + share * own["length"] * own[f"along_{axis}"] for axis in "xy")
    span = math.ceil(reach / side + 0.5)
    keys = []
    for up, across in np.mgrid[-span : span + 1, -span : span + 1].reshape(2, -1).T:
        row = ((y / side).astype(np.intp) + up).clip(0, grid.rows - 1)
        column = ((x / side).astype(np.intp) + across).clip(0, grid.columns - 1)
        dx, dy = (
            np.abs(gap).clip(side / 2) - side / 2 for gap in (grid.x[column] - x, grid.y[row] - y)
        )
        close = dx * dx + dy * dy <= (reach + side / 2) ** 2
        keys.append(((row * grid.columns + column) * len(segments) + owner)[close])
    square, listed = np.divmod(np.unique(np.concatenate(keys)), len(segments))
    start = np.searchsorted(square, np.arange(grid.rows * grid.columns + 1))
    return Walls(
        segments, reach, 1 / side, grid.columns, start.astype(np.uint32), listed.astype(np.uint32)
    )
