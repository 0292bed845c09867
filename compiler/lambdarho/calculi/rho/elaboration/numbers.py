"""Compile-time arithmetic. Whole numbers stay exact, and every result is finite."""

import cmath
import math
import operator
import unicodedata
from collections.abc import Callable
from typing import Any

from lambdarho.base import limits
from lambdarho.base.measured import Constant
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import measured_errors, number_errors
from lambdarho.calculi.rho.elaboration.values import Bits, Item, Number, Pi, Value, is_measured

_MAX_BITS = 1023

_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def is_number(value: Value) -> bool:
    """Whether the value can serve as a number, which `π^2` can."""
    return isinstance(value, int | float | complex | Pi)


def calculate(function: Callable[..., Number], span: Span, *arguments: Number | str) -> Number:
    """Apply a function, and refuse what has no finite result."""
    try:
        result = function(*arguments)
        if isinstance(result, int) and result.bit_length() > _MAX_BITS:
            raise OverflowError
        if not cmath.isfinite(result):
            raise OverflowError
    except ZeroDivisionError:
        raise number_errors.division_by_zero(span) from None
    except (OverflowError, ValueError):
        raise number_errors.number_too_large(span) from None
    return result.real if isinstance(result, complex) and not result.imag else result


def read_number(text: str, span: Span) -> Number:
    if not text.isascii():  # A fraction such as ½.
        return unicodedata.numeric(text)
    if text[-1] in "ij":
        return calculate(complex, span, text[:-1] + "j")
    return calculate(int if text.lstrip("-").isdigit() else float, span, text)


def divide(left: Number, right: Number) -> Number:
    if isinstance(left, int) and isinstance(right, int) and left % right == 0:
        return left // right
    return left / right


def power(base: Number, exponent: Number) -> Number:
    if isinstance(base, int) and isinstance(exponent, int):
        if (abs(base).bit_length() - 1) * exponent > _MAX_BITS:
            raise OverflowError
        exact: Number = base**exponent
        return exact
    return base**exponent


def as_number(item: Item, what: str = "this number") -> Number:
    value = item.value
    if isinstance(value, int | float | complex):
        return value
    if isinstance(value, Pi):
        return calculate(power, item.span, math.pi, 1 if value.exponent is None else value.exponent)
    if is_measured(value):
        raise measured_errors.known_too_late(what, item.span)
    if isinstance(value, Bits) and isinstance(value.reading, Constant):
        return calculate(int, item.span, value.reading.value)
    raise measured_errors.not_a_number(item)


def as_real(item: Item, what: str = "this number") -> int | float:
    number = as_number(item, what)
    if not isinstance(number, complex):
        return number
    if abs(number.imag) <= 1e-12 * max(1, abs(number.real)):
        return number.real
    raise number_errors.not_real(number, item.span)


def as_whole(item: Item, what: str, least: int | None = None, most: int | None = None) -> int:
    number = item.value if isinstance(item.value, int) else as_real(item, what)
    whole = round(number)
    if abs(number - whole) > 1e-9:
        raise number_errors.not_whole(what, number, item.span)
    if least is not None and whole < least:
        raise number_errors.below_least(what, whole, least, item.span)
    if most is not None and whole > most:
        raise number_errors.above_most(what, whole, most, item.span)
    return whole


def as_width(item: Item, what: str = "a number of qubits") -> int:
    return as_whole(item, what, 1, limits.current().width)


def compare(left: Item, sign: str, right: Item) -> bool:
    read = as_number if sign in ("==", "!=") else as_real
    one, other = read(left), read(right)
    exact = isinstance(one, int) and isinstance(other, int)
    # 1/10 + 2/10 and 3/10 are different floats, and whoever wrote them means one number.
    same = not exact and cmath.isclose(one, other, rel_tol=1e-13, abs_tol=1e-15)
    return _COMPARISONS[sign](one, one if same else other)
