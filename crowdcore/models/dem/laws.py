"""The force of one contact: eqs. 1 and 2 of both the packing and the facing paper.

The normal n points from the other body, or the wall, to this one. The tangent is n turned a
quarter anticlockwise. No law branches, so that a loop over contacts vectorises.
"""

from typing import NamedTuple

from crowdcore.jit import inlined
from crowdcore.models.dem.constants import ContactLaw


class ContactForce(NamedTuple):
    """The force on this body, in N. The other gets the opposite."""

    x: float
    y: float
    elastic: float  # the normal spring's part, which counts as load
    tangential: float  # the torque on each of the two is −radius × this
    shear: float  # the tangential spring's force: keep it for the next step, and 0 once apart


@inlined
def elastic_force(law: ContactLaw, overlap: float) -> float:
    """The spring of eq. 1: k δ in the facing paper, k δ³ in the packing paper."""
    return overlap * (law.linear_stiffness + law.cubic_stiffness * overlap * overlap)


@inlined
def normal_force(law: ContactLaw, overlap: float, closing_speed: float) -> float:
    """Eq. 1: a spring and a dashpot. As printed, the dashpot may pull while a contact opens."""
    return elastic_force(law, overlap) + law.damping * closing_speed


@inlined
def capped(force: float, limit: float) -> float:
    """The slider of eq. 2."""
    return min(max(force, -limit), limit)


@inlined
def tangential_force(
    law: ContactLaw, normal: float, sliding_speed: float, shear: float, time_step: float
) -> tuple[float, float]:
    """Eq. 2: a spring with memory and a dashpot under Coulomb's cap, and the spring's new force."""
    limit = law.friction * abs(normal)
    shear = capped(shear - law.tangential_stiffness * time_step * sliding_speed, limit)
    return capped(shear - law.damping * sliding_speed, limit), shear


@inlined
def contact_force(
    law: ContactLaw,
    time_step: float,
    overlap: float,
    normal: tuple[float, float],
    velocity: tuple[float, float],
    rim_speed: float,
    shear: float,
) -> ContactForce:
    """The whole force of a contact whose `overlap` is positive.

    `velocity` is this body's less the other's. `rim_speed` is radius × spin, summed over the two.
    """
    (nx, ny), (vx, vy) = normal, velocity
    push = normal_force(law, overlap, -(vx * nx + vy * ny))
    drag, shear = tangential_force(law, push, vy * nx - vx * ny - rim_speed, shear, time_step)
    elastic = elastic_force(law, overlap)
    return ContactForce(push * nx - drag * ny, push * ny + drag * nx, elastic, drag, shear)
