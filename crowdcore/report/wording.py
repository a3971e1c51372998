"""Numbers and counts as a reader sees them, the same in captions, tables and the page."""

import math
from numbers import Integral, Real

MISSING = "–"


def show(value: object, digits: int = 4) -> str:
    """A number to a few significant digits, though never fewer than its whole part. Text stays."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral) or not isinstance(value, Real):
        return MISSING if value is None else str(value)
    number = float(value) + 0.0  # no negative zero
    if math.isnan(number):
        return MISSING
    if math.isinf(number):
        return "∞" if number > 0 else "−∞"
    return f"{number:.0f}" if 10**digits - 1 < abs(number) < 1e9 else f"{number:.{digits}g}"


def counted(count: int, noun: str) -> str:
    """Such as "1 run" and "2,000 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
