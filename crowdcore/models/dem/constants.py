"""The constants of a contact, and the time step that they allow. This needs no numba."""

import math
from typing import NamedTuple


class ContactLaw(NamedTuple):
    """Springs, dashpots and a slider. Give floats, and 0.0 for the normal spring not in use."""

    linear_stiffness: float  # N/m
    cubic_stiffness: float  # N/m³
    tangential_stiffness: float  # N/m
    damping: float  # N s/m, along the normal and the tangent
    friction: float


def stable_time_step(law: ContactLaw, mass: float, overlap: float, turning: bool = False) -> float:
    """The longest step at which semi-implicit Euler is stable in a close-packed crowd.

    A mode x″ = −ω² x − γ x′ is stable while ω² Δt² + 2 γ Δt < 4. With six neighbours each, the
    fastest mode feels 9 contacts' stiffness and damping, or 24 if the discs are free to turn.
    A cubic spring's stiffness is taken at `overlap`.
    """
    normal = law.linear_stiffness + 3 * law.cubic_stiffness * overlap**2
    translation = 9 * max(normal, law.tangential_stiffness)
    frequency_squared = max(translation, 24 * law.tangential_stiffness * turning) / mass
    decay = (24 if turning else 9) * law.damping / mass
    rate = decay + math.sqrt(decay**2 + 4 * frequency_squared)
    return 4 / rate if rate else math.inf
