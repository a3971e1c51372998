"""What measured crowds call for beyond the facing paper: slowing, giving way and side-stepping.

At each look a walker picks a swerve, which is added to the unit vector of the way, and a speed.
The time gap follows the collision-free speed model of Tordeux, Chraibi and Seyfried (2016), as
JuPedSim implements it. Here it only sets what the drive aims for: bodies still touch and push.
"""

import math

from crowdcore.jit import compiled, inlined
from crowdcore.models.walking.laws import aim
from crowdcore.models.walking.plane import length, uniform
from crowdcore.models.walking.sight import fading
from crowdcore.models.walking.state import Record, Records, Steering, Vector

_SWAY_TIME = 1.0  # s for which a random swerve lasts
_PASSING_ROOM = 0.4  # m beside the bodies, within which someone oncoming is in the way
_SIDE_HABIT = 0.25  # m by which the other side must be nearer, to pass on it
_WALL_TIME = 0.5  # s: a wall is approached no faster than its gap in this time


@inlined
def crowded_share(steering: Steering, crowding: float) -> float:
    """The share of the free speed that is left at this density ahead."""
    ratio = (crowding / steering.slowing_density) ** 4
    return steering.shuffle_share + (1 - steering.shuffle_share) / (1 + ratio)


@inlined
def goes_first(walker: Record, other: Record, seen: Record) -> bool:
    """Whether the other is ahead along the mean of the two ways. Only one of two can be."""
    return seen.x * (walker.way_x + other.way_x) + seen.y * (walker.way_y + other.way_y) > 0


@inlined
def opposition(walker: Record, other: Record) -> float:
    """1 for someone who comes the other way or stands, down to 0 for one who crosses or follows."""
    if other.way_x == 0 and other.way_y == 0:
        return 1.0
    return max(-(walker.way_x * other.way_x + walker.way_y * other.way_y), 0.0)


@inlined
def side_step(steering: Steering, offset: float, radii: float) -> float:
    """The swerve to the left, from −1 to 1, to pass someone who is `offset` to the left."""
    in_the_way = min(max((radii + _PASSING_ROOM - abs(offset)) / _PASSING_ROOM, 0.0), 1.0)
    return in_the_way * min(max(steering.passing_side - offset / _SIDE_HABIT, -1.0), 1.0)


@inlined
def urged(steering: Steering, free_speed: float, careful_speed: float) -> float:
    """Someone in more than a calm hurry keeps part of the excess, whoever is in the way."""
    urge = steering.pushing * max(1 - steering.calm_speed / free_speed, 0.0)
    return careful_speed + urge * (free_speed - careful_speed)


@compiled
def steer(
    steering: Steering,
    walker: Record,
    radius: float,
    velocity: Vector,
    figures: Records,
    seen: Records,
    count: int,
    open_ahead: float,
) -> None:
    """Turn the walker's `speed`, which is the free one on entry, and target into what they want."""
    crowding = crowding_left = passing = away_x = away_y = 0.0
    for k in range(count):
        one, other = seen[k], figures[seen[k].figure]
        forward = one.x * walker.way_x + one.y * walker.way_y
        left = one.y * walker.way_x - one.x * walker.way_y
        weight, radii = fading(steering, one.distance), radius + other.radius
        weight *= weight * max(forward, 0.0)
        crowding += weight
        crowding_left += weight * left
        against = opposition(walker, other)
        if against > 0 and forward > 0:
            nearness = fading(steering, one.distance)
            passing += against * nearness * side_step(steering, left * one.distance, radii)
        closeness = 1 - (one.distance - radii) / steering.personal_gap
        if closeness > 0 and (goes_first(walker, other, one) or against * forward > 0.3):
            away_x -= min(closeness, 1.0) ** 2 * one.x
            away_y -= min(closeness, 1.0) ** 2 * one.y
    per_area = 3 / steering.sight_distance**2
    hemmed = 1 + steering.wall_crowding * (1 / max(open_ahead, 0.3) - 1)
    free_speed = walker.speed
    share = crowded_share(steering, crowding * per_area * hemmed)

    progress = (velocity[0] * walker.way_x + velocity[1] * walker.way_y) / free_speed
    leftward = steering.side_stepping * passing / max(1.0, abs(passing))
    leftward -= steering.spreading * crowding_left * per_area
    leftward += _swayed(steering, walker) * min(max(1 - 2 * progress, 0.0), 1.0) * (count > 0)
    walker.swerve_x = steering.giving_way * away_x - leftward * walker.way_y
    walker.swerve_y = steering.giving_way * away_y + leftward * walker.way_x
    aim(walker)

    speed = min(
        free_speed * share, _headway_speed(steering, walker, radius, velocity, figures, seen, count)
    )
    walker.speed = urged(steering, free_speed, speed)
    _slide_along_wall(walker, radius)


@inlined
def _swayed(steering: Steering, walker: Record) -> float:
    """A random swerve that changes slowly, and has the standard deviation `sway`."""
    fade = steering.interval / (_SWAY_TIME + steering.interval)
    kick = math.sqrt(12 * fade * (2 - fade)) * (uniform(walker) - 0.5)
    walker.sway += kick - fade * walker.sway
    return steering.sway * walker.sway


@inlined
def _headway_speed(
    steering: Steering,
    walker: Record,
    radius: float,
    velocity: Vector,
    figures: Records,
    seen: Records,
    count: int,
) -> float:
    """The speed that keeps the time gap to all in the path who go first or come the other way."""
    headway = math.inf
    for k in range(count if steering.time_gap > 0 else 0):
        one, other = seen[k], figures[seen[k].figure]
        radii = radius + other.radius
        offset = one.distance * (one.y * walker.target_x - one.x * walker.target_y)
        forward = one.distance * (one.x * walker.target_x + one.y * walker.target_y)
        if abs(offset) >= radii or forward <= 0:
            continue
        if goes_first(walker, other, one) or opposition(walker, other) > 0.3:
            closing = (velocity[0] - other.vx) * one.x + (velocity[1] - other.vy) * one.y
            free = forward - math.sqrt(radii * radii - offset * offset)
            headway = min(headway, free - steering.anticipation * closing)
    return max(headway, 0.0) / steering.time_gap if headway < math.inf else math.inf


@inlined
def _slide_along_wall(walker: Record, radius: float) -> None:
    """Drop the part of the wanted velocity that would run into the nearest wall."""
    if walker.wall_distance > radius + 0.3:
        return
    vx, vy = walker.speed * walker.target_x, walker.speed * walker.target_y
    allowed = max(walker.wall_distance - radius, 0.0) / _WALL_TIME
    excess = -(vx * walker.wall_x + vy * walker.wall_y) - allowed
    if excess > 0:
        vx, vy = vx + excess * walker.wall_x, vy + excess * walker.wall_y
        walker.speed = length(vx, vy)
        if walker.speed > 1e-6:
            walker.swerve_x = vx / walker.speed - walker.way_x
            walker.swerve_y = vy / walker.speed - walker.way_y
            aim(walker)
