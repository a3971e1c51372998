"""The laws of the crowd fluid, and of the finite volumes that solve them.

Densities are in persons/m². Equation numbers are Hornby's.
"""

from typing import NamedTuple

from crowdcore.jit import inlined

# Below this density, in persons/m², momentum over density is noise, and the velocity fades to 0.
VACUUM = 1e-10


class Constants(NamedTuple):
    """All that the time loop needs to know, apart from the floor."""

    cell: float  # m
    courant: float
    sound: float  # √C, m/s
    relaxation_time: float  # m/β, s
    free_density: float  # up to which the drive is full
    stall_density: float  # from which there is no drive
    exit_density: float  # what the exits' pressure stands for


class Side(NamedTuple):
    """The crowd on one side of a face, with its velocity across the face and along it."""

    density: float
    across: float
    along: float


class Flux(NamedTuple):
    """What passes a metre of a face in a second: people, and their momentum across and along it."""

    people: float
    across: float
    along: float


@inlined
def pressure(density: float, sound: float) -> float:
    """Eq. 1: p = Cρ."""
    return sound * sound * density


@inlined
def drive_share(density: float, constants: Constants) -> float:
    """How much of the drive is left: it falls linearly from the free to the stall density."""
    span = constants.stall_density - constants.free_density
    return min(max((constants.stall_density - density) / span, 0.0), 1.0)


@inlined
def drive_and_drag(density: float, momentum: float, desired: float, constants: Constants) -> float:
    """Eq. 2: ρ (f − βv) / m, where f / β is the `desired` velocity times the drive's share."""
    goal = density * drive_share(density, constants) * desired
    return (goal - momentum) / constants.relaxation_time


@inlined
def velocity(momentum: float, density: float) -> float:
    return momentum / max(density, VACUUM)


@inlined
def koren(behind: float, ahead: float) -> float:
    """The change from a cell's centre to its face, from the differences to its two neighbours.

    Third order where the field is smooth, and limited so that it makes no new extreme.
    """
    smooth = (behind + 2.0 * ahead) * (1.0 / 6.0)
    rising = min(min(behind, ahead), smooth)
    falling = max(max(behind, ahead), smooth)
    return max(rising, 0.0) + min(falling, 0.0)


@inlined
def hll(left: Side, right: Side, sound: float) -> Flux:
    """Harten, Lax and van Leer's flux, as two streams that each keep their sign under rounding."""
    slowest = min(min(left.across, right.across) - sound, 0.0)
    fastest = max(max(left.across, right.across) + sound, 0.0)
    scale = 1.0 / (fastest - slowest)
    of_left, of_right = fastest * scale * left.density, -slowest * scale * right.density
    forth, back = of_left * (left.across - slowest), of_right * (right.across - fastest)
    return Flux(
        forth + back,
        forth * left.across + back * right.across + pressure(of_left + of_right, sound),
        forth * left.along + back * right.along,
    )


@inlined
def slip_wall(inside: Side, sound: float) -> float:
    """The pressure on a wall, where the crowd meets its mirror image."""
    return hll(inside, Side(inside.density, -inside.across, inside.along), sound).across


@inlined
def open_exit(inside: Side, constants: Constants) -> Flux:
    """The flux into a space that is held at the exits' pressure."""
    return hll(inside, Side(constants.exit_density, inside.across, inside.along), constants.sound)
