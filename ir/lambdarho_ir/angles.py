"""Angles as text, at full precision."""

import math
from collections.abc import Sequence


def format_angle(angle: float) -> str:
    """Text that reads back as exactly this float: a fraction of `pi` only if it is that."""
    for denominator in (1, 2, 3, 4, 6, 8, 16, 32):
        count = round(angle / math.pi * denominator) if abs(angle) < 7 else 0
        if count and count * math.pi / denominator == angle:
            numerator = {1: "pi", -1: "-pi"}.get(count, f"{count}*pi")
            return numerator if denominator == 1 else f"{numerator}/{denominator}"
    return repr(float(angle))


def format_call(name: str, angles: Sequence[float]) -> str:
    """A gate's name, followed by its angles if it has any."""
    return f"{name}({', '.join(map(format_angle, angles))})" if angles else name
