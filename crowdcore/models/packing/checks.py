"""What can be known to be wrong with a compression before it is run."""

import functools
import math

import shapely

from crowdcore import limits
from crowdcore.errors import InputError
from crowdcore.geometry.capacity import disc_capacity
from crowdcore.models.dem.constants import stable_time_step
from crowdcore.models.packing.parameters import PackingParameters


def check(parameters: PackingParameters) -> list[str]:
    """Refuse a compression that cannot be run, and say if the wall is still moving at the end."""
    _check_room(parameters)
    _check_density(parameters)
    _check_times(parameters)
    if parameters.stop_time <= parameters.duration:
        return []
    depth = parameters.depth - parameters.wall_speed * parameters.duration
    return [
        f"The run ends at {parameters.people / (parameters.width * depth):.3g} persons/m², with"
        f" the wall still moving: it needs {parameters.stop_time:.3g} s to reach"
        f" {parameters.density:g} persons/m². Raise duration or wall_speed."
    ]


def _check_room(p: PackingParameters) -> None:
    if not 0.01 <= p.diameter.low <= p.diameter.high <= 5:
        raise InputError(
            f"bodies from {p.diameter.low:g} to {p.diameter.high:g} m across are not people",
            "Give diameters in metres, between 0.01 and 5.",
            keys=("diameter",),
        )
    most = _capacity(p.width, p.depth, p.diameter.high, p.people)
    if p.people > most:
        raise InputError(
            f"{p.people:,} people do not fit in {p.width:g} m × {p.depth:g} m without touching,"
            f" as they must at the start; {most:,} do",
            "Raise width or depth, or use fewer people.",
            keys=("people",),
        )


@functools.lru_cache(maxsize=1024)
def _capacity(width: float, depth: float, diameter: float, people: int) -> int:
    """How many fit; a room that holds `people` in square rows is spared the exact count."""
    if min(width, depth) <= diameter * 1.001:
        return 0
    if int(width / diameter - 1e-3) * int(depth / diameter - 1e-3) >= people:
        return people
    room = shapely.box(0, 0, width, depth)
    return disc_capacity(room, room, diameter / 2)


def _check_density(p: PackingParameters) -> None:
    start = p.people / (p.width * p.depth)
    if p.density < start * (1 - 1e-12):
        raise InputError(
            f"the room starts at {start:.4g} persons/m², above the target of {p.density:g}",
            "Raise density, or start with a deeper room.",
            keys=("density",),
        )
    if p.final_depth < p.diameter.high:
        raise InputError(
            f"the room would end {p.final_depth:.3g} m deep, less than one body",
            f"Lower density to {p.people / (p.width * p.diameter.high):.3g} or less,"
            " or add people.",
            keys=("density",),
        )
    most = 2 / (math.sqrt(3) * (p.diameter.mean / 2) ** 2)  # close-packed, a radius apart
    if p.density > most:
        raise InputError(
            f"at {p.density:g} persons/m² everyone's centre is inside someone else",
            f"Lower density to well under {most:.3g}.",
            keys=("density",),
        )


def _check_times(p: PackingParameters) -> None:
    # The cubic spring stiffens as it is pressed: take it at an overlap of a whole radius.
    stable = stable_time_step(p.law(), p.mass, overlap=p.diameter.high / 2)
    longest = min(stable, 0.05 * p.diameter.low / p.wall_speed)
    if p.time_step > longest:
        raise InputError(
            f"{p.time_step:g} s is past the stability limit of {longest:.3g} s for this"
            " stiffness, damping, mass and wall speed",
            f"Use a time step of about {longest / 8:.1g} s.",
            keys=("time_step",),
        )
    if p.duration / p.output_interval > limits.OUTPUT_TIMES:
        raise InputError(
            f"this gives more than {limits.OUTPUT_TIMES:,} output times",
            "Raise output_interval, or shorten duration.",
            keys=("output_interval",),
        )
