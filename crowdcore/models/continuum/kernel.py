"""The time loop: two-stage strong-stability-preserving Runge–Kutta steps, on bands of rows."""

from typing import NamedTuple

import numpy as np
from numba import prange

from crowdcore.jit import inlined, parallel_kernel
from crowdcore.models.continuum.edges import Edges, meet_edges
from crowdcore.models.continuum.laws import Constants
from crowdcore.models.continuum.sweep import DENSITY, EMPTY_ROWS, Floats, Mesh, Stage, sweep

# The entries of `Fluid.clock`.
TIME, FASTEST, STEPS, INSIDE = range(4)
MOST_HALVINGS = 20


class Fluid(NamedTuple):
    """A run's state."""

    states: Floats  # [3, field, cell]: now, the middle stage and next; now is at the step count % 3
    clock: Floats  # the time, the greatest |u| + |v|, the steps taken, the people inside
    exited: Floats  # [exit]
    marks: Floats  # numbers of people inside, and
    passed: Floats  # when the count fell to each; NaN until then


class Scratch(NamedTuple):
    """Room to work in. Each band is one thread's."""

    flux: Floats  # [band, axis, density or momentum, face]
    fastest: Floats  # [band]
    outflow: Floats  # [stage, exit]


class Log(NamedTuple):
    """The times to stop at, and the state at each."""

    time: Floats
    density: Floats  # [stop, cell]
    exited: Floats  # [stop, exit]


@parallel_kernel
def advance(
    fluid: Fluid, log: Log, mesh: Mesh, edges: Edges, constants: Constants, scratch: Scratch
) -> int:
    """Step to each time of `log` exactly, and return how many were reached.

    That is fewer than all once the last mark is passed, and −1 if the run blows up. A step that
    would make a density negative is taken again at half the length.
    """
    states, clock = fluid.states, fluid.clock
    flux, fastest, outflow = scratch
    bands, first = fastest.size, EMPTY_ROWS * mesh.columns
    cells = states.shape[2] - 2 * first
    for stop in range(log.time.size):
        halvings = 0
        while clock[TIME] < log.time[stop]:
            left = log.time[stop] - clock[TIME]
            step = min(_stable_step(clock[FASTEST], constants) / (1 << halvings), left)
            now, speed = int(clock[STEPS]) % 3, 0.0
            for part in range(2):
                source, target = states[(now + 2 * part) % 3], states[(now + 2 - part) % 3]
                stage = Stage(states[now], source, target, 0.5 * part, step)
                meet_edges(source, edges, constants, mesh.from_edges, outflow[part])
                if bands == 1:
                    fastest[0] = sweep(stage, first, first + cells, flux[0], mesh, constants)
                else:
                    for band in prange(bands):
                        low = first + cells * np.int64(band) // bands
                        high = first + cells * (np.int64(band) + 1) // bands
                        fastest[band] = sweep(stage, low, high, flux[band], mesh, constants)
                speed = 0.0
                for each in range(bands):
                    speed = max(speed, fastest[each])
                if speed == np.inf:
                    break
            if speed == np.inf:
                halvings += 1
                if halvings > MOST_HALVINGS:
                    return -1
                continue
            _count_out(fluid, outflow, step)
            clock[TIME] = log.time[stop] if step == left else clock[TIME] + step
            clock[FASTEST], halvings = speed, 0
            clock[STEPS] += 1
        _write(fluid, log, stop, first)
        if clock[INSIDE] < fluid.marks[-1]:
            return stop + 1
    return log.time.size


@inlined
def _stable_step(fastest: float, constants: Constants) -> float:
    """The Courant condition, and the like for the drag."""
    crossing = constants.cell / (fastest + 2.0 * constants.sound)
    return constants.courant * min(crossing, constants.relaxation_time)


@inlined
def _count_out(fluid: Fluid, outflow: Floats, step: float) -> None:
    """Count those who left in this step, and note when within it a mark was passed."""
    before, gone = fluid.clock[INSIDE], 0.0
    for door in range(fluid.exited.size):
        people = 0.5 * step * (outflow[0, door] + outflow[1, door])
        fluid.exited[door] += people
        gone += people
    fluid.clock[INSIDE] = before - gone
    for mark in range(fluid.marks.size):
        if before - gone < fluid.marks[mark] <= before:
            fluid.passed[mark] = fluid.clock[TIME] + step * (before - fluid.marks[mark]) / gone


@inlined
def _write(fluid: Fluid, log: Log, stop: int, first: int) -> None:
    now = int(fluid.clock[STEPS]) % 3
    for cell in range(log.density.shape[1]):
        log.density[stop, cell] = fluid.states[now, DENSITY, first + cell]
    for door in range(fluid.exited.size):
        log.exited[stop, door] = fluid.exited[door]
