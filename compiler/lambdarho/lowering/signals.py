"""Classical bits as lowering knows them, and their spelling as conditions of the IR.

A formula costs nothing until a branch or an outcome needs it. Formulas form a graph, and conditions
are trees, so a large part that is used twice is assigned to a bit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from enum import Enum
from typing import Literal, NamedTuple, TypeAlias

from lambdarho_ir import conditions
from lambdarho_ir.conditions import Bit, Condition
from lambdarho_ir.records import dataclass


class Constant(Enum):
    ZERO = 0
    ONE = 1


Connective: TypeAlias = Literal["not", "xor", "and", "or"]


@dataclass(frozen=True, slots=True, eq=False)
class Formula:
    """Only `Logic` makes these, and each once. No operand is a constant."""

    connective: Connective
    operands: tuple[Signal, ...]


Signal: TypeAlias = Bit | Constant | Formula
"""A classical bit: measured at run time, known now, or worked out from measured ones."""

# A parity takes in those among its operands that are no longer than this. To take in all would
# make a running parity quadratic.
_MERGED_PARITY = 64


class Logic:
    """Makes formulas, with constants folded."""

    def __init__(self) -> None:
        self._made: dict[tuple[Connective, frozenset[Signal]], Formula] = {}

    def negation(self, signal: Signal) -> Signal:
        if isinstance(signal, Constant):
            return Constant(1 - signal.value)
        if isinstance(signal, Formula) and signal.connective == "not":
            return signal.operands[0]
        return self._formula("not", (signal,))

    def parity(self, signals: Iterable[Signal]) -> Signal:
        odd: dict[Signal, None] = {}
        flipped = 0
        for signal in signals:
            if isinstance(signal, Constant):
                flipped ^= signal.value
                continue
            (inner,) = parts(signal, "not")
            flipped ^= inner is not signal
            terms = parts(inner, "xor")
            for term in terms if len(terms) <= _MERGED_PARITY else (inner,):
                if term in odd:
                    del odd[term]
                else:
                    odd[term] = None
        whole = self._joined("xor", tuple(odd), Constant.ZERO)
        return self.negation(whole) if flipped else whole

    def all(self, signals: Iterable[Signal]) -> Signal:
        return self._absorbing("and", signals, Constant.ONE, Constant.ZERO)

    def any(self, signals: Iterable[Signal]) -> Signal:
        return self._absorbing("or", signals, Constant.ZERO, Constant.ONE)

    def choice(self, test: Signal, zero: Signal, one: Signal) -> Signal:
        """`one` if the test holds, and otherwise `zero`."""
        if zero == one:
            return one
        if zero == self.negation(one):
            return self.parity([test, zero])
        fails = self.negation(test)
        if one is Constant.ONE:
            return self.any([test, zero])
        if zero is Constant.ONE:
            return self.any([fails, one])
        return self.any([self.all([test, one]), self.all([fails, zero])])

    def _absorbing(
        self, connective: Connective, signals: Iterable[Signal], unit: Constant, zero: Constant
    ) -> Signal:
        terms = dict.fromkeys(signal for signal in signals if signal is not unit)
        negated = [inner for term in terms if (inner := parts(term, "not")[0]) is not term]
        if zero in terms or not terms.keys().isdisjoint(negated):
            return zero
        return self._joined(connective, tuple(terms), unit)

    def _joined(self, connective: Connective, terms: tuple[Signal, ...], unit: Constant) -> Signal:
        if len(terms) < 2:
            return terms[0] if terms else unit
        return self._formula(connective, terms)

    def _formula(self, connective: Connective, operands: tuple[Signal, ...]) -> Formula:
        if (key := (connective, frozenset(operands))) not in self._made:
            self._made[key] = Formula(connective, operands)
        return self._made[key]


def parts(signal: Signal, connective: Connective) -> tuple[Signal, ...]:
    """The operands of a formula with this connective. Any other signal is its own one part."""
    is_such = isinstance(signal, Formula) and signal.connective == connective
    return signal.operands if isinstance(signal, Formula) and is_such else (signal,)


def in_order(root: Formula, known: Callable[[Formula], bool]) -> list[Formula]:
    """The root and the formulas in it, each after its operands, short of those that are known."""
    order: list[Formula] = []
    seen: set[Formula] = set()
    pending = [(root, False)]
    while pending:
        formula, ready = pending.pop()
        if ready:
            order.append(formula)
        elif formula not in seen and not known(formula):
            seen.add(formula)
            pending.append((formula, True))
            pending += [(o, False) for o in formula.operands if isinstance(o, Formula)]
    return order


class _Spelt(NamedTuple):
    condition: Condition
    size: int
    depth: int


# A formula gets a bit past these sizes, in bits read: if one condition has it twice, if an earlier
# one had it, and in any case. A parity gets one only for the first reason, since passes regroup it.
_SHARED, _REPEATED, _LONGEST = 4, 8, 256
_DEEPEST = 12

_SPELLINGS: dict[Connective, Callable[[list[Condition]], Condition]] = {
    "not": lambda operands: conditions.negation(operands[0]),
    "xor": conditions.parity,
    "and": conditions.conjunction,
    "or": conditions.disjunction,
}


class Speller:
    """Writes signals as conditions. A bit that it assigns serves to the end of that block."""

    def __init__(self, hold: Callable[[Condition], Bit]) -> None:
        self._hold = hold
        self._held: dict[Formula, Bit] = {}
        self._blocks: list[list[Formula]] = [[]]
        self._spelt_before: set[Formula] = set()
        self.reused: list[Bit] = []
        """Each use of an assigned bit so far."""

    def enter(self) -> None:
        self._blocks.append([])

    def leave(self) -> None:
        for formula in self._blocks.pop():
            del self._held[formula]

    def condition(self, signal: Signal) -> Condition:
        if not isinstance(signal, Formula):
            return signal if isinstance(signal, int) else conditions.constant(bool(signal.value))
        order = in_order(signal, self._held.__contains__)
        uses = Counter(operand for formula in order for operand in formula.operands)
        spelt: dict[Signal, _Spelt] = {}

        def spelling(operand: Signal) -> _Spelt:
            if isinstance(operand, int):
                return _Spelt(operand, 1, 0)
            assert isinstance(operand, Formula)
            if operand in spelt:
                return spelt[operand]
            self.reused.append(self._held[operand])
            return _Spelt(self._held[operand], 1, 0)

        for formula in order:
            inner = [spelling(operand) for operand in formula.operands]
            condition = _SPELLINGS[formula.connective]([part.condition for part in inner])
            size = sum(part.size for part in inner)
            depth = max(p.depth + (type(p.condition) is not type(condition)) for p in inner)
            if self._deserves_a_bit(formula, size, uses[formula]) or depth > _DEEPEST:
                self._held[formula] = self._hold(condition)
                self._blocks[-1].append(formula)
            else:
                spelt[formula] = _Spelt(condition, size, depth)
        self._spelt_before.update(order)
        return spelling(signal).condition

    def _deserves_a_bit(self, formula: Formula, size: int, uses: int) -> bool:
        if uses > 1:
            return size > _SHARED
        if formula.connective in ("xor", "not"):
            return False
        return size > (_REPEATED if formula in self._spelt_before else _LONGEST) and (
            uses > 0 or formula in self._spelt_before
        )
