"""What a walker sees at a look round: the people nearby, and how much floor. Walls block the view."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.geometry.floor import Floor
from crowdcore.jit import compiled, inlined
from crowdcore.models.dem.bodies import Bodies
from crowdcore.models.walking.plane import length
from crowdcore.models.walking.state import DENSITY_RADIUS, FIGURE, Record, Records, Steering
from crowdcore.models.walking.wall_contacts import free_run, square_of

# Twelve rays round the way ahead, as (forward, left).
_ANGLES = np.radians(np.arange(15, 360, 30))
_RAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]).round(12)
_FORWARD = float(_RAYS[:, 0].clip(0).sum().round(12))


class Scenery(NamedTuple):
    """Everyone on the floor at the last look, in order of the squares that they stood in."""

    per_metre: float
    rows: int
    columns: int
    start: NDArray[np.uint32]
    figures: Records


def new_scenery(floor: Floor, people: int, reach: float) -> Scenery:
    """Squares of half the reach, or larger ones if most would be empty."""
    side = max(reach / 2, math.sqrt(math.prod(floor.size) / (16 * people + 64)))
    columns, rows = (int(extent / side) + 2 for extent in floor.size)
    start = np.zeros(rows * columns + 1, np.uint32)
    return Scenery(1 / side, rows, columns, start, np.zeros(people, FIGURE))


@compiled
def take_in(scenery: Scenery, walkers: Records, bodies: Bodies, now: float) -> None:
    """Sort a copy of everyone into the squares. All then decide on the same picture."""
    start, x, y = scenery.start, bodies.x, bodies.y
    for square in range(start.size):
        start[square] = 0
    for i in range(x.size):
        if not math.isnan(x[i]):
            start[square_of(scenery.per_metre, scenery.columns, x[i], y[i])] += 1
    for square in range(1, start.size):
        start[square] += start[square - 1]
    for i in range(x.size):
        if not math.isnan(x[i]):
            square = square_of(scenery.per_metre, scenery.columns, x[i], y[i])
            start[square] -= 1
            figure, walker = scenery.figures[start[square]], walkers[i]
            figure.x, figure.y, figure.radius = x[i], y[i], bodies.radius[i]
            figure.vx, figure.vy = bodies.vx[i], bodies.vy[i]
            going = now >= walker.start_time
            figure.way_x, figure.way_y = walker.way_x * going, walker.way_y * going
            figure.heading_x, figure.heading_y = walker.heading_x, walker.heading_y


@inlined
def gather(
    scenery: Scenery, x: float, y: float, walker: Record, reach: float, behind: float, seen: Records
) -> int:
    """List who is within `reach` ahead, or within `behind` on any side. Returns how many."""
    scale, count, room = scenery.per_metre, 0, seen.size - 1
    way_x, way_y = walker.way_x, walker.way_y
    west, east = _span(x, way_x, way_y, reach, behind, scale, scenery.columns)
    south, north = _span(y, way_y, way_x, reach, behind, scale, scenery.rows)
    for row in range(south, north):
        first = np.uint32(row * scenery.columns)
        for figure in range(scenery.start[first + west], scenery.start[first + east]):
            dx, dy = scenery.figures[figure].x - x, scenery.figures[figure].y - y
            squared = dx * dx + dy * dy
            ahead = (squared < reach * reach) & (dx * way_x + dy * way_y > 0)
            seen[np.uint32(min(count, room))].figure = figure
            count += (squared > 0) & (ahead | (squared < behind * behind))
    for k in range(min(count, room)):
        other = scenery.figures[np.uint32(seen[k].figure)]
        seen[k].distance = length(other.x - x, other.y - y)
        inverse = 1 / seen[k].distance
        seen[k].x, seen[k].y = (other.x - x) * inverse, (other.y - y) * inverse
    return min(count, room)


@inlined
def _span(
    at: float, way: float, across: float, reach: float, behind: float, scale: float, count: int
) -> tuple[int, int]:
    """The squares along one axis that the half disc ahead and the disc all round can touch."""
    back = max(behind, reach * abs(across))
    low, high = (at - back, at + reach) if way > 0 else (at - reach, at + back)
    return max(int(low * scale), 0), min(int(high * scale) + 1, count)


@inlined
def clear_run(
    segments: Records,
    near: NDArray[np.uint32],
    walls: int,
    at: tuple[float, float],
    x: float,
    y: float,
) -> float:
    """How far one sees along a unit vector, past the first `walls` segments of `near`."""
    run = math.inf
    for k in range(walls):
        run = min(run, free_run(segments[near[k]], at[0], at[1], x, y))
    return run


@compiled
def drop_hidden(
    segments: Records,
    near: NDArray[np.uint32],
    walls: int,
    at: tuple[float, float],
    seen: Records,
    count: int,
) -> int:
    """Strike those behind a wall off the list. Returns how many are left."""
    kept = 0
    for k in range(count):
        if clear_run(segments, near, walls, at, seen[k].x, seen[k].y) > seen[k].distance:
            seen[kept] = seen[k]
            kept += 1
    return kept


@compiled
def open_shares(
    steering: Steering,
    segments: Records,
    near: NDArray[np.uint32],
    walls: int,
    at: tuple[float, float],
    walker: Record,
) -> tuple[float, float]:
    """The share of floor in the disc where density is counted, and in the view that judges crowding."""
    around = ahead = 0.0
    for ray in range(len(_RAYS)):
        forward, left = _RAYS[ray, 0], _RAYS[ray, 1]
        x, y = (
            walker.way_x * forward - walker.way_y * left,
            walker.way_y * forward + walker.way_x * left,
        )
        run = clear_run(segments, near, walls, at, x, y)
        around += min(run / DENSITY_RADIUS, 1.0) ** 2
        ahead += max(forward, 0.0) * (1 - fading(steering, run) ** 3)
    return around / len(_RAYS), ahead / _FORWARD


@inlined
def fading(steering: Steering, distance: float) -> float:
    """1 − (distance / sight)², down to 0. Its square is the weight of someone in the crowding."""
    return max(1 - distance * distance * (1 / steering.sight_distance**2), 0.0)
