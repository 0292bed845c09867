"""Evaluating expressions, as far as they are known before the circuit runs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import assert_never

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.openqasm import errors, operators
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.machine import Machine, Slot
from lambdarho.openqasm.places import (
    Bits,
    Digits,
    Qubits,
    Scope,
    Stride,
    Subscript,
    Thing,
    joined,
    part,
    picked,
    shape_of,
)
from lambdarho.openqasm.values import (
    BIT,
    BOOL,
    DURATION,
    FLOAT,
    UINT,
    Needed,
    Type,
    Value,
    cast,
    truth,
    truth_value,
    whole,
)
from lambdarho.openqasm.words import low_bits, settled
from lambdarho_ir.circuit import Assign, Wire, written
from lambdarho_ir.conditions import (
    FALSE,
    TRUE,
    Condition,
    as_constant,
    bits_read,
    conjunction,
    disjunction,
    equals,
)

_CASE_BITS = 12
"""The most bits whose values one statement is read for, case by case."""


class Evaluator(ABC):
    def __init__(self, version: int, subroutines: Mapping[str, s.Subroutine]) -> None:
        self.machine = Machine()
        self.version = version
        self.subroutines = subroutines
        self.in_angle = False
        """In version 2 an angle has only real numbers, and there `^` is a power."""
        self._expansions = 0

    @abstractmethod
    def call(self, node: s.Call, scope: Scope) -> Value | None:
        """Read the body of a subroutine in the place of its call."""

    def expand(self, span: Span) -> None:
        """Count a round of a loop, a call or a case."""
        self._expansions += 1
        if self._expansions > limits.current().expansion:
            raise errors.too_many_rounds(span)

    def by_cases(self, action: Callable[[], object], span: Span, depth: int = 0) -> None:
        """Do it. If it needs the value of a measured bit, branch on that and do it for each."""
        mark = self.machine.mark()
        try:
            action()
            return
        except Needed as needed:
            bit = needed.bit
        for op in reversed(mark.ops[mark.length :]):
            if isinstance(op, Assign) and op.bit == bit and bits_read(op.value):
                bit = bits_read(op.value)[0]
            elif bit in written([op]):
                raise errors.needed_too_early(span)
        if depth == _CASE_BITS or bit in mark.assumed:
            raise errors.too_many_cases(span, _CASE_BITS)
        self.machine.rewind(mark)
        self.expand(span)
        self.machine.branch(bit, lambda _: self.by_cases(action, span, depth + 1), span, True)

    def condition(self, node: s.Expression, scope: Scope) -> Condition:
        machine, mark = self.machine, self.machine.mark()
        try:
            return truth(self.value(node, scope), node.span)
        except Needed:
            machine.rewind(mark)
        slot = machine.slot(BOOL)
        self.test_where(TRUE, slot, node, scope)
        return truth(machine.get(slot), node.span)

    def test_where(self, where: Condition, slot: Slot, node: s.Expression, scope: Scope) -> None:
        """On the paths where the condition holds, put the truth of the expression in the slot."""

        def test() -> None:
            self.machine.put([slot], [cast(self.value(node, scope), BOOL, node.span)], node.span)

        def arm(side: bool) -> None:
            if side:
                self.by_cases(test, node.span)

        self.machine.branch(where, arm, node.span)

    def value(self, node: s.Expression, scope: Scope) -> Value:
        if isinstance(node, s.Literal):
            return node.value
        return self.load(self.thing(node, scope), node.span)

    def whole(self, node: s.Expression, scope: Scope) -> int:
        return whole(self.value(node, scope), node.span)

    def fixed(self, node: s.Expression, scope: Scope, what: str, most: int) -> int:
        """A size or a count, which may not depend on a measurement."""
        try:
            number = self.whole(node, scope)
        except Needed:
            raise errors.not_constant(node.span, what) from None
        if number > most:
            raise errors.too_wide(node.span, what)
        if number < 0 or (not number and what != "a register"):
            raise errors.out_of_range(node.span, f"the size of {what}", number, 1, most)
        return number

    def qubits(self, node: s.Expression, scope: Scope) -> Qubits:
        if index := s.plain_index(node):
            found = scope.get(index[0])
            if isinstance(found, Qubits) and not found.single and index[1] < len(found.wires):
                return Qubits((found.wires[index[1]],), True)
        if not isinstance(found := self.thing(node, scope), Qubits):
            raise errors.wrong_kind(node.span, "a qubit", "classical")
        return found

    def type(self, node: s.Declared, scope: Scope) -> Type:
        """For an array, the type of its members."""
        if node.size is None:
            return DURATION if node.kind == "stretch" else Type(node.kind)
        what = "a register" if node.kind in ("qubit", "bit") else "a number"
        return Type(node.kind, self.fixed(node.size, scope, what, limits.current().width))

    def load(self, thing: Thing, span: Span) -> Value:
        if isinstance(thing, Value):
            return thing
        if isinstance(thing, Slot):
            return self.machine.get(thing)
        if isinstance(thing, Bits):
            if thing.single:
                return self.machine.get(thing.slots[0])
            bits = [truth(self.machine.get(slot), span) for slot in thing.slots]
            return Value(Type("bit", len(bits)), settled([*bits, FALSE]))
        if isinstance(thing, Digits):
            return _digits(self.machine.get(thing.slot), list(thing.positions), span)
        found = "a qubit" if isinstance(thing, Qubits) else "an array"
        raise errors.wrong_kind(span, "a classical value", found)

    def thing(self, node: s.Expression, scope: Scope) -> Thing:
        match node:
            case s.Name(_, name):
                found = scope.get(name)
                assert found is not None, "the checker has seen every name"
                return found
            case s.Indexed(span, base, subscripts):
                whole_thing = self.thing(base, scope)
                by = [self.subscript(each, scope) for each in subscripts]
                if not isinstance(whole_thing, Value):
                    return part(whole_thing, by, span)
                if len(by) > 1:
                    raise errors.not_indexable(span)
                return _digits(whole_thing, by[0], span)
            case s.Literal(_, value):
                return value
            case s.Physical(_, number):
                return Qubits([number], True)
            case s.Unary(span, sign, operand):
                hold = partial(self.machine.hold, span=span)
                return operators.unary(sign, self.value(operand, scope), span, hold)
            case s.Binary(span, "++", left, right):
                return joined(self.thing(left, scope), self.thing(right, scope), span)
            case s.Binary(_, "&&" | "||"):
                return self.machine.shallow(self._logical(node, scope), node.span)
            case s.Binary():
                return self.machine.shallow(self._binary(node, scope), node.span)
            case s.Call():
                return self._call(node, scope)
            case s.Cast(span, kind, operand):
                if kind.shape:
                    raise errors.wrong_kind(kind.span, "a type that is no array", "an array")
                return cast(self.value(operand, scope), self.type(kind, scope), span)
            case s.Measured(span, operand):
                qubits = self.qubits(operand, scope)
                slots = [self.machine.slot(BIT) for _ in qubits.wires]
                for wire, slot in zip(qubits.wires, slots, strict=True):
                    self.machine.measure(Wire(wire), slot, span)
                return self.load(Bits(slots, qubits.single), span)
            case s.DurationOf():
                return Value(DURATION, math.nan)
            case _:
                assert_never(node)

    def subscript(self, node: s.Expression | s.Range | s.Listed, scope: Scope) -> Subscript:
        if isinstance(node, s.Listed):
            return [
                self.whole(each, scope) for each in node.members if not isinstance(each, s.Listed)
            ]
        if not isinstance(node, s.Range):
            return self.whole(node, scope)
        start, step, stop = (None if each is None else self.whole(each, scope) for each in node[1:])
        if step == 0:
            raise errors.no_step(node.span)
        return Stride(start, step or 1, stop)

    def _binary(self, node: s.Binary, scope: Scope) -> Value:
        span, sign = node.span, node.operator
        a, b = self.value(node.left, scope), self.value(node.right, scope)
        if self.version == 2 and self.in_angle and sign in ("/", "^"):
            a, sign = cast(a, FLOAT, span), "**" if sign == "^" else sign
        elif sign in ("==", "!=") and isinstance(node.left, s.Cast) and isinstance(b.data, int):
            # The specification writes `int[2](c) == 3`, where it means the pattern of the bits.
            pattern = a.type.kind == "int" and a.type.size and b.data.bit_length() == a.type.size
            b = cast(b, a.type, span) if pattern and b.data > 0 else b
        return operators.binary(sign, a, b, span, partial(self.machine.hold, span=span))

    def _logical(self, node: s.Binary, scope: Scope) -> Value:
        """The right side is read only on the paths where the left does not decide."""
        machine, span, going_on = self.machine, node.span, node.operator == "&&"
        left = truth(self.value(node.left, scope), node.left.span)
        if as_constant(left) is (not going_on):
            return truth_value(left)
        if as_constant(left) is not None or not self.calls(node.right):
            right = truth(self.value(node.right, scope), node.right.span)
            return truth_value((conjunction if going_on else disjunction)([left, right]))
        slot = machine.slot(BOOL)
        machine.put([slot], [Value(BOOL, int(not going_on))], span)
        self.test_where(equals(left, going_on), slot, node.right, scope)
        return machine.get(slot)

    def calls(self, node: object) -> bool:
        if isinstance(node, s.Call) and node.name in self.subroutines:
            return True
        if isinstance(node, Span | Value) or not isinstance(node, tuple):
            return False
        return any([self.calls(each) for each in node])

    def _call(self, node: s.Call, scope: Scope) -> Value:
        span, name, nodes = node
        if name in self.subroutines:
            if (result := self.call(node, scope)) is None:
                raise errors.wrong_kind(span, "a classical value", "a call that returns none")
            return result
        if name == "sizeof":
            if not (shape := shape_of(self.thing(nodes[0], scope))):
                raise errors.wrong_kind(nodes[0].span, "an array", "something else")
            axis = self.whole(nodes[1], scope) if nodes[1:] else 0
            return Value(UINT, picked(shape, axis, span)[0])
        match nodes:
            case [s.Binary(at, "/", s.Literal(_, above), s.Literal() as below)] if (
                name in operators.REAL_FUNCTIONS
            ):
                # The specification writes `arccos(3 / 5)`, and does not mean `arccos(0)`.
                nodes = (s.Binary(at, "/", s.Literal(at, cast(above, FLOAT, at)), below),)
        arguments = [self.value(each, scope) for each in nodes]
        return operators.function(name, arguments, span, partial(self.machine.hold, span=span))


def _digits(value: Value, by: Subscript, span: Span) -> Value:
    if not isinstance(value.data, int | tuple) or value.type == BOOL:
        raise errors.not_indexable(span)
    bits = picked(low_bits(value.data, value.type.width), by, span)
    return Value(Type("bit", len(bits)), settled([*bits, FALSE]))
