"""Measured values as networks of Boolean gates, by the methods of a school book."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.density import formulas
from lambdarho.density.store import Bits, Formula, digits
from lambdarho.verification.recording import errors
from lambdarho_ir import conditions as c
from lambdarho_ir.conditions import Bit, Condition

_TABLE_BITS = 12
_GATES = {"xor": c.parity, "and": c.conjunction, "or": c.disjunction}


def condition(handle: int) -> Condition:
    return Bit(handle - 2) if handle > 1 else c.constant(bool(handle))


def spell(bits: Bits, value: int) -> Condition:
    """Whether the bits write this number."""
    if value >> len(bits):
        return c.FALSE
    pairs = zip(bits, digits(value, len(bits)), strict=True)
    return c.conjunction([c.equals(condition(bit), bool(digit)) for bit, digit in pairs])


class Word(NamedTuple):
    """A whole number between two bounds, in two's complement with the lowest bit first."""

    bits: Bits
    low: int
    high: int

    def cut(self, width: int) -> Bits:
        return (self.bits + self.bits[-1:] * width)[:width]


Affine = dict[int, float]
"""The coefficient of each bit. That of the handle 1 is the constant."""


class Arithmetic:
    def __init__(self, name: Callable[[Condition], int], span: Span) -> None:
        self.name = name
        """Gives a handle that holds a condition's value."""
        self.span = span

    def reduced(self, formula: Formula) -> Formula:
        """With a leaf for each string in it that always has a value."""
        return formulas.reduced(formula, self._string)

    def bits(self, string: Formula) -> Bits:
        if isinstance(leaf := self.reduced(string), m.Leaf):
            return leaf.name
        return self._tabulated(*self.table(string, leaf))

    def table(self, formula: Formula, reduced: Formula) -> tuple[formulas.Function, list[float]]:
        """The value for each value of some bits.

        The bits of a reduced formula are fewer, but only some of their values can occur.
        """
        for version in (reduced, formulas.reduced(formula, lambda _: None)):
            if (values := self._values(function := formulas.Function(version))) is not None:
                return function, values
        raise errors.no_value(self.span)

    def _string(self, node: Formula) -> Bits | None:
        strings = formulas.leaves_only(m.operands(node)) or []
        columns = [list(map(condition, column)) for column in zip(*strings, strict=False)]
        match node:
            case m.Parity() if strings:
                return (self.name(c.parity(map(condition, strings[0]))),)
            case m.Bitwise(operator="not") if strings:
                return tuple([self.name(c.negation(bit)) for (bit,) in columns])
            case m.Bitwise() if strings:
                return tuple([self.name(_GATES[node.operator](column)) for column in columns])
            case m.Select() if strings:
                return self._select(strings[0][0], strings[2], strings[1])
            case m.Truncate() if word := self.word(node.operand):
                return word.cut(node.width)[::-1]
            case m.Compare(operands=(m.Unsigned(m.Leaf(bits)), m.Number(int(value)))) if (
                node.sign in ("==", "!=") and value >= 0
            ):
                return (self.name(c.equals(spell(bits, value), node.sign == "==")),)
            case m.Compare() if (a := self.word(node.operands[0])) and (
                b := self.word(node.operands[1])
            ):
                gap = self._add(a, self._multiply(b, _constant(-1)))
                less, unequal = condition(gap.bits[-1]), c.disjunction(map(condition, gap.bits))
                orders = {
                    -1: less,
                    0: c.negation(unequal),
                    1: c.conjunction([c.negation(less), unequal]),
                }
                holds = formulas.SIGNS[node.sign]
                return (self.name(c.disjunction([v for k, v in orders.items() if holds(k, 0)])),)
        function = formulas.Function(node)
        values = self._values(function)
        return None if values is None else self._tabulated(function, values)

    def _tabulated(self, function: formulas.Function, values: Sequence[float]) -> Bits:
        rows = [digits(int(value), function.width) for value in values]
        return tuple([self._look_up(function.bits, column) for column in zip(*rows, strict=True)])

    def _values(self, function: formulas.Function) -> list[float] | None:
        if len(function.bits) > _TABLE_BITS:
            raise errors.too_wide_a_table(len(function.bits), self.span)
        values = []
        for bits in product((0, 1), repeat=len(function.bits)):
            if isinstance(value := function(bits), formulas.Undefined):
                return None
            values.append(value)
        return values

    def _look_up(self, bits: Bits, column: Bits) -> int:
        for bit in reversed(bits):
            pairs = list(zip(column[::2], column[1::2], strict=True))
            made = {pair: self._select(bit, pair[:1], pair[1:])[0] for pair in dict.fromkeys(pairs)}
            column = tuple([made[pair] for pair in pairs])
        return column[0]

    def _select(self, test: int, zero: Bits, one: Bits) -> Bits:
        pairs = zip(map(condition, zero), map(condition, one), strict=True)
        return tuple([self.name(c.choice(condition(test), *pair)) for pair in pairs])

    def word(self, number: Formula) -> Word | None:
        """Of a reduced number, if it is made of whole numbers by sums, products and lookups."""
        found: dict[Formula, Word] = {}
        for node in m.in_order(number):
            parts = [found[part] for part in m.operands(node) if part in found]
            match node:
                case m.Leaf():
                    pass
                case m.Number(int(value)):
                    found[node] = _constant(value)
                case m.Unsigned(m.Leaf(bits)):
                    found[node] = _unsigned(bits)
                case m.Weight(m.Leaf(bits)):
                    found[node] = reduce(self._add, [_unsigned((bit,)) for bit in bits])
                case m.Arithmetic(operator="+"):
                    found[node] = reduce(self._add, parts)
                case m.Arithmetic(operator="*"):
                    found[node] = reduce(self._multiply, parts)
                case m.Arithmetic(operator="mod") if 0 < parts[1].low == parts[1].high:
                    found[node] = self._remainder(parts[0], parts[1].low)
                case m.Select(operands=(m.Leaf((test,)), _, _)):
                    one, zero = parts
                    width = max(len(one.bits), len(zero.bits))
                    bits = self._select(test, zero.cut(width), one.cut(width))
                    found[node] = Word(bits, min(one.low, zero.low), max(one.high, zero.high))
                case _:
                    return None
        return found[number]

    def _add(self, a: Word, b: Word) -> Word:
        low, high = a.low + b.low, a.high + b.high
        width = _width(low, high)
        return _word(self._ripple(a.cut(width), b.cut(width)), low, high)

    def _multiply(self, a: Word, b: Word) -> Word:
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        width = _width(min(corners), max(corners))
        total = zeros = (0,) * width
        for shift, bit in enumerate(b.cut(width)):
            if bit:
                shifted = (zeros[:shift] + a.cut(width))[:width]
                total = self._ripple(total, self._select(bit, zeros, shifted))
        return _word(total, min(corners), max(corners))

    def _remainder(self, a: Word, divisor: int) -> Word:
        """By long division, once a multiple of the divisor has made the number positive."""
        if a.low < 0:
            a = self._add(a, _constant(-a.low * divisor))
        rest = _constant(0)
        for bit in reversed(a.bits):
            doubled = Word((bit, *rest.bits), 0, 2 * divisor - 1)
            less, width = self._add(doubled, _constant(-divisor)), _width(0, divisor - 1)
            bits = self._select(less.bits[-1], less.cut(width), doubled.cut(width))
            rest = _word(bits, 0, divisor - 1)
        return rest

    def _ripple(self, a: Bits, b: Bits) -> Bits:
        total, carry = [], c.FALSE
        for x, y in zip(map(condition, a), map(condition, b), strict=True):
            total.append(self.name(c.parity([x, y, carry])))
            pairs = ((x, y), (x, carry), (y, carry))
            carry = condition(self.name(c.disjunction(map(c.conjunction, pairs))))
        return tuple(total)

    def affine(self, number: Formula) -> Affine | None:
        """A reduced number as a sum over bits: its own, or else those of its value if whole."""
        if (direct := _affine(number)) is not None:
            return direct
        if (word := self.word(number)) is None:
            return None
        top = len(word.bits) - 1
        return _sum([{bit: -(1 << k) if k == top else 1 << k} for k, bit in enumerate(word.bits)])


