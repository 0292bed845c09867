"""Strings of bits. A known one is worked out now; the lengths of others are left to typing."""

import operator
from collections.abc import Sequence
from functools import reduce
from typing import Literal

from lambdarho.base import limits
from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import measured_errors as errors
from lambdarho.calculi.rho.elaboration import numbers, quantities
from lambdarho.calculi.rho.elaboration.values import Bits, Item, Quantity, Range, Value, is_measured
from lambdarho.calculi.rho.terms import Reading

_BITWISE = {"xor": operator.xor, "and": operator.and_, "or": operator.or_}


def string_or_none(item: Item) -> Reading | None:
    """A number that can only be 0 or 1 counts as one bit."""
    match item.value:
        case Bits(reading):
            return reading
        case Quantity(reading, Range.BIT):
            return m.Truncate(reading, 1)
        case int(0 | 1 as bit) | float(0 | 1 as bit):
            return m.Constant(int(bit), 1)
        case _:
            return None


def as_string(item: Item) -> Reading:
    if (string := string_or_none(item)) is None:
        raise errors.not_a_string(item)
    return string


def as_condition(item: Item) -> Reading | bool:
    string = string_or_none(item)
    if string is None or (isinstance(string, m.Constant) and string.width != 1):
        raise errors.not_a_condition(item)
    return bool(string.value) if isinstance(string, m.Constant) else string


def pick(base: Item, items: Sequence[Item], span: Span) -> Bits:
    string = as_string(base)
    positions = tuple(numbers.as_whole(item, "a position", 0) for item in items)
    if not positions:
        return Bits(m.Constant(0, 0))
    if not isinstance(string, m.Constant):
        return Bits(m.Pick(span, string, positions))
    if max(positions) >= string.width:
        raise errors.no_such_bit(max(positions), string.width, span)
    digits = f"{string.value:0{string.width}b}"
    return Bits(m.Constant(int("".join(digits[k] for k in positions), 2), len(positions)))


def join(items: Sequence[Item], span: Span) -> Bits:
    parts = [part for part in map(as_string, items) if not _is_empty(part)]
    known = [part for part in parts if isinstance(part, m.Constant)]
    if len(known) < len(parts):
        return Bits(parts[0] if len(parts) == 1 else m.Join(tuple(parts)))
    width = _length(Item(sum(part.width for part in known), span))
    return Bits(m.Constant(reduce(lambda v, part: v << part.width | part.value, known, 0), width))


def bitwise(name: Literal["xor", "and", "or"], items: Sequence[Item], span: Span) -> Value:
    """A known number takes the length of the strings beside it."""
    strings = [as_string(item) for item in items if not numbers.is_number(item.value)]
    plain = [_natural(item) for item in items if numbers.is_number(item.value)]
    known = [string for string in strings if isinstance(string, m.Constant)]
    for string in known:
        if string.width != known[0].width:
            raise errors.lengths_differ(known[0].width, string.width, span)
    if len(known) < len(strings):
        if known and not known[0].width:
            raise errors.lengths_differ(0, None, span)
        return Bits(m.Bitwise(span, name, (*strings, *map(m.Number, plain))))
    value: int = reduce(_BITWISE[name], [*plain, *(string.value for string in known)])
    if known and max(plain, default=0) >> known[0].width:
        raise errors.number_too_long(max(plain), known[0].width, span)
    return Bits(m.Constant(value, known[0].width)) if known else value


def invert(items: Sequence[Item], span: Span) -> Bits:
    if isinstance(string := as_string(items[0]), m.Constant):
        return Bits(m.Constant(string.value ^ ((1 << string.width) - 1), string.width))
    return Bits(m.Bitwise(span, "not", (string,)))


def parity(items: Sequence[Item], span: Span) -> Bits:
    ones = weight(items, span)
    return Bits(m.Constant(ones % 2, 1) if isinstance(ones, int) else m.Parity(as_string(items[0])))


def weight(items: Sequence[Item], _: Span) -> Quantity | int:
    if numbers.is_number(items[0].value):
        return _natural(items[0]).bit_count()
    if isinstance(string := as_string(items[0]), m.Constant):
        return string.value.bit_count()
    return Quantity(m.Weight(string), Range.NATURAL)


def truncate(items: Sequence[Item], _: Span) -> Bits:
    """`bits(v, m)`"""
    number, width, what = items[0], _length(items[1]), "what `bits` writes out"
    if not is_measured(number.value):
        return Bits(m.Constant(numbers.as_whole(number, what) % (1 << width), width))
    reading = quantities.whole_reading(number, what)
    return Bits(m.Truncate(reading, width) if width else m.Constant(0, 0))


def select(condition: Reading, then: Item, otherwise: Item, span: Span) -> Bits | Quantity:
    """A choice at run time between two strings, or else between two numbers."""
    one, other = string_or_none(then), string_or_none(otherwise)
    is_string = isinstance(then.value, Bits), isinstance(otherwise.value, Bits)
    if not (one and other and any(is_string)) or Quantity in map(type, (then[0], otherwise[0])):
        first, second = quantities.as_quantity(then), quantities.as_quantity(otherwise)
        choice = m.Select(span, (condition, first.reading, second.reading))
        return Quantity(choice, max(first.range, second.range))
    if _is_empty(one) or _is_empty(other):
        if not (_is_empty(one) and _is_empty(other)):
            raise errors.lengths_differ(0, None, span)
        return Bits(one)
    if not is_string[0]:
        one = _as_long_as(other, then)
    if not is_string[1]:
        other = _as_long_as(one, otherwise)
    return Bits(m.Select(span, (condition, one, other)))


def _as_long_as(string: Reading, number: Item) -> Reading:
    zeros = m.Bitwise(number.span, "and", (string, m.Number(0)))
    return m.Bitwise(number.span, "or", (zeros, m.Number(_natural(number))))


def _is_empty(string: Reading) -> bool:
    return isinstance(string, m.Constant) and not string.width


def _natural(item: Item) -> int:
    return numbers.as_whole(item, "a number that stands for bits", 0)


def _length(item: Item) -> int:
    return numbers.as_whole(item, "a number of bits", 0, limits.current().width)
