"""Classical values, their types, and the casts between them."""

import math
import struct
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lambdarho.base.source import Span
from lambdarho.openqasm import errors
from lambdarho.openqasm.words import Word, settled, word, wrapped
from lambdarho_ir.conditions import (
    FALSE,
    Bit,
    Condition,
    as_constant,
    bits_read,
    constant,
    disjunction,
)

NATIVE = 64
"""The width of a variable whose type gives none."""
WIDEST = 1 << 14
"""Bits in a whole number, past which arithmetic is refused."""


class Type(NamedTuple):
    kind: str
    size: int | None = None

    @property
    def width(self) -> int:
        return self.size or (1 if self.kind in ("bool", "bit") else NATIVE)

    @property
    def discrete(self) -> bool:
        return self.kind in ("bool", "bit", "int", "uint", "angle")

    def __str__(self) -> str:
        return f"{self.kind}[{self.size}]" if self.size else self.kind


BOOL, BIT, INT, UINT = Type("bool"), Type("bit"), Type("int"), Type("uint")
FLOAT, COMPLEX, DURATION = Type("float"), Type("complex"), Type("duration")


@dataclass(frozen=True, slots=True)
class Sum:
    """A real number that is known only at run time: a constant, and a term for each that holds."""

    constant: float
    terms: tuple[tuple[Condition, float], ...]


Data: TypeAlias = int | Word | float | Sum | complex
"""An angle is the whole number in its bits. A duration is in seconds, or NaN if it is not known."""


class Value(NamedTuple):
    type: Type
    data: Data
    error: float = 0.0
    """How far the rounding of the digits in the file may have moved it."""


class Needed(Exception):
    """To go on, the reader must know this bit. The statement is then read once for each value."""

    def __init__(self, bit: Bit) -> None:
        self.bit = bit


def known(data: Data) -> int | float | complex:
    if isinstance(data, Sum):
        raise Needed(bits_read(data.terms[0][0])[0])
    if isinstance(data, tuple):
        raise Needed(next(bit for part in data for bit in bits_read(part)))
    return data


def summed(start: float, terms: list[tuple[Condition, float]]) -> float | Sum:
    merged: dict[Condition, float] = {}
    for condition, weight in terms:
        if (holds := as_constant(condition)) is None:
            merged[condition] = merged.get(condition, 0.0) + weight
        elif holds:
            start += weight
    kept = tuple([term for term in merged.items() if term[1]])
    return Sum(start, kept) if kept else start


def as_sum(data: Data) -> Sum:
    assert isinstance(data, float | Sum)
    return data if isinstance(data, Sum) else Sum(data, ())


def scaled(data: Data, factor: float) -> float | Sum:
    whole = as_sum(data)
    return summed(whole.constant * factor, [(on, weight * factor) for on, weight in whole.terms])


def truth_value(condition: Condition, kind: Type = BOOL) -> Value:
    return Value(kind, settled([condition, FALSE]))


def truth(value: Value, span: Span) -> Condition:
    if value.type.kind in ("duration", "complex"):
        raise errors.no_cast(span, str(value.type), "bool")
    if isinstance(value.data, tuple):
        return value.data[0] if value.data[1:] == (FALSE,) else disjunction(value.data)
    return constant(bool(known(value.data)))


def real(value: Value, span: Span) -> float | Sum:
    data = value.data
    if isinstance(data, int | tuple):
        unit = math.ldexp(math.tau, -value.type.width) if value.type.kind == "angle" else 1.0
        try:
            if isinstance(data, int):
                return data * unit
            weights = [math.ldexp(unit, k) for k in range(len(data))]
        except OverflowError:
            raise errors.not_finite(span) from None
        weights[-1] *= -1
        return summed(0.0, list(zip(data, weights, strict=True)))
    if value.type.kind != "float" or isinstance(data, complex):
        raise errors.no_cast(span, str(value.type), "float")
    return data


def known_real(value: Value, span: Span) -> float:
    number = known(real(value, span)).real
    if not math.isfinite(number):
        raise errors.not_finite(span)
    return number


def whole(value: Value, span: Span) -> int:
    if value.type.kind not in ("int", "uint", "bit", "bool"):
        raise errors.wrong_kind(span, "a whole number", f"of type `{value.type}`")
    return int(known(value.data).real)


def cast(value: Value, to: Type, span: Span) -> Value:
    source, data = value.type, value.data
    if (source.kind == "duration") != (to.kind == "duration"):
        raise errors.no_cast(span, str(source), str(to))
    if to.kind == "duration" or to.kind == source.kind == "complex":
        return value
    if to.kind == "bool":
        return truth_value(truth(value, span))
    if to.kind == "complex":
        return Value(to, complex(known_real(value, span)))
    if to.kind == "float":
        return _float(real(value, span), value.error, to, span)
    if to.kind == "angle" and source.kind == "angle":
        return Value(to, _resized(data, source.width, to.width), value.error)
    if to.kind == "angle" and source.kind != "bit":
        turns = known_real(value, span) / math.tau % 1
        above, below = turns.as_integer_ratio()
        steps = _resized(above, below.bit_length() - 1, to.width)
        return Value(to, steps, value.error)
    if not isinstance(data, int | tuple):
        if to.kind == "bit":
            raise errors.no_cast(span, str(source), str(to))
        data = int(known_real(value, span))
    elif (source.kind == "angle" and to.kind != "bit") or (
        {source.kind, to.kind} <= {"bit", "angle"} and source.width != to.width
    ):
        raise errors.no_cast(span, str(source), str(to))
    return Value(to, wrapped(data, to.width, to.kind == "int"))


def _float(data: float | Sum, error: float, to: Type, span: Span) -> Value:
    form = {16: "e", 32: "f"}.get(to.width)
    if form and isinstance(data, float):
        try:
            (narrow,) = struct.unpack(form, struct.pack(form, data))
        except OverflowError:
            raise errors.not_finite(span) from None
        return Value(to, narrow, error + abs(narrow - data))
    return Value(to, data, error)


def _resized(steps: Data, width: int, to: int) -> int | Word:
    """An angle in another width: the nearest one, and at a tie the even one."""
    assert isinstance(steps, int | tuple)
    if to >= width:
        return settled((FALSE,) * (to - width) + word(steps))
    unit = 1 << (width - to)
    near, rest = divmod(int(known(steps).real), unit)
    return (near + (2 * rest + near % 2 > unit)) % (1 << to)
