"""Angles as whole numbers of a very small unit, so that adding them is exact."""

import math
from fractions import Fraction
from functools import lru_cache

HALF_TURN = 1 << 200
QUARTER = HALF_TURN // 2
EIGHTH = HALF_TURN // 4

_UNIT = math.pi / HALF_TURN
# The float `pi` is short of π by this share of it, rounded up.
_PI_ERROR = 4e-17
_LARGE = 64


@lru_cache(maxsize=1 << 14)
def exact(radians: float) -> tuple[int, float]:
    """The angle in units, and how many radians that may be off. The float `pi` counts as π."""
    error = 1e-50
    if abs(radians) > _LARGE:
        # The library reduces by the true π. A rotation has the period 4π.
        radians, error = 2 * math.atan2(math.sin(radians / 2), math.cos(radians / 2)), 4e-15
    units = round(Fraction(radians) * HALF_TURN / Fraction(math.pi))
    return units, error + abs(radians) * _PI_ERROR


def in_radians(units: int) -> float:
    return units * _UNIT


def in_units(radians: float) -> int:
    return int(radians / _UNIT)


def split(units: int) -> tuple[int, int]:
    """Whole quarter turns, and a rest of at most an eighth. T stays T, and T† stays T†."""
    quarters = (units + EIGHTH - (units > 0)) // QUARTER
    return quarters, units - quarters * QUARTER
