"""The arrays that measure a run, and the outputs made from them once it has ended."""

import math
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from crowdcore.geometry.raster import Grid
from crowdcore.models.dem.laws import elastic_force
from crowdcore.models.walking import observe
from crowdcore.models.walking.kernel import Crowd
from crowdcore.models.walking.observe import Measures
from crowdcore.models.walking.parameters import WalkingParameters
from crowdcore.models.walking.state import TALLY
from crowdcore.models.walking.walls import Boundary


def output_count(p: WalkingParameters, end: float) -> int:
    """How many output times cover a run that ends then."""
    return math.ceil(end / p.output_interval - 1e-6) + 1


def new_measures(p: WalkingParameters, boundary: Boundary, people: int) -> Measures:
    """Nothing measured yet."""
    grid, times = Grid.over(p.build()[0], p.map_cell), output_count(p, p.duration)
    levels = (p.load_thresholds, p.density_thresholds)
    exposure = np.zeros((2, max(map(len, levels)), 2))
    for kind, thresholds in enumerate(levels):
        exposure[kind, : len(thresholds), 0] = thresholds
    tally = np.zeros(1, TALLY)
    tally["front"] = np.inf
    return Measures(
        tally=tally,
        output_interval=p.output_interval,
        slow_speed=p.slow_speed,
        map_cell=p.map_cell,
        maps=np.zeros((grid.rows, grid.columns, observe.LAYERS)),
        load_history=np.zeros(times, np.float32),
        exposure=exposure,
        wall_force=np.zeros((2, len(boundary.piece_length))),
        worst=np.full((3, people), np.nan),
    )


def collect(p: WalkingParameters, boundary: Boundary, crowd: Crowd) -> dict[str, Any]:
    """All the outputs that are not recorded."""
    floor, measures, tally = p.build()[0], crowd.measures, crowd.measures.tally[0]
    grid, egress = Grid.over(floor, p.map_cell), _egress(p, crowd)
    times = len(egress["time"])
    maps = np.moveaxis(measures.maps, -1, 0).astype(np.float32, order="C")
    spent = maps[observe.TIME_SPENT]
    longest_headway = crowd.doors.gates["headway"].max()
    return {
        **egress,
        **_pressure(p, boundary, crowd),
        "map_x": grid.x + floor.origin[0],
        "map_y": grid.y + floor.origin[1],
        "peak_density": maps[observe.PEAK_DENSITY],
        "peak_load_map": maps[observe.PEAK_LOAD],
        "time_spent": spent,
        "slow_time": maps[observe.SLOW_TIME],
        "load_history": measures.load_history[:times],
        "mean_speed": maps[observe.WAY_MADE] / np.where(spent > 0, spent, np.nan),
        "facing_time": tally["facing" if p.facing_rule == "opposite" else "facing_strict"],
        "facing_time_strict": tally["facing_strict"],
        "longest_pause": tally["longest_pause"],
        "clogged": float(tally["longest_pause"] >= p.clog_time + longest_headway),
    }


def _egress(p: WalkingParameters, crowd: Crowd) -> dict[str, Any]:
    walkers, exits = crowd.walkers, p.build()[0].exits
    exit_time, taken = walkers["exit_time"].round(9), walkers["exit_taken"]
    in_order = np.r_[0.0, np.sort(exit_time)]  # NaN sorts last
    end = p.duration if np.isnan(in_order[-1]) else min(in_order[-1], p.duration)
    time = np.arange(output_count(p, end)) * p.output_interval
    exited = [
        np.searchsorted(
            np.sort(exit_time[taken == index]), np.r_[time[:-1] + 1e-9, np.inf], "right"
        )
        for index in range(len(exits))
    ]
    came = (taken >= 0) | ~np.isnan(crowd.bodies.x)
    return {
        "time": time,
        "exit": [exit.name for exit in exits],
        "people_total": len(walkers),
        "people_remaining": int((taken < 0).sum()),
        "egress_time": in_order[-1],
        "egress_time_90": in_order[(9 * len(walkers) + 9) // 10],
        "exited": np.array(exited, np.float32).T,
        "start_time": np.where(came, walkers["start_time"], np.nan),
        "exit_time": exit_time,
        "exit_taken": np.where(taken < 0, np.nan, taken).astype(np.float32),
        "free_speed": walkers["free_speed"].copy(),
    }


def _pressure(p: WalkingParameters, boundary: Boundary, crowd: Crowd) -> dict[str, Any]:
    measures, walkers, tally = crowd.measures, crowd.walkers, crowd.measures.tally[0]
    (left, bottom), (x, y, load) = p.build()[0].origin, measures.worst
    peaks = np.maximum(walkers["peak_load"], walkers["recent_load"])
    return {
        "peak_load": tally["peak_load"],
        "sustained_load": tally["sustained_load"],
        "person_peak_load": peaks.astype(np.float32),
        "wall_x": boundary.piece_middle[:, 0] + left,
        "wall_y": boundary.piece_middle[:, 1] + bottom,
        "peak_wall_force": (measures.wall_force[1] / boundary.piece_length).astype(np.float32),
        "worst_time": tally["worst_time"] if tally["worst_total"] else np.nan,
        "worst_x": x + left,
        "worst_y": y + bottom,
        "worst_load": np.where(np.isnan(x), np.nan, load).astype(np.float32),
        "worst_radius": crowd.bodies.radius.astype(np.float32),
        **_chains(p, crowd),
        "load_level": np.array(p.load_thresholds),
        "density_level": np.array(p.density_thresholds),
        "load_exposure": measures.exposure[0, : len(p.load_thresholds), 1],
        "density_exposure": measures.exposure[1, : len(p.density_thresholds), 1],
    }


def _chains(p: WalkingParameters, crowd: Crowd) -> dict[str, Any]:
    """The contacts between people at the worst moment."""
    radius, centres = crowd.bodies.radius, crowd.measures.worst[:2].T
    loaded = np.flatnonzero(crowd.measures.worst[2] > 0)
    tree = KDTree(centres[loaded])
    pairs = loaded[tree.query_pairs(2 * crowd.doors.widest, output_type="ndarray")]
    first, second = pairs[np.lexsort(pairs.T[::-1])].T
    distance = np.sqrt(((centres[first] - centres[second]) ** 2).sum(axis=1))
    overlap = radius[first] + radius[second] - distance
    force = getattr(elastic_force, "py_func", elastic_force)(p.law, overlap)
    columns = {"chain_first": first, "chain_second": second, "chain_force": force}
    return {name: values[overlap > 0].astype(np.float32) for name, values in columns.items()}
