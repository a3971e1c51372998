"""The automaton's laws. Sections and equations are those of Kabata and Kawaguchi."""

import math


def speed_share(distance: float, run_up: float) -> float:
    """V / V_max after walking `distance` from a standstill (eq. 1)."""
    return 1.0 - math.exp(-distance / run_up)


def blocking_chance(rivals: int, friction: float) -> float:
    """The chance that two or more rivals insist on a cell, so that none gets it (section 2.5)."""
    none_insists = (1.0 - friction) ** rivals
    one_insists = rivals * friction * (1.0 - friction) ** (rivals - 1)
    return 1.0 - none_insists - one_insists
