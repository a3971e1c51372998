"""The continuum model beside Clawpack, on a hump that spreads between four walls.

A cell-step takes one cell through one whole time step: both Runge–Kutta stages here, and both
sweeps in Clawpack. Clawpack's steps are longer (a Courant number of 0.9 on each axis, against 0.4
on their sum), so this compares the cost of a step, and not that of a simulated second.
"""

import time

from benchmarks.harness import Row, run_peer
from crowdcore.models.continuum.parameters import ContinuumParameters
from crowdcore.models.continuum.run import Simulator

WORK = ((50, 400), (500, 10))  # cells along a side, and about how many steps are timed


def square(cells: int) -> Simulator:
    """A hump in the middle of a square of 1 m cells, with an exit in one corner."""
    floor = {
        "walkable": f"POLYGON ((0 0, {cells} 0, {cells} {cells}, 0 {cells}, 0 0))",
        "exits": {"corner": f"LINESTRING ({cells} {cells - 2}, {cells} {cells})"},
    }
    hump = {"people": 0, "humps": [[cells / 2, cells / 2]], "hump_decay": 100 / cells**2}
    return Simulator(ContinuumParameters.model_validate({"floor": floor, "cell_size": 1, **hump}))


def rate(cells: int, steps: int) -> float:
    """Cell-steps per CPU second: the best of three runs, after their first second."""
    simulator, rates = square(cells), []
    for _ in range(3):
        solver = simulator.solver()
        solver.advance([1.0])
        before, start = solver.steps, time.process_time()
        solver.advance([1.0 + steps / before])
        rates.append(cells**2 * (solver.steps - before) / (time.process_time() - start))
    return max(rates)


def measure() -> list[Row]:
    peers = run_peer("clawpack", ["clawpack==5.14.0", "numpy"], WORK) or [None] * len(WORK)
    return [
        Row(
            f"continuum, {cells}² cells",
            "cell-steps/s",
            rate(cells, steps),
            "Clawpack 5.14",
            peer,
            "2 ×",
        )
        for (cells, steps), peer in zip(WORK, peers, strict=True)
    ]
