"""Clawpack's second-order, dimensionally split shallow-water solver on a spreading hump.

Like the crowd equations these are three conservation laws in two dimensions, between slip walls.
Prints cell-steps per CPU second for each grid; a cell-step is both sweeps over one cell.
"""

import json
import sys
import time

import numpy as np
from clawpack import pyclaw, riemann


def rate(cells: int, steps: int) -> float:
    solver = pyclaw.ClawSolver2D(riemann.shallow_roe_with_efix_2D)
    solver.order, solver.dimensional_split = 2, True
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.all_bcs = pyclaw.BC.wall
    domain = pyclaw.Domain([0.0, 0.0], [cells, cells], [cells, cells])
    state = pyclaw.State(domain, 3)
    state.problem_data["grav"] = 1.0
    x, y = (centres / cells - 0.5 for centres in state.p_centers)
    state.q[0], state.q[1:] = 1.0 + np.exp(-100.0 * (x * x + y * y)), 0.0
    solution = pyclaw.Solution(state, domain)
    solver.setup(solution)
    solver.dt = 0.1
    solver.evolve_to_time(solution)
    before, start = solver.status["numsteps"], time.process_time()
    for _ in range(steps):
        solver.evolve_to_time(solution)
    seconds = time.process_time() - start
    return cells * cells * (solver.status["numsteps"] - before) / seconds


if __name__ == "__main__":
    work = json.load(sys.stdin)
    print(json.dumps([max(rate(cells, steps) for _ in range(3)) for cells, steps in work]))
