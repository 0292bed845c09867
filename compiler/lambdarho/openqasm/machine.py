"""The circuit that is being built, and what is known of each classical variable at its end.

A bit of a variable is either a constant, which costs nothing, or is in the variable's own bit of
the circuit. Where two paths join, the constants in which they differ are written out.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.openqasm import errors
from lambdarho.openqasm.values import BOOL, Sum, Type, Value, as_sum, summed
from lambdarho.openqasm.words import Word, low_bits, settled, wrapped
from lambdarho_ir.circuit import Assign, Branch, Loop, Measure, Op, Wire, written
from lambdarho_ir.conditions import (
    FALSE,
    Bit,
    Condition,
    Not,
    as_constant,
    bits_read,
    conjunction,
    constant,
    negation,
    signed,
    substituted,
)


@dataclass(slots=True, eq=False)
class Slot:
    """A variable, one bit of a register, or one member of an array."""

    type: Type
    value: Value
    born: int
    """Slots are numbered as they are made. One that is made on a path exists only there."""
    homes: dict[int, Bit] = field(default_factory=dict)


class Mark(NamedTuple):
    ops: list[Op]
    length: int
    changes: int
    slots: int
    assumed: dict[Bit, bool]
    spent: int


class Machine:
    def __init__(self) -> None:
        self.ops: list[Op] = []
        self.bits = 0
        self.assumed: dict[Bit, bool] = {}
        """The bits whose values are taken case by case, and their values in the present case."""
        self._slots = 0
        self._journal: list[tuple[Slot, Value]] = []
        self._frozen: set[Condition] = set()
        self._spent, self._most = 0, limits.current().circuit

    def emit(self, op: Op) -> None:
        self.ops.append(op)
        self._spent += 1
        if self._spent > self._most:
            raise errors.too_many_operations(op.origin)

    def bit(self) -> Bit:
        self.bits += 1
        return Bit(self.bits - 1)

    def home(self, slot: Slot, position: int = 0) -> Bit:
        if position not in slot.homes:
            slot.homes[position] = self.bit()
        return slot.homes[position]

    def slot(self, kind: Type, lasting: bool = False) -> Slot:
        """A new variable, which is 0. A lasting one is so even on a path that never declares it."""
        self._slots += 1
        zero = 0 if kind.discrete else 0j if kind.kind == "complex" else 0.0
        return Slot(kind, Value(kind, zero), 0 if lasting else self._slots)

    def get(self, slot: Slot) -> Value:
        value = slot.value
        if self.assumed and isinstance(value.data, tuple):
            return value._replace(data=settled(map(self._under_assumptions, value.data)))
        if self.assumed and isinstance(value.data, Sum):
            terms = [(self._under_assumptions(on), weight) for on, weight in value.data.terms]
            return value._replace(data=summed(value.data.constant, terms))
        return value

    def assume_zero(self, flag: Slot) -> None:
        if isinstance(flag.value.data, tuple):
            self.assumed[self.home(flag)] = False

    def _under_assumptions(self, condition: Condition) -> Condition:
        known = self.assumed
        return substituted(condition, lambda bit: constant(known[bit]) if bit in known else bit)

    def put(self, slots: Sequence[Slot], values: Sequence[Value], span: Span) -> None:
        """Give the slots these values of their types, all at one moment."""
        writes: list[tuple[Bit, Condition]] = []
        for slot, value in zip(slots, values, strict=True):
            if isinstance(value.data, tuple):
                bits = list(low_bits(value.data, slot.type.width))
                for k, bit in enumerate(bits):
                    if as_constant(bit) is None:
                        bits[k] = home = self.home(slot, k)
                        writes += [(home, bit)] if home != bit else []
                value = _with_bits(value, tuple(bits))
            elif isinstance(value.data, Sum):
                terms = [(self._freeze(on, span), weight) for on, weight in value.data.terms]
                value = value._replace(data=summed(value.data.constant, terms))
            self._set(slot, value)
        overwritten: set[Bit] = set()
        for k, (home, condition) in enumerate(writes):
            if not overwritten.isdisjoint(bits_read(condition)):
                writes[k] = home, self.copy(condition, span)
            overwritten.add(home)
        for home, condition in writes:
            self.assumed.pop(home, None)
            self.emit(Assign(home, condition, span))

    def measure(self, wire: Wire, slot: Slot, span: Span) -> None:
        home = self.home(slot)
        self.assumed.pop(home, None)
        self.emit(Measure(wire, home, span))
        self._set(slot, Value(slot.type, (home, FALSE)))

    def copy(self, condition: Condition, span: Span) -> Bit:
        self.emit(Assign(bit := self.bit(), condition, span))
        return bit

    def hold(self, condition: Condition, span: Span) -> Condition:
        simple = isinstance(signed(condition)[0], int) or as_constant(condition) is not None
        return condition if simple else self.copy(condition, span)

    def shallow(self, value: Value, span: Span) -> Value:
        """The value with its deep conditions put into bits, so that no tree grows without bound."""
        if not isinstance(value.data, tuple):
            return value
        deep = {bit: self.copy(bit, span) for bit in dict.fromkeys(value.data) if _deeper(bit)}
        return value._replace(data=tuple([deep.get(bit, bit) for bit in value.data]))

    def _freeze(self, condition: Condition, span: Span) -> Condition:
        """The condition's present value, in bits that nothing else writes."""
        if not self._frozen.issuperset(bits_read(condition)):
            self._frozen.add(condition := self.copy(condition, span))
        return condition

    def _set(self, slot: Slot, value: Value) -> None:
        self._journal.append((slot, slot.value))
        slot.value = value

    def spill(self, slot: Slot, span: Span | None) -> None:
        """Write out the constant bits of the slot."""
        homes = tuple([self.home(slot, k) for k in range(slot.type.width)])
        for home, bit in zip(homes, _bits(slot.value), strict=True):
            if home != bit:
                self.assumed.pop(home, None)
                self.emit(Assign(home, bit, span))
        self._set(slot, _with_bits(slot.value, homes))

    def mark(self) -> Mark:
        changes, assumed = len(self._journal), dict(self.assumed)
        return Mark(self.ops, len(self.ops), changes, self._slots, assumed, self._spent)

    def rewind(self, mark: Mark) -> None:
        """Forget all that has been read since the mark."""
        self._undo(mark)
        self.ops, self.assumed, self._spent = mark.ops, dict(mark.assumed), mark.spent
        del self.ops[mark.length :]

    def _undo(self, mark: Mark) -> dict[Slot, Value]:
        """Give the slots that are older than the mark their old values, and return the new."""
        changed: dict[Slot, Value] = {}
        while len(self._journal) > mark.changes:
            slot, old = self._journal.pop()
            if slot.born <= mark.slots:
                changed.setdefault(slot, slot.value)
                slot.value = old
        return changed

    def branch(
        self, condition: Condition, arm: Callable[[bool], object], span: Span, assume: bool = False
    ) -> None:
        """Read `arm` for each value that the condition may have, and join the paths."""
        if (value := as_constant(condition)) is not None:
            arm(value)
            return
        mark, blocks, changes, assumptions = self.mark(), [], [], []
        for side in (False, True):
            self.ops, self.assumed = [], dict(mark.assumed)
            if assume and isinstance(condition, int):
                self.assumed[condition] = side
            arm(side)
            blocks.append(self.ops)
            changes.append(self._undo(mark))
            assumptions.append(self.assumed)
        self.ops, self.assumed = mark.ops, dict(assumptions[0].items() & assumptions[1].items())
        for slot in changes[0] | changes[1]:
            zero, one = (changed.get(slot, slot.value) for changed in changes)
            joined = zero._replace(error=max(zero.error, one.error))
            if zero.data == one.data:
                self._set(slot, joined)
            elif slot.type.discrete:
                # A path that leaves the slot alone is given its constants before the branch.
                ends = [blocks[k] if slot in changes[k] else self.ops for k in (0, 1)]
                self._set(slot, _with_bits(joined, self._join_bits(slot, zero, one, ends, span)))
            elif slot.type.kind == "float":
                condition = self._freeze(condition, span)
                self._set(slot, joined._replace(data=_either(condition, zero, one)))
            elif slot.type.kind == "duration":
                self._set(slot, joined._replace(data=math.nan))
            else:
                raise errors.changes_at_run_time(span, slot.type.kind)
        if blocks[0] or blocks[1]:
            test, value = signed(condition)
            self.emit(Branch(test, tuple(blocks[not value]), tuple(blocks[value]), span))

    def _join_bits(
        self, slot: Slot, zero: Value, one: Value, ends: list[list[Op]], span: Span
    ) -> Word:
        bits = list(_bits(zero))
        for k, pair in enumerate(zip(_bits(zero), _bits(one), strict=True)):
            if pair[0] != pair[1]:
                bits[k] = home = self.home(slot, k)
                self.assumed.pop(home, None)
                for end, bit in zip(ends, pair, strict=True):
                    end += [Assign(home, bit, span)] if bit != home else []
        return tuple(bits)

    def loop(self, test: Callable[[], Condition], body: Callable[[], object], span: Span) -> None:
        """A loop that ends at run time. It is read again until it changes no further variable."""
        mark, carried = self.mark(), dict[Slot, None]()
        while True:
            self.assumed = {}
            before = test()
            # What the first test was made from may be written out or overwritten below.
            flag = self.slot(BOOL)
            self.emit(Assign(self.home(flag), before, span))
            position = len(self.ops) - 1
            for slot in carried:
                self.spill(slot, span)
            entry, self.ops = self.mark(), []
            on_entry = test()
            pure = not self.ops
            self.rewind(entry)
            self.ops = []
            body()
            again = test()
            direct = (
                pure and again == on_entry and not written(self.ops).isdisjoint(bits_read(again))
            )
            if not direct:
                self.emit(Assign(self.home(flag), again, span))
            for slot in carried:
                self.spill(slot, span)
            inside, changed = tuple(self.ops), self._undo(entry)
            new = [slot for slot in changed if slot not in carried and _moved(slot, changed[slot])]
            if not new:
                break
            for slot in new:
                if not slot.type.discrete:
                    raise errors.changes_at_run_time(span, slot.type.kind)
                carried[slot] = None
            self.rewind(mark)
        self.ops = mark.ops
        if direct:
            del self.ops[position]
        self.emit(Loop(*signed(again if direct else self.home(flag)), inside, span))
        lost = written(self.ops[mark.length :])
        self.assumed = {bit: value for bit, value in mark.assumed.items() if bit not in lost}


def _deeper(condition: Condition, than: int = 6) -> bool:
    inner = signed(condition)[0]
    if isinstance(inner, int | Not):
        return False
    return not than or any([_deeper(operand, than - 1) for operand in inner.operands])


def _moved(slot: Slot, value: Value) -> bool:
    return value.data != slot.value.data and slot.type.kind != "duration"


def _bits(value: Value) -> Word:
    assert isinstance(value.data, int | tuple)
    return low_bits(value.data, value.type.width)


def _with_bits(value: Value, bits: Word) -> Value:
    return Value(value.type, wrapped(bits, len(bits), value.type.kind == "int"), value.error)


def _either(condition: Condition, zero: Value, one: Value) -> float | Sum:
    sums = as_sum(zero.data), as_sum(one.data)
    shared = set(sums[0].terms) & set(sums[1].terms)
    terms = [term for term in sums[0].terms if term in shared]
    for side, each in zip((negation(condition), condition), sums, strict=True):
        terms.append((side, each.constant))
        terms += [(conjunction([side, t[0]]), t[1]) for t in each.terms if t not in shared]
    return summed(0.0, terms)
