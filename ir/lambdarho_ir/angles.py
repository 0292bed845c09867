"""Angles as text, at full precision."""

import math
from collections.abc import Sequence


def _fraction(count: int, denominator: int) -> str:
    numerator = {1: "pi", -1: "-pi"}.get(count, f"{count}*pi")
    return numerator if denominator == 1 else f"{numerator}/{denominator}"


# The smallest denominator comes last, and so wins.
_FRACTIONS = {
    count * math.pi / denominator: _fraction(count, denominator)
    for denominator in (32, 16, 8, 6, 4, 3, 2, 1)
    for count in range(-3 * denominator, 3 * denominator)
    if 0 < abs(count * math.pi / denominator) < 7
}


def format_angle(angle: float) -> str:
    """Text that reads back as exactly this float: a fraction of `pi` only if it is that."""
    return _FRACTIONS.get(angle) or repr(float(angle))


def format_call(name: str, angles: Sequence[float]) -> str:
    """A gate's name, followed by its angles if it has any."""
    return f"{name}({', '.join(map(format_angle, angles))})" if angles else name
