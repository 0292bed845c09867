"""Numbers that are a constant plus a multiple of each of some signals. The arithmetic is exact."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Generic, TypeAlias, TypeVar

from lambdarho.lowering.measured.diagrams import Budget
from lambdarho.lowering.signals import Constant, Logic, Signal, parts

Rational: TypeAlias = int | Fraction
_N = TypeVar("_N", bound=Rational, covariant=True)

# A comparison is a diagram, unless that has more nodes than this for each full adder it would take.
_NODES_PER_ADDER = 6


@dataclass(frozen=True, slots=True)
class Sum(Generic[_N]):
    """No signal is a constant, and no multiple is 0."""

    constant: _N
    terms: dict[Signal, _N]

    @property
    def least(self) -> Rational:
        return self.constant + sum(min(amount, 0) for amount in self.terms.values())

    @property
    def most(self) -> Rational:
        return self.constant + sum(max(amount, 0) for amount in self.terms.values())


def of_terms(terms: Iterable[tuple[Signal, Rational]]) -> Sum[Rational]:
    found: dict[Signal, Rational] = {}
    for signal, amount in terms:
        found[signal] = found.get(signal, 0) + amount
    found.pop(Constant.ZERO, None)
    constant = found.pop(Constant.ONE, 0)
    return Sum(constant, {signal: amount for signal, amount in found.items() if amount})


def of_string(string: Sequence[Signal]) -> Sum[Rational]:
    return of_terms((signal, 1 << len(string) - 1 - k) for k, signal in enumerate(string))


def _terms(total: Sum[Rational]) -> list[tuple[Signal, Rational]]:
    return [(Constant.ONE, total.constant), *total.terms.items()]


def combination(scaled: Iterable[tuple[Rational, Sum[Rational]]]) -> Sum[Rational]:
    return of_terms((s, factor * amount) for factor, total in scaled for s, amount in _terms(total))


def product(
    logic: Logic, budget: Budget, left: Sum[Rational], right: Sum[Rational]
) -> Sum[Rational]:
    """A product of two signals is their conjunction."""
    if not left.terms or not right.terms:
        factor, other = (right, left) if left.terms else (left, right)
        return combination([(factor.constant, other)])
    budget.spend(4 * len(left.terms) * len(right.terms))
    return of_terms(
        (logic.all([*parts(one, "and"), *parts(other, "and")]), a * b)
        for one, a in _terms(left)
        for other, b in _terms(right)
    )


def denominator(total: Sum[Rational]) -> int:
    return math.lcm(*(amount.denominator for _, amount in _terms(total)))


def whole(total: Sum[Rational], factor: int = 1) -> Sum[int]:
    """A multiple of the sum, with each part rounded."""
    terms = {signal: round(amount * factor) for signal, amount in total.terms.items()}
    return Sum(round(total.constant * factor), {s: amount for s, amount in terms.items() if amount})


def bits(logic: Logic, budget: Budget, total: Sum[int], width: int) -> tuple[Signal, ...]:
    """The sum modulo 2^width, by full adders that work from the lowest column up."""
    columns: list[deque[Signal]] = [deque() for _ in range(width + 1)]
    constant = total.constant + sum(min(amount, 0) for amount in total.terms.values())
    for signal, amount in [*total.terms.items(), (Constant.ONE, constant % (1 << width))]:
        term, rest = logic.negation(signal) if amount < 0 else signal, abs(amount) % (1 << width)
        while rest:
            columns[(rest & -rest).bit_length() - 1].append(term)
            rest &= rest - 1
    for column, carries in pairwise(columns):
        while len(column) > 1:
            budget.spend(4)
            one, other = column.popleft(), column.popleft()
            third = column.popleft() if column else Constant.ZERO
            differ = logic.parity([one, other])
            column.append(logic.parity([differ, third]))
            carry = logic.any([logic.all([one, other]), logic.all([differ, third])])
            if carry is not Constant.ZERO:
                carries.append(carry)
    return tuple(column[0] if column else Constant.ZERO for column in reversed(columns[:width]))


def is_zero(logic: Logic, budget: Budget, total: Sum[Rational]) -> Signal:
    scaled = whole(total, denominator(total))
    found = _within(logic, scaled, 0, 0)
    if found is None:
        width = int(max(scaled.most, -scaled.least)).bit_length()
        return logic.all(map(logic.negation, bits(logic, budget, scaled, width)))
    return found


def is_positive(logic: Logic, budget: Budget, total: Sum[Rational]) -> Signal:
    if not total.terms:
        return Constant(total.constant > 0)
    varying = Sum(0, total.terms)
    scale = denominator(varying)
    terms = whole(varying, scale).terms
    unit = math.gcd(*terms.values())
    # This is at least 0 just where the total is above 0.
    excess = Sum(
        math.ceil(Fraction(total.constant * scale, unit)) - 1,
        {signal: amount // unit for signal, amount in terms.items()},
    )
    found = _within(logic, excess, 0, int(excess.most))
    if found is None:
        width = int(max(excess.most, -excess.least)).bit_length() + 1
        return logic.negation(bits(logic, budget, excess, width)[0])
    return found


def _within(logic: Logic, total: Sum[int], low: int, high: int) -> Signal | None:
    """Whether the sum is in this range, by a diagram that tests the largest terms first.

    It stops wherever the other terms can make no difference. None if it would be large.
    """
    terms = sorted(total.terms.items(), key=lambda term: -abs(term[1]))
    falls = [*accumulate((min(amount, 0) for _, amount in reversed(terms)), initial=0)][::-1]
    rises = [*accumulate((max(amount, 0) for _, amount in reversed(terms)), initial=0)][::-1]

    def settled(k: int, so_far: int) -> Constant | None:
        least, most = so_far + falls[k], so_far + rises[k]
        if most < low or least > high:
            return Constant.ZERO
        return Constant.ONE if low <= least and most <= high else None

    layers, reached = [], {total.constant}
    room = _NODES_PER_ADDER * sum(amount.bit_count() for _, amount in terms)
    for k, (_, amount) in enumerate(terms):
        layers.append(layer := {so_far for so_far in reached if settled(k, so_far) is None})
        reached = layer | {so_far + amount for so_far in layer}
        if (room := room - len(layer)) < 0:
            return None
    below: dict[int, Signal] = {}
    for k, (signal, amount) in reversed(list(enumerate(terms))):
        below = {
            so_far: logic.choice(
                signal, *(settled(k + 1, n) or below[n] for n in (so_far, so_far + amount))
            )
            for so_far in layers[k]
        }
    return settled(0, total.constant) or below[total.constant]
