"""The entry points: placing people, and running updates from one output time to the next."""

import numpy as np
from numpy.typing import NDArray

from crowdcore.jit import compiled, kernel
from crowdcore.models.automaton.lattice import NONE
from crowdcore.models.automaton.state import Fields, Frames, Records, Rules, State
from crowdcore.models.automaton.update import update
from crowdcore.models.dice import uniform


@kernel
def place(
    clock: Records, people: Records, cells: Records, area: NDArray[np.int32], first: int, last: int
) -> None:
    """Put people `first` to before `last` on free cells of `area`, each choice of cells as likely.

    This is selection sampling. It keeps the cells' order, so neighbours stay close in memory.
    """
    free = 0
    for cell in area:
        free += cells[cell]["occupant"] == NONE
    index = first
    for cell in area:
        if cells[cell]["occupant"] == NONE:
            if uniform(clock[0]) * free < last - index:
                cells[cell]["occupant"] = index
                people[index]["cell"] = people[index]["came_from"] = cell
                index += 1
            free -= 1


@kernel
def advance(state: State, fields: Fields, rules: Rules, frames: Frames) -> tuple[int, bool]:
    """Run through the output times. Returns the number of the next, and whether the run is over."""
    clock = state.clock[0]
    if frames.first == 0:
        note_density(state)
    for frame in range(frames.first, frames.last):
        time = frame * frames.interval
        while clock["inside"] > 0 and clock["now"] < min(time, rules.duration):
            update(state, fields, rules)
            note_density(state)
        if frames.x.size:
            note_positions(state, frames, frame)
        if time >= rules.duration or (clock["inside"] == 0 and time >= clock["now"]):
            return frame + 1, True
    return frames.last, False


@compiled
def note_density(state: State) -> None:
    """Count the people in each square of the density map, and keep the highest count."""
    clock = state.clock[0]
    for slot in range(clock["inside"]):
        square = state.squares[state.cells[state.people[state.inside[slot]]["cell"]]["square"]]
        square["people"] = square["people"] * (square["counted_in"] == clock["update"]) + 1
        square["counted_in"] = clock["update"]
        if square["people"] > square["peak"]:
            square["peak"] = square["people"]


@compiled
def note_positions(state: State, frames: Frames, frame: int) -> None:
    """Where everyone is at an output time: part of the way through the latest update's move."""
    clock, time, row = state.clock[0], frame * frames.interval, frame - frames.first
    share = 1.0
    if time < clock["now"]:
        share = (time - clock["began"]) / (clock["now"] - clock["began"])
    for index in range(state.people.size):
        person = state.people[index]
        start, end = person["came_from"], person["cell"]
        x = frames.cell_x[start] + share * (frames.cell_x[end] - frames.cell_x[start])
        y = frames.cell_y[start] + share * (frames.cell_y[end] - frames.cell_y[start])
        gone = person["exit_time"] <= time
        frames.x[row, index] = np.nan if gone else x
        frames.y[row, index] = np.nan if gone else y
