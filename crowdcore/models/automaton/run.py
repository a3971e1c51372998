"""Setting up the automaton, and running a seed."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.errors import SimulationError
from crowdcore.geometry.raster import Grid
from crowdcore.models.automaton import laws
from crowdcore.models.automaton.kernel import advance, place
from crowdcore.models.automaton.lattice import NONE, REGIONS, Lattice, downhill_steps
from crowdcore.models.automaton.parameters import AutomatonParameters
from crowdcore.models.automaton.state import (
    CELL,
    CLOCK,
    EXIT,
    PERSON,
    SQUARE,
    WAY,
    Fields,
    Frames,
    Records,
    Rules,
    State,
)
from crowdcore.models.automaton.venue import field_of, venue_of
from crowdcore.models.interface import Run, Watcher

PIECE = 1_000_000  # person-frames between returns from the kernel
NEIGHBOURS = 8
RUN_UPS = 38  # after so many run-up lengths, eq. 1 gives the top speed to the last bit


class DensityMap(NamedTuple):
    """Squares in which people are counted, and how the output's map is read from them."""

    of_cell: NDArray[np.int32]
    squares: int
    shown: NDArray[np.intp]  # [map_y, map_x]: the square under each
    per_person: NDArray[np.float32]  # [map_y, map_x]: persons/m²; NaN off the floor
    x: NDArray[np.float64]
    y: NDArray[np.float64]


