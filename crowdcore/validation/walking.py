"""The checks beside the IMO tests: the experiments, a rush at a door, and the time step."""

from collections.abc import Iterator

import numpy as np

from crowdcore.report.content import Band, Studies
from crowdcore.studies import statistics
from crowdcore.studies.results import Results
from crowdcore.validation import experiments
from crowdcore.validation.check import Check, depth_in_others, depth_in_walls
from crowdcore.validation.experiments import Floats


def corridor_speeds(study: Results) -> Floats:
    """Our speeds at the measured densities, with the seeds last."""
    cells = (study.cell(**{"crowd.0.density": density}) for density in experiments.CORRIDOR)
    return np.array([experiments.speeds(runs) for runs in cells])


def against_experiments(studies: Studies) -> Iterator[Check]:
    """The measurements to which the defaults were fitted, on other seeds than the fit's."""
    error = float(experiments.speed_error(corridor_speeds(studies["corridor"])))
    band = Band(0, experiments.SPEED_TOLERANCE)
    yield Check("corridor.speed", "RMS error of the speed (m/s)", band, error, "fitted")
    for name, measured in experiments.BOTTLENECKS.items():
        flow = experiments.flows(studies["bottlenecks"].cell(bottleneck=name, model="walking"))
        band = Band.around(measured, experiments.FLOW_TOLERANCE)
        yield Check(f"bottleneck.{name}", "flow (persons/s)", band, flow.mean(), "fitted")


def rush(study: Results) -> Iterator[Check]:
    """Bodies are soft, but stay far from passing through anything, which takes a depth of 1."""
    speeds = sorted(study.labels("desired_speed"))
    runs = [study.recording(desired_speed=speed) for speed in speeds]
    depth = max(depth_in_walls(run, study.floor()) for run in runs)
    yield Check("rush.walls", "deepest press into a wall (radii)", Band(0, 0.5), depth)
    depth = max(map(depth_in_others, runs))
    yield Check("rush.bodies", "deepest overlap (share of two radii)", Band(0, 0.5), depth)
    data = study.data
    unreported = (data["people_remaining"] > 0) & (data["clogged"] == 0)
    quantity = "runs that neither finished nor reported a clog"
    yield Check("rush.finishes", quantity, Band(0, 0), float(unreported.sum()))
    for name in ("peak_load", "sustained_load"):
        loads = [study.cell(desired_speed=speed)[name].values.mean() for speed in speeds]
        quantity = "least rise from one speed to the next (N)"
        yield Check(f"rush.{name}", quantity, Band.above(0), np.diff(loads).min())


def time_step(study: Results) -> Iterator[Check]:
    """The band is the 95 % sampling error of the change."""
    half, whole = (
        study.cell(time_step=step)["egress_time"].values
        for step in sorted(study.labels("time_step"))[:2]
    )
    change = statistics.mean(half - whole)
    error = change.high - change.value
    quantity = "change of the mean egress time with half the step (s)"
    yield Check("time_step", quantity, Band(-error, error), change.value)
