"""A row of checks.csv, and the measures of a recorded run that several checks use."""

from typing import Literal, NamedTuple

import numpy as np
import shapely
import xarray as xr

from crowdcore.geometry.floor import Floor
from crowdcore.geometry.raster import wall_segments
from crowdcore.report.content import Band


class Check(NamedTuple):
    """A value that must fall in a band. It is `fitted` if it helped to choose the defaults."""

    name: str
    quantity: str
    band: Band
    value: float
    basis: Literal["fitted", "predicted"] = "predicted"

    def row(self) -> dict[str, object]:
        return {
            "check": self.name,
            "expected": f"{self.quantity}: {self.band}".replace("≤", "<=").replace("≥", ">="),
            "value": float(f"{self.value:.4g}"),
            "basis": self.basis,
            "verdict": "pass" if self.band.holds(self.value) else "fail",
        }


def depth_in_walls(run: xr.Dataset, floor: Floor) -> float:
    """The deepest that a body is ever in a wall, in radii. Past 1 its centre is off the floor."""
    x, y = run["x"].values - floor.origin[0], run["y"].values - floor.origin[1]
    present = np.isfinite(x)
    radius = np.broadcast_to(run["body_radius"].values, x.shape)[present]
    walls = shapely.multilinestrings(wall_segments(floor).reshape(-1, 2, 2))
    distance = shapely.distance(shapely.points(x[present], y[present]), walls)
    inside = shapely.intersects_xy(floor.walkable, x[present], y[present])
    return float(np.max(1 - np.where(inside, distance, -distance) / radius, initial=0.0))


def depth_in_others(run: xr.Dataset) -> float:
    """The deepest that two bodies ever overlap, as a share of their two radii."""
    first, second = np.triu_indices(run.sizes["person"], 1)
    radii = run["body_radius"].values[first] + run["body_radius"].values[second]
    deepest = 0.0
    for x, y in zip(run["x"].values, run["y"].values, strict=True):
        distance = np.hypot(x[first] - x[second], y[first] - y[second])
        deepest = np.nanmax(1 - distance / radii, initial=deepest)
    return float(deepest)