class Simulator:
    """One setting of the automaton."""

    def __init__(self, parameters: AutomatonParameters) -> None:
        self._parameters = parameters
        lattice, self._parties, _ = venue_of(parameters)
        exits = tuple(dict.fromkeys(party.exit for party in self._parties)) or (None,)
        hops = parameters.field_metric == "hops"
        self._fields = _fields(lattice, exits, hops, parameters.side_stepping)
        self._rules = _rules(parameters)
        self._map = _density_map(lattice, parameters.cell_size, parameters.map_cell)
        self._names = np.array(lattice.exit_names), np.array(REGIONS)
        self._cell_x = lattice.x + lattice.floor.origin[0]
        self._cell_y = lattice.y + lattice.floor.origin[1]

        self._cells = np.zeros(lattice.x.size, CELL)
        self._cells["occupant"], self._cells["square"] = NONE, self._map.of_cell
        self._cells["exit"], self._cells["region"] = lattice.exit, lattice.region

        capacities = {exit.name: exit.capacity or math.inf for exit in lattice.floor.exits}
        self._exits = np.zeros(len(capacities), EXIT)
        self._exits["capacity"] = [capacities[name] for name in lattice.exit_names]
        self._exits["allowance"] = np.where(np.isinf(self._exits["capacity"]), np.inf, 1.0)

        # People are numbered group by group, though parties are placed in another order.
        self._people = np.zeros(sum(party.people for party in self._parties), PERSON)
        self._people["exit_time"] = np.nan
        self._group = np.empty(self._people.size)
        self._spans = [slice(0)] * len(self._parties)
        first = 0
        for index, party in sorted(enumerate(self._parties), key=lambda item: item[1].group):
            span = self._spans[index] = slice(first, first + party.people)
            self._people["rises_to"][span] = party.rises_to
            self._people["field"][span] = exits.index(party.exit)
            self._group[span], first = party.group, span.stop

    def __call__(self, seed: int, watcher: Watcher) -> Run:
        state, interval = self._start(seed), self._parameters.output_interval
        people, first, over = state.people.size, 0, False
        piece = max(1, min(PIECE // max(people, 1), math.ceil(self._rules.duration / interval) + 1))
        x, y = np.empty((2, piece * watcher.recording, people))
        if watcher.recording:
            radius = np.full(people, self._parameters.cell_size / 2)
            watcher.constants(body_radius=radius, person_group=self._group)
        while not over:
            frames = Frames(first, first + piece, interval, x, y, self._cell_x, self._cell_y)
            first, over = advance(state, self._fields, self._rules, frames)
            if watcher.recording:
                watcher.frames(x=x[: first - frames.first], y=y[: first - frames.first])
            if not over:
                left = 1 - state.clock["inside"][0] / people
                watcher.progress(max(left, first * interval / self._rules.duration))
        return self._outputs(state, np.arange(first) * interval)

    def _start(self, seed: int) -> State:
        people, cells = _copy(self._people), _copy(self._cells)
        clock = np.array([(0.0, 0.0, seed % 2**64, 0, people.size, 0)], CLOCK)
        for party, span in zip(self._parties, self._spans, strict=True):
            place(clock, people, cells, party.cells, span.start, span.stop)
            if party.delay is not None:
                rng = np.random.default_rng([seed, party.group])
                people["delay"][span] = party.delay.draw(rng, party.people)
        return State(
            clock,
            people,
            cells,
            _copy(self._exits),
            np.zeros(self._map.squares, SQUARE),
            conflicts=np.zeros(len(REGIONS)),
            inside=np.arange(people.size, dtype=np.int32),
            waiting=np.empty(people.size, np.int32),
            picked=np.empty(people.size, np.int32),
        )

    def _outputs(self, state: State, time: NDArray) -> dict[str, Any]:
        exit_time = state.people["exit_time"].copy()
        total, out, exits = exit_time.size, exit_time >= 0, state.exits.size
        remaining = int(np.count_nonzero(state.cells["occupant"] != NONE))
        if remaining + np.count_nonzero(out) != total:
            when = f"{state.clock['now'][0]:.1f} s"
            raise SimulationError(f"by {when} the automaton had lost someone, which is a bug")
        used = state.cells["exit"][state.people["cell"][out]]
        slots = time.searchsorted(exit_time[out]) * exits + used
        leaving = np.bincount(slots, minlength=time.size * exits).reshape(-1, exits)
        in_order = np.sort(exit_time) if total else np.zeros(1)
        peak = state.squares["peak"].astype(np.float32)
        return {
            "time": time,
            "map_x": self._map.x,
            "map_y": self._map.y,
            "exit": self._names[0],
            "region": self._names[1],
            "people_total": total,
            "people_remaining": remaining,
            "egress_time": in_order[-1],
            "egress_time_90": in_order[(9 * total - 1) // 10],
            "exited": leaving.cumsum(axis=0, dtype=np.float32),
            "peak_density": peak[self._map.shown] * self._map.per_person,
            "exit_time": exit_time,
            "conflicts": state.conflicts,
            "person_updates": state.clock["person_updates"][0],
        }


def _copy(records: Records) -> Records:
    """A copy of the bytes, which is far quicker than numpy's copy field by field."""
    return np.frombuffer(bytearray(records.view(np.uint8)), records.dtype)


def _rules(parameters: AutomatonParameters) -> Rules:
    size, hop = parameters.cell_size, parameters.timing == "hop"
    moves = range(1, math.ceil(RUN_UPS * parameters.run_up / size) + 2)
    shares = [
        laws.speed_share((n - parameters.step_offset) * size, parameters.run_up) for n in moves
    ]
    chances = [laws.blocking_chance(k, parameters.friction) for k in range(2, NEIGHBOURS + 1)]
    return Rules(
        speed_share=np.array([0.0, *shares]),
        blocking_chance=np.array([0.0, 0.0, *chances]),
        step_time=size / parameters.desired_speed.mean,
        passes=parameters.passes,
        start_passes=parameters.start_passes,
        hop_before_choosing=hop and parameters.hop_draw == "before_choosing",
        hop_after_conflict=hop and parameters.hop_draw != "before_choosing",
        rivals_wait=parameters.hop_draw == "rivals_wait",
        duration=float(parameters.duration),
    )


@lru_cache(maxsize=8)
def _fields(
    lattice: Lattice, exits: tuple[int | None, ...], hops: bool, side_stepping: bool
) -> Fields:
    downhill = [
        downhill_steps(lattice.steps, field_of(lattice, exit, hops), side_stepping)
        for exit in exits
    ]
    first = np.zeros((len(exits), lattice.x.size + 1), np.int32)
    ways, start = np.empty(sum(steps.source.size for steps in downhill), WAY), 0
    for row, steps in zip(first, downhill, strict=True):
        span = slice(start, start + steps.source.size)
        row[:] = start + steps.source.searchsorted(np.arange(row.size))
        ways["cell"][span], ways["drop"][span], start = steps.target, steps.length, span.stop
    return Fields(first, ways)


@lru_cache(maxsize=8)
def _density_map(lattice: Lattice, cell_size: float, map_cell: float) -> DensityMap:
    """A square's area is that of the cells whose centres it has, so a full one shows 1/cell²."""
    grid, side = Grid.over(lattice.floor, map_cell), max(map_cell, cell_size)

    def along(cells: NDArray, shown: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """The square of each cell and of each entry of the map, and the widths of the squares."""
        own, under = (cells // side).astype(np.int32), (shown // side).astype(np.intp)
        last = max(own.max(initial=0), under.max())
        centres = (np.arange(math.ceil((last + 1) * side / cell_size)) + 0.5) * cell_size
        return own, under, np.bincount((centres // side).astype(np.intp))[: last + 1] * cell_size

    column, shown_column, widths = along(lattice.x, grid.x)
    row, shown_row, heights = along(lattice.y, grid.y)
    of_cell, count = row * widths.size + column, widths.size * heights.size
    on_floor = np.bincount(of_cell[lattice.exit == NONE], minlength=count) > 0
    per_person = np.where(on_floor, 1 / np.outer(heights, widths).ravel(), np.nan)
    shown = shown_row[:, None] * widths.size + shown_column
    x0, y0 = lattice.floor.origin
    return DensityMap(
        of_cell, count, shown, per_person[shown].astype(np.float32), grid.x + x0, grid.y + y0
    )
