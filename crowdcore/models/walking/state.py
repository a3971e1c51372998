"""The constants and the state of a run, beside the bodies of the discrete element core.

What belongs to one walker is one record, so that a law takes a walker and reads like its formula.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdcore.models.walking.parameters import WalkingParameters

Record = Any  # one entry of a structured array; in a kernel its fields are attributes
Records = NDArray[Any]
Vector = tuple[float, float]

DENSITY_RADIUS = 1.0  # m: a person's density is counted within this
HOLDING_TIME = 1.0  # s: the memory of the running mean that tells a crush from a bump
_AFTERIMAGE = 1.5  # s
WALL_CONTACTS = 3  # at once, with a friction history each


def _record(floats: str, integers: str = "", *others: tuple[str, Any]) -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(n, "i8") for n in integers.split()]
    return np.dtype((np.record, [*fields, *others]), align=True)


WALKER = _record(
    "start_time "  # when they set off, or are due at their entrance
    "speed target_x target_y "  # what they want now: a speed, and a unit vector
    "heading_x heading_y deviation "  # where the body points, and its angle from the target
    "wall_distance wall_x wall_y "  # the nearest wall, and the unit vector away from it
    "recent_load held_load "  # the peak since the last look, and the running mean
    "way_x way_y swerve_x swerve_y "  # the target is the field's direction, plus steering
    "free_speed sway peak_load exit_time seen_until "
    "redraw_time mark_x mark_y "  # where they last drew a direction, or left
    "remaining density crush facing facing_strict",  # as of the last look
    "leg cell square gate group exit_taken",
    ("dice", "u8"),  # a random stream of their own, so that threads change nothing
)
WALL_CONTACT = _record("shear force", "segment piece")
# What others see of a walker at a look. Someone who has not set off has no `way`, and leg −1.
FIGURE = _record("x y radius vx vy way_x way_y heading_x heading_y remaining", "leg gone")
# Someone in view: the unit vector to them, how far they are, and which figure.
SIGHTING = _record("x y distance", "", ("figure", "u8"))
ENTRANCE = _record("", "first_spot end_spot next_person end_person")
GATE = _record("headway free_time")  # one an exit; a headway of 0 lets everyone pass
# What one thread tells the others.
REPORT = _record("top_load", "left full")
TALLY = _record(
    "peak_load sustained_load worst_total worst_time "
    "facing facing_strict crush front pause_start longest_pause",
    "left left_before",
)


class Gait(NamedTuple):
    """The constants of moving and turning."""

    time_step: float
    mass: float
    relaxation_time: float
    speed_cap: float
    along_heading: bool
    torque_stiffness: float
    torque_damping: float
    four_way: bool
    field_sensitivity: float
    redraw_interval: float
    afterimage: float  # s for which someone who has left is still seen


class VirtualSpring(NamedTuple):
    """The constants of section 2.3 of the facing paper."""

    stiffness: float
    radius: float
    view_cosine: float
    damping: float


class Steering(NamedTuple):
    """The constants of a look round; the parameters of the same names say what they are."""

    on: bool
    steps: int  # from one look to the next
    interval: float
    reach: float  # of all that is seen or measured
    close: float  # within this, people are seen on all sides
    sight_distance: float
    slowing_density: float
    shuffle_share: float
    wall_crowding: float
    time_gap: float
    path_share: float
    braking_time: float
    nudging_speed: float
    crossing_weight: float
    giving_way: float
    personal_gap: float
    spreading: float
    side_stepping: float
    passing_side: float  # 1 for left, −1 for right
    sway: float
    calm_speed: float
    pushing: float
    facing_distance: float
    facing_cosine: float


def gait_of(p: WalkingParameters) -> Gait:
    """Gather the constants of moving and turning."""
    derived = {"along_heading": p.drive_along == "heading", "four_way": p.direction == "four_way"}
    return Gait(**_gathered(Gait._fields, p, {**derived, "afterimage": _AFTERIMAGE * p.steering}))


def spring_of(p: WalkingParameters) -> VirtualSpring:
    """Gather the constants of the virtual spring."""
    damping = p.damping if p.virtual_dashpot else 0.0
    return VirtualSpring(p.virtual_stiffness, p.virtual_radius, _cosine(p.view_angle / 2), damping)


def steering_of(p: WalkingParameters) -> Steering:
    """Gather the constants of a look round."""
    steps = max(1, round(p.decision_interval / p.time_step))
    widest = max(p.diameters(group).high for group in p.build()[1])
    minded = widest + max(p.personal_gap, p.time_gap * min(p.fastest, p.calm_speed))
    close = max(DENSITY_RADIUS, p.facing_distance, widest, minded * p.steering)
    derived = {
        "on": p.steering,
        "steps": steps,
        "interval": steps * p.time_step,
        "reach": max(close, p.sight_distance * p.steering),
        "slowing_density": p.slowing_density or math.inf,
        "close": close,
        "passing_side": 1.0 if p.passing_side == "left" else -1.0,
        "facing_cosine": _cosine(p.facing_angle),
    }
    return Steering(**_gathered(Steering._fields, p, derived))


def _gathered(names: tuple[str, ...], p: WalkingParameters, derived: dict[str, Any]) -> Any:
    return {name: derived[name] if name in derived else getattr(p, name) for name in names}


def _cosine(degrees: float) -> float:
    """Rounded, since the last bit of a cosine depends on the CPU."""
    return round(math.cos(math.radians(degrees)), 12)
