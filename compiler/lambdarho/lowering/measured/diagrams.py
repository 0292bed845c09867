"""Reduced ordered decision diagrams over signals, with numbers at their leaves.

The libraries that we know have only Boolean leaves, or need a C compiler.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.lowering import errors
from lambdarho.lowering.signals import Constant, Formula, Logic, Signal, in_order

Scalar: TypeAlias = int | float


@dataclass(frozen=True, slots=True, eq=False)
class Leaf:
    value: Scalar
    rank: float = math.inf


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """The ranks of the tests rise on each way down."""

    rank: float
    zero: "Diagram"
    one: "Diagram"


Diagram: TypeAlias = Leaf | Node


class Budget:
    """The work that is left for the value in hand."""

    def __init__(self, span: Span) -> None:
        self.renew(span)

    def renew(self, span: Span) -> None:
        self.span, self.left = span, limits.current().diagram

    def spend(self, amount: int = 1) -> None:
        self.left -= amount
        if self.left < 0:
            raise errors.too_large_a_diagram(self.span)


class Diagrams:
    """Makes diagrams, each once. Signals are ranked as they first come."""

    def __init__(self, logic: Logic, budget: Budget) -> None:
        self.logic, self.budget = logic, budget
        self._ranks: dict[Signal, int] = {}
        self._tests: dict[float, Signal] = {}
        self._leaves: dict[tuple[type, Scalar], Leaf] = {}
        self._nodes: dict[tuple[float, Diagram, Diagram], Node] = {}
        self._truths: dict[Signal, Diagram] = {}

    def leaf(self, value: Scalar) -> Leaf:
        return self._leaves.setdefault((type(value), value), Leaf(value))

    def _node(self, rank: float, zero: Diagram, one: Diagram) -> Diagram:
        if zero is one:
            return one
        return self._nodes.setdefault((rank, zero, one), Node(rank, zero, one))

    def _rank(self, signal: Signal) -> int:
        rank = self._ranks.setdefault(signal, len(self._ranks))
        self._tests[rank] = signal
        return rank

    def of_sum(self, start: int, terms: dict[Signal, int], modulus: int | None = None) -> Diagram:
        """A whole number plus a multiple of each signal, or the remainder of that."""

        def add(total: int, amount: int) -> int:
            return (total + amount) % modulus if modulus else total + amount

        steps = sorted((self._rank(signal), amount) for signal, amount in terms.items())
        layers = [{add(start, 0)}]
        for _, amount in steps:
            self.budget.spend(2 * len(layers[-1]))
            layers.append(layers[-1] | {add(total, amount) for total in layers[-1]})
        below: dict[int, Diagram] = {total: self.leaf(total) for total in layers.pop()}
        for rank, amount in reversed(steps):
            below = {t: self._node(rank, below[t], below[add(t, amount)]) for t in layers.pop()}
        return below[add(start, 0)]

    def apply(self, function: Callable[..., Scalar], *operands: Diagram) -> Diagram:
        made: dict[tuple[Diagram, ...], Diagram] = {}

        def combine(parts: tuple[Diagram, ...]) -> Diagram:
            if parts not in made:
                self.budget.spend(2)
                rank = min([part.rank for part in parts])
                if rank == math.inf:
                    values = [part.value for part in parts if isinstance(part, Leaf)]
                    made[parts] = self.leaf(function(*values))
                else:
                    zeros, ones = zip(*[_sides(part, rank) for part in parts], strict=True)
                    made[parts] = self._node(rank, combine(zeros), combine(ones))
            return made[parts]

        return combine(operands)

    def signal(self, diagram: Diagram) -> Signal:
        """Whether the diagram leads to anything but 0."""
        made: dict[Diagram, Signal] = {}
        for part in reversed(_from_the_top(diagram)):
            if isinstance(part, Leaf):
                made[part] = Constant(part.value != 0)
            else:
                test = self._tests[part.rank]
                made[part] = self.logic.choice(test, made[part.zero], made[part.one])
        return made[diagram]

    def cases(self, diagram: Diagram) -> list[tuple[Scalar, Signal]]:
        """Each value at a leaf, and whether the diagram leads there."""
        logic = self.logic
        ways: dict[Diagram, list[Signal]] = {diagram: [Constant.ONE]}
        found = []
        for part in _from_the_top(diagram):
            here = logic.any(ways.pop(part))
            if isinstance(part, Leaf):
                found.append((part.value, here))
                continue
            test = self._tests[part.rank]
            ways.setdefault(part.zero, []).append(logic.all([here, logic.negation(test)]))
            ways.setdefault(part.one, []).append(logic.all([here, test]))
        return found

    def can_hold(self, signal: Signal) -> bool:
        """Whether some values of the measured bits make the signal 1."""
        if isinstance(signal, Formula):
            for formula in in_order(signal, self._truths.__contains__):
                operands = [self._truth(operand) for operand in formula.operands]
                self._truths[formula] = self._connect(formula, operands)
        return self._truth(signal) is not self.leaf(0)

    def _truth(self, signal: Signal) -> Diagram:
        if isinstance(signal, Constant):
            return self.leaf(int(signal.value))
        return self._truths.get(signal) or self.of_sum(0, {signal: 1})

    def _connect(self, formula: Formula, operands: Sequence[Diagram]) -> Diagram:
        if formula.connective == "not":
            return self.apply(lambda value: 1 - value, operands[0])
        function = {"xor": int.__xor__, "and": int.__and__, "or": int.__or__}[formula.connective]
        result, *rest = sorted(operands, key=lambda operand: -operand.rank)
        for operand in rest:
            result = self.apply(function, operand, result)
        return result


def values_of(diagram: Diagram) -> list[Scalar]:
    return [part.value for part in _from_the_top(diagram) if isinstance(part, Leaf)]


def _sides(diagram: Diagram, rank: float) -> tuple[Diagram, Diagram]:
    if isinstance(diagram, Node) and diagram.rank == rank:
        return diagram.zero, diagram.one
    return diagram, diagram


def _from_the_top(diagram: Diagram) -> list[Diagram]:
    """Each part once, before those that it leads to."""
    found, seen = [diagram], {diagram}
    for part in found:
        for side in (part.zero, part.one) if isinstance(part, Node) else ():
            if side not in seen:
                seen.add(side)
                found.append(side)
    return sorted(found, key=lambda part: part.rank)