def _affine(number: Formula) -> Affine | None:
    found: dict[Formula, Affine] = {}
    for node in m.in_order(number):
        parts = [found[part] for part in m.operands(node) if part in found]
        varying = [part for part in parts if part.keys() - {1}]
        fixed = [part.get(1, 0) for part in parts if not part.keys() - {1}]
        match node:
            case m.Leaf():
                pass
            case m.Number(value):
                found[node] = {1: value}
            case m.Unsigned(m.Leaf(bits)):
                found[node] = _sum([{bit: 1 << k} for k, bit in enumerate(reversed(bits))])
            case m.Weight(m.Leaf(bits)):
                found[node] = _sum([{bit: 1} for bit in bits])
            case m.Arithmetic(operator="+"):
                found[node] = _sum(parts)
            case m.Arithmetic(operator="*") if len(varying) < 2:
                scaled = varying[0] if varying else {1: 1}
                found[node] = {b: reduce(lambda x, y: x * y, fixed, v) for b, v in scaled.items()}
            case m.Arithmetic(operator="/") if parts[1].keys() == {1} and parts[1][1]:
                found[node] = {bit: value / parts[1][1] for bit, value in parts[0].items()}
            case m.Select(operands=(m.Leaf((test,)), _, _)) if not varying:
                found[node] = _sum([{1: fixed[1]}, {test: fixed[0] - fixed[1]}])
            case _:
                return None
    return found[number]


def _sum(parts: Sequence[Affine]) -> Affine:
    total: Affine = {}
    for part in parts:
        for bit, value in part.items():
            total[bit] = total.get(bit, 0) + value
    return {bit: value for bit, value in total.items() if bit and value}


def _width(low: int, high: int) -> int:
    return max(low.bit_length(), high.bit_length()) + 1


def _word(bits: Bits, low: int, high: int) -> Word:
    return Word((*bits[:-1], 0) if low >= 0 else bits, low, high)


def _constant(value: int) -> Word:
    return Word(digits(value, _width(value, value))[::-1], value, value)


def _unsigned(bits: Bits) -> Word:
    return Word((*bits[::-1], 0), 0, (1 << len(bits)) - 1)
