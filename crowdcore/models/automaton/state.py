"""What the kernels work on: a record for each person, cell and exit, and the rules."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]


def _record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


PERSON = _record(
    cell=np.int32,
    came_from=np.int32,  # the cell at the start of this update
    rises_to=np.int32,  # the cell in front of the seat, or NONE once standing
    wants=np.int32,  # the cell last picked in this update
    field=np.int32,  # which floor field the person follows
    streak=np.int32,  # n: moves in a row, up to the last update
    moved_in=np.int32,  # the last update with a move
    delay=np.float64,
    exit_time=np.float64,
)
CELL = _record(
    occupant=np.int32,  # or NONE
    shut_in=np.int32,  # the last update in which it was shut
    balked_in=np.int32,  # the last update in which its winner drew no hop
    left_in=np.int32,  # the last update in which someone left it
    winner=np.int32,
    exit=np.int32,
    square=np.int32,  # of the density map
    leaver_streak=np.int16,  # the small fields come last, so that two cells fill a cache line
    rivals=np.int8,  # how many picked it in this pass
    region=np.int8,
)
WAY = _record(cell=np.int32, drop=np.int32)
EXIT = _record(capacity=np.float64, allowance=np.float64)
SQUARE = _record(counted_in=np.int32, people=np.int32, peak=np.int32)
CLOCK = _record(
    began=np.float64,  # the latest update lasted from `began` to `now`
    now=np.float64,
    dice=np.uint64,
    update=np.int64,
    inside=np.int64,  # people who have not left
    person_updates=np.int64,
)


class Rules(NamedTuple):
    """The constants of a run."""

    speed_share: NDArray[np.float64]  # V / V_max by n, up to where it is 1
    blocking_chance: NDArray[np.float64]  # by the number of rivals
    step_time: float  # of a move at top speed
    passes: int
    start_passes: int
    hop_before_choosing: bool
    hop_after_conflict: bool
    rivals_wait: bool
    duration: float


class Fields(NamedTuple):
    """From cell c in field f, `ways[first[f, c] : first[f, c + 1]]` lead down, best first."""

    first: NDArray[np.int32]
    ways: Records


class State(NamedTuple):
    """All that changes in a run."""

    clock: Records  # one record
    people: Records
    cells: Records
    exits: Records
    squares: Records
    conflicts: NDArray[np.float64]  # by region
    inside: NDArray[np.int32]  # the first `clock.inside` are the people who have not left
    waiting: NDArray[np.int32]  # scratch: who may still move in this update
    picked: NDArray[np.int32]  # scratch: the cells picked in this pass


class Frames(NamedTuple):
    """Output times number `first` to before `last`. `x` and `y` are empty unless recording."""

    first: int
    last: int
    interval: float
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    cell_x: NDArray[np.float64]
    cell_y: NDArray[np.float64]
