"""One run of the continuum model: set up, advance from stop to stop, and gather the outputs."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from crowdcore.errors import SimulationError
from crowdcore.geometry.raster import Grid
from crowdcore.models.continuum.laws import Constants
from crowdcore.models.continuum.layout import lay_out
from crowdcore.models.continuum.parameters import ContinuumParameters
from crowdcore.models.continuum.solver import Solver
from crowdcore.models.continuum.start import starting_density
from crowdcore.models.continuum.steering import headings
from crowdcore.models.continuum.sweep import Floats
from crowdcore.models.interface import Run, Watcher

ALL_OUT = 0.5  # persons
_VALUES_A_BATCH = 2**20


def constants_of(parameters: ContinuumParameters) -> Constants:
    """The parameters as the kernel takes them."""
    return Constants(
        cell=float(parameters.cell_size),
        courant=float(parameters.courant),
        sound=math.sqrt(parameters.pressure_constant),
        relaxation_time=parameters.relaxation_time,
        free_density=parameters.persons(parameters.min_mass_density),
        stall_density=parameters.persons(parameters.stall_factor * parameters.max_mass_density),
        exit_density=parameters.persons(parameters.exit_pressure / parameters.pressure_constant),
    )


class Simulator:
    """Nothing here is random, so every seed gives the same run."""

    def __init__(self, parameters: ContinuumParameters) -> None:
        self._parameters = parameters
        floor, groups = parameters.build()
        self._layout = layout = lay_out(floor, parameters.cell_size)
        self._density = starting_density(parameters, layout)
        self._desired = parameters.desired_speed.mean * headings(layout, parameters.exit_choice)
        self._total = float(sum(group.people for group in groups))
        if parameters.humps:
            self._total = self._people(self._density)
        self._map = Grid.over(floor, parameters.map_cell)
        self._onto_map = _overlaps(self._map, layout.grid)

    def solver(self, threads: int = 1) -> Solver:
        """The crowd at the start. Its marks are 90 % out, and all out."""
        marks = max(0.1 * self._total, ALL_OUT), ALL_OUT
        constants = constants_of(self._parameters)
        return Solver(self._layout, constants, self._density, self._desired, marks, threads)

    def __call__(self, seed: int, watcher: Watcher) -> Run:
        parameters, layout, solver = self._parameters, self._layout, self.solver(watcher.threads)
        (left, bottom), walls = layout.floor.origin, np.where(layout.inside, 0.0, np.nan)
        x, y = layout.grid.x + left, layout.grid.y + bottom
        if watcher.recording:
            watcher.constants(field_x=x, field_y=y)
        wanted = np.array(parameters.snapshot_times or [np.nan])
        shape = walls.shape if parameters.snapshot_times else (1, 1)
        snapshots = np.full((3, wanted.size, *shape), np.nan)
        exited, peak = [], np.zeros(self._onto_map.shape[0])
        for times, is_output in self._batches():
            density, out = solver.advance(times)
            now, done = times[len(out) - 1], not np.isnan(solver.passed[-1])
            for index in np.flatnonzero(wanted.round(9) == now):
                snapshots[:, index] = solver.fields + walls
            is_output = is_output[: len(out)]
            is_output[-1] |= done  # a run may end at a snapshot, between two outputs
            if is_output.any():
                frames = density[is_output]
                exited.append(out[is_output])
                squares = self._onto_map @ frames.reshape(len(frames), -1).T
                peak = np.maximum(peak, squares.max(axis=1))
                if watcher.recording:
                    watcher.frames(density_field=(frames + walls).astype(np.float32))
            remaining = self._count_remaining(density[-1], out[-1].sum(), now)
            if done:
                break
            watcher.progress(max(now / parameters.duration, 1.0 - remaining / self._total))
        floor_area = self._onto_map @ layout.inside.ravel().astype(float)
        peak /= np.where(floor_area > 1e-9 * self._map.cell**2, floor_area, np.nan)
        return {
            "time": np.arange(sum(map(len, exited))) * parameters.output_interval,
            "exit": [door.name for door in layout.floor.exits],
            "people_total": self._total,
            "people_remaining": remaining,
            "egress_time": solver.passed[1],
            "egress_time_90": solver.passed[0],
            "exited": np.concatenate(exited),
            "map_x": self._map.x + left,
            "map_y": self._map.y + bottom,
            "peak_density": peak.reshape(self._map.rows, -1).astype(np.float32),
            "time_steps": solver.steps,
            "snapshot_time": wanted,
            "snapshot_x": x[: shape[1]],
            "snapshot_y": y[: shape[0]],
            "snapshot_density": snapshots[0],
            "snapshot_velocity_x": snapshots[1].astype(np.float32),
            "snapshot_velocity_y": snapshots[2].astype(np.float32),
        }

    def _batches(self) -> Iterator[tuple[Floats, NDArray[np.bool_]]]:
        """The times to stop at, and which are output times. A snapshot ends its batch."""
        duration, interval = self._parameters.duration, self._parameters.output_interval
        outputs = np.arange(math.ceil(duration / interval - 1e-9) + 1) * interval
        outputs = outputs.clip(max=duration).round(9)
        snapshots = np.array(self._parameters.snapshot_times).round(9)
        stops = np.union1d(outputs, snapshots)
        size = max(_VALUES_A_BATCH // self._density.size, 1)
        ends = np.union1d(np.arange(size, stops.size, size), stops.searchsorted(snapshots) + 1)
        ends = ends[ends < stops.size]
        yield from zip(np.split(stops, ends), np.split(np.isin(stops, outputs), ends), strict=True)

    def _people(self, density: Floats) -> float:
        return float(density.sum()) * self._layout.grid.cell**2

    def _count_remaining(self, density: Floats, exited: float, time: float) -> float:
        """The people on the floor, who must make up the total with those who left."""
        remaining = self._people(density)
        lost = self._total - remaining - exited
        if not abs(lost) <= 1e-8 * max(self._total, 1.0):
            raise SimulationError(
                f"{lost:.3g} people were lost by {time:.2f} s. The likely cause is a step too long"
                " for the cells: lower courant."
            )
        return remaining


def _overlaps(squares: Grid, cells: Grid) -> sparse.csr_array:
    """[square, cell]: the area that they share."""

    def along(square_count: int, cell_count: int) -> sparse.csr_array:
        end = min(square_count * squares.cell, cell_count * cells.cell)
        lines = np.arange(square_count) * squares.cell, np.arange(cell_count) * cells.cell
        cuts = np.unique(np.append(np.concatenate(lines), end).clip(max=end))
        square, cell = (line.searchsorted(cuts[:-1], "right") - 1 for line in lines)
        return sparse.csr_array((np.diff(cuts), (square, cell)), (square_count, cell_count))

    return sparse.kron(
        along(squares.rows, cells.rows), along(squares.columns, cells.columns), format="csr"
    )
