"""What the plaza's claims and figures read from a case: snapshots, and the flow through exits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.errors import MissingCellError
from crowdcore.studies.results import Results

Floats = NDArray[np.float64]

LATE = 8.0  # s: the time of the second panel of figures 2 to 5
PAPER_SPEED = 2.5  # m/s
PAPER_PEAK_TIME = 25.0  # s


class Snapshot(NamedTuple):
    """The crowd at one time. Fields are [row, column], and NaN in walls or once the run is over."""

    x: Floats
    y: Floats
    density: Floats
    u: Floats
    v: Floats

    def top_speed(self, up_to_density: float = np.inf) -> float:
        """The greatest speed where the density is no higher than this."""
        speeds = np.hypot(self.u, self.v)[self.density <= up_to_density]
        return float(speeds.max()) if speeds.size else np.nan

    def asymmetry(self) -> float:
        """The greatest change in density on mirroring in the rising diagonal, over the peak."""
        density = np.nan_to_num(self.density)
        if self.x.size != self.y.size or not density.any():
            return np.nan
        return float(np.abs(density - density.T).max() / density.max())

    def share_below_diagonal(self) -> float:
        """The share of people below the rising diagonal. Those on it count half."""
        density = np.nan_to_num(self.density)
        row, column = 2 * np.indices(density.shape) + 1
        below = (1 + np.sign(column * self.y.size - row * self.x.size)) / 2
        return float((density * below).sum() / density.sum()) if density.any() else np.nan


class Outflow(NamedTuple):
    """The mean flow, in persons/s, over each output interval."""

    time: Floats  # the middle of the interval
    left: Floats
    right: Floats
    totals: tuple[float, float]  # persons, left and right
    finished: bool

    def left_peak_time(self) -> float:
        return float(self.time[self.left.argmax()]) if self.left.any() else np.nan


def snapshot(results: Results, case: str, time: float) -> Snapshot:
    run = results.cell(case=case).isel(seed=0)
    found = np.flatnonzero(np.isclose(run["snapshot_time"].values, time))
    if not found.size:
        raise MissingCellError(f"snapshot_times of the case {case} lacks {time:g} s")
    x, y = (axis[~np.isnan(axis)] for axis in (run["snapshot_x"].values, run["snapshot_y"].values))
    names = "snapshot_density", "snapshot_velocity_x", "snapshot_velocity_y"
    return Snapshot(x, y, *(run[name][found[0], : y.size, : x.size].values for name in names))


def background(results: Results, case: str) -> float:
    """ρ_min in persons/m²: the paper's low density, at which the drive is full."""
    parameters = results.parameters(case=case)
    return parameters.persons(parameters.min_mass_density)


def outflow(results: Results, case: str) -> Outflow:
    run = results.cell(case=case).isel(seed=0)
    exited = dict(zip(run["exit"].values.tolist(), run["exited"].values.T, strict=True))
    for name in ("left", "right"):
        if name not in exited or np.isnan(exited[name]).all():
            raise MissingCellError(f"the case {case} has no exit called '{name}'")
    # Cells with other output intervals share the time axis, whose gaps hold the last value.
    interval = results.parameters(case=case).output_interval
    counts = run["time"].values / interval
    own = np.isclose(counts, counts.round(), rtol=0, atol=1e-6) & ~np.isnan(exited["left"])
    time, left, right = run["time"].values[own], exited["left"][own], exited["right"][own]
    return Outflow(
        time=time[1:] - np.diff(time) / 2,
        left=np.diff(left) / np.diff(time),
        right=np.diff(right) / np.diff(time),
        totals=(float(left[-1]), float(right[-1])),
        finished=not np.isnan(run["egress_time"].item()),
    )
