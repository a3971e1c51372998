"""The kernel as Python sees it: a crowd on a floor that can be advanced to given times."""

import numba
import numpy as np
from numpy.typing import ArrayLike

from crowdcore.errors import SimulationError
from crowdcore.models.continuum.edges import Edges
from crowdcore.models.continuum.kernel import INSIDE, STEPS, TIME, Fluid, Log, Scratch, advance
from crowdcore.models.continuum.laws import Constants
from crowdcore.models.continuum.layout import Layout, Pieces
from crowdcore.models.continuum.model import CELLS_A_THREAD
from crowdcore.models.continuum.sweep import DENSITY, EMPTY_ROWS, FIELDS, VELOCITY, Floats, Mesh

_BLOCK_CELLS, _BLOCK_ROWS = 4096, 8  # each block works out one row of fluxes twice


class Solver:
    """A crowd that starts at rest.

    `density` is [row, column] and `desired` is [axis, row, column]. The solver notes when the
    number of people inside falls below each of `marks`, and stops after the last.
    """

    def __init__(
        self,
        layout: Layout,
        constants: Constants,
        density: Floats,
        desired: Floats,
        marks: ArrayLike = (-np.inf,),
        threads: int = 1,
    ) -> None:
        self._shape, self._constants = density.shape, constants
        columns, doors = layout.grid.columns, layout.floor.exits
        self._margin = EMPTY_ROWS * columns
        self._mesh = Mesh(
            columns=columns,
            block=max(_BLOCK_CELLS, _BLOCK_ROWS * columns),
            is_open=self._flat([layout.east, layout.north]),
            desired=self._flat(desired),
            from_edges=self._flat(np.zeros((VELOCITY, *density.shape))),
        )
        pieces = Pieces._make(map(np.concatenate, zip(layout.walls, layout.exits, strict=True)))
        self._edges = Edges(
            pieces._replace(cell=pieces.cell + self._margin),
            capacity=np.array([door.capacity or np.inf for door in doors], float),
            demand=np.zeros(len(doors)),
        )
        most = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        bands = max(min(threads, most, density.size // CELLS_A_THREAD), 1)
        self._scratch = Scratch(
            flux=np.zeros((bands, 2, VELOCITY, self._mesh.block + columns)),
            fastest=np.zeros(bands),
            outflow=np.zeros((2, len(doors))),
        )
        states = np.zeros((3, FIELDS, density.size + 2 * self._margin))
        states[0, DENSITY] = self._flat([density])[0]
        marks, clock = np.array(marks, float), np.zeros(4)
        clock[INSIDE] = density.sum() * constants.cell**2
        passed = np.where(clock[INSIDE] < marks, 0.0, np.nan)
        self._fluid = Fluid(states, clock, np.zeros(len(doors)), marks, passed)

    def advance(self, times: ArrayLike) -> tuple[Floats, Floats]:
        """The density [time, row, column] and the people out [time, exit] at these rising times.

        There are fewer rows than times if the last mark is passed on the way.
        """
        times = np.array(times, float)
        cells, doors = self._shape[0] * self._shape[1], self._fluid.exited.size
        log = Log(times, np.empty((times.size, cells)), np.empty((times.size, doors)))
        if self._scratch.fastest.size > 1:
            numba.set_num_threads(self._scratch.fastest.size)
        reached = advance(self._fluid, log, self._mesh, self._edges, self._constants, self._scratch)
        if reached < 0:
            raise SimulationError(
                f"the density turned negative or infinite at {self._fluid.clock[TIME]:.2f} s."
                " The likely cause is a drive too strong for the cells: lower courant or drive."
            )
        return log.density[:reached].reshape(-1, *self._shape), log.exited[:reached]

    @property
    def fields(self) -> Floats:
        """The density and the velocity's two components now, each [row, column]."""
        state = self._fluid.states[self.steps % 3, :, self._margin : -self._margin]
        return state[[DENSITY, VELOCITY, VELOCITY + 1]].reshape(3, *self._shape)

    @property
    def steps(self) -> int:
        return int(self._fluid.clock[STEPS])

    @property
    def passed(self) -> Floats:
        """When each mark was passed, or NaN."""
        return self._fluid.passed

    def _flat(self, fields: ArrayLike) -> Floats:
        """Fields [field, row, column] as the kernel holds them."""
        flat = np.asarray(fields, float).reshape(-1, self._shape[0] * self._shape[1])
        return np.ascontiguousarray(np.pad(flat, ((0, 0), (self._margin, self._margin))))
