"""What was measured on real crowds, and the same measures of ours.

The experiments are those of Forschungszentrum Jülich, from its pedestrian dynamics data archive as
shipped with PedPy. The figures were computed from their trajectories with PedPy 1.5.1.
"""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CREDIT = (
    "Measurements: Forschungszentrum Jülich, pedestrian dynamics data archive (10.34735/ped."
    "2009.14, 2018.1 and 2009.6; the two of 2009 were matched through third parties), evaluated "
    "with PedPy 1.5.1."
)
# m/s by persons/m², in one-way flow in a corridor 1.8 m wide (2009.14)
CORRIDOR = {
    0.50: 1.34,
    0.55: 1.38,
    0.67: 1.34,
    1.14: 1.20,
    1.56: 1.00,
    1.68: 0.96,
    2.06: 0.66,
    2.46: 0.44,
    3.06: 0.34,
}
BOTTLENECKS = {"gate": 1.16, "opening": 7.17}  # persons/s (2018.1 and 2009.6)
WIDTHS = {"gate": 0.5, "opening": 3.0}  # m
SPEED_TOLERANCE, FLOW_TOLERANCE = 0.10, 0.2  # m/s of RMS error, and a share of the flow
STRETCH = 28.0, 44.0  # m along our corridor, where neither end of the crowd is felt


def within(runs: xr.Dataset, x: tuple[float, float]) -> xr.Dataset:
    """The part of the maps between two values of x."""
    return runs.isel(map_x=((runs["map_x"] > x[0]) & (runs["map_x"] < x[1])).values)


def speeds(runs: xr.Dataset, x: tuple[float, float] = STRETCH) -> Floats:
    """Each seed's mean speed along the route, over the time that people spent in a stretch."""
    maps = within(runs, x)
    spent = maps["time_spent"].values
    return np.nansum(maps["mean_speed"].values * spent, (1, 2)) / np.nansum(spent, (1, 2))


def speed_error(by_density: Floats) -> Floats:
    """The RMS error of speeds whose last two axes are the measured densities and the seeds."""
    return np.sqrt(((by_density.mean(-1) - list(CORRIDOR.values())) ** 2).mean(-1))


def flows(runs: xr.Dataset) -> Floats:
    """Each seed's flow between the 10th and the 90th percentile of its people; NaN if some stay."""
    found = []
    counts, time = np.nansum(runs["exited"].values, axis=-1), runs["time"].values
    for count, people in zip(counts, runs["people_total"].values, strict=True):
        first, last = np.interp([0.1 * people, 0.9 * people], count, time)
        found.append(0.8 * people / (last - first))
    return np.where(runs["egress_time"].notnull().values, found, np.nan)
