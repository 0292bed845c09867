"""Arithmetic at the leaves of a diagram."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce

from lambdarho.lowering.measured.diagrams import Scalar

RELATIVE, ABSOLUTE = 1e-13, 1e-15
"""Within either of these, two numbers that are not both `int`s count as equal."""

_MOST_BITS = 1023


def _divide(left: Scalar, right: Scalar) -> Scalar:
    if isinstance(left, int) and isinstance(right, int) and not left % right:
        return left // right
    return left / right


def _power(base: Scalar, exponent: Scalar) -> Scalar:
    if isinstance(base, int) and isinstance(exponent, int) and exponent >= 0:
        if (abs(base).bit_length() - 1) * exponent > _MOST_BITS:
            raise OverflowError
        return int(base**exponent)
    return math.pow(base, exponent)


OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "+": lambda *operands: reduce(operator.add, operands),
    "*": lambda *operands: reduce(operator.mul, operands),
    "/": _divide,
    "^": _power,
    "mod": operator.mod,
    "floor": lambda value: value if isinstance(value, int) else math.floor(value + 1e-12),
    **{name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos", "asin", "acos")},
}


def attempt(function: Callable[..., Scalar], operands: Sequence[Scalar]) -> Scalar | None:
    """The result, or None if it is no finite real number."""
    try:
        result = function(*operands)
        return result if math.isfinite(result) else None
    except (ArithmeticError, ValueError):
        return None


def equal(left: Scalar, right: Scalar) -> int:
    if isinstance(left, int) and isinstance(right, int):
        return int(left == right)
    return int(math.isclose(left, right, rel_tol=RELATIVE, abs_tol=ABSOLUTE))


def above(left: Scalar, right: Scalar) -> int:
    return int(left > right and not equal(left, right))
