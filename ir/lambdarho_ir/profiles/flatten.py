"""Rewrite nested branches into single conditions on gates.

Assumes virtual wires and no loop. Guarantees that each branch is at the top level, has one arm,
and holds only gates; that each bit is written once; and that each wire begins with a reset.

An operation inside branches runs under a guard, the conjunction of their conditions. A guard is
assigned to a bit, which leaves work for `use_single_bits`. A guarded measurement copies its wire to
a spare qubit if the guard holds, and a guarded reset swaps it with one.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import TypeAlias

from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Measure,
    Op,
    Origin,
    Reset,
    Wire,
    walk,
    when,
)
from lambdarho_ir.conditions import (
    FALSE,
    TRUE,
    Condition,
    as_constant,
    bits_read,
    choice,
    conjunction,
    equals,
    is_atom,
    signed,
    size_of,
    substituted,
)
from lambdarho_ir.flow import Flow
from lambdarho_ir.records import dataclass
from lambdarho_ir.resets import begin_wires, prune_resets

_MAX_INLINE = 32


@dataclass(slots=True, eq=False)
class _Formula:
    """A function of other truths, which is computed when it is first needed."""

    function: Callable[..., Condition]
    operands: tuple[_Truth, ...]
    origin: Origin
    result: Condition | None = None


_Truth: TypeAlias = Condition | _Formula


def flatten(circuit: Circuit, *, expressions: bool = False) -> Circuit:
    """With `expressions`, a short guard is written out, and not assigned."""
    flat = _Flattener(circuit.wires, expressions)
    # Wires start in |0⟩, so the resets that only begin one need no guard.
    flat.block(prune_resets(circuit).body, TRUE)
    outcome, readout, exhausted = (
        tuple(map(flat.result, results))
        for results in (circuit.outcome, circuit.readout, circuit.exhausted)
    )
    circuit = replace(circuit, outcome=outcome, readout=readout, exhausted=exhausted)
    resets = [op for op in walk(circuit.body) if isinstance(op, Reset)]
    circuit = replace(circuit, wires=flat.wires, bits=len(flat.origins), body=tuple(flat.ops))
    return begin_wires(circuit, {op.wire: op.origin for op in reversed(resets)})


class _Flattener:
    def __init__(self, wires: int, expressions: bool) -> None:
        self.ops: list[Op] = []
        self.wires = wires
        self.origins: list[Origin] = []
        """That of each new bit."""
        self._expressions = expressions
        self._held = Flow[Bit, _Truth](lambda a, _: a, lambda old, _: old is None)
        """What each bit of the original holds at this point."""
        self._results: set[Bit] = set()

    def block(self, block: Block, guard: _Truth) -> None:
        for are_gates, run in groupby(block, key=lambda op: isinstance(op, Gate)):
            if are_gates:
                self._guarded(guard, *run)
                continue
            for op in run:
                self._step(op, guard)

    def result(self, bit: Bit) -> Bit:
        """A new bit that holds the last value of this one, and is no other result."""
        value = self._computed(truth := self._held.now[bit])
        if not isinstance(value, int) or value in self._results:
            at = truth.origin if isinstance(truth, _Formula) else self.origins[bits_read(value)[0]]
            value = self._assigned(value, at)
        self._results.add(value)
        return value

    def _computed(self, truth: _Truth) -> Condition:
        if not isinstance(truth, _Formula):
            return truth
        if truth.result is None:
            value = truth.function(*[self._computed(operand) for operand in truth.operands])
            inline = is_atom(value) or (self._expressions and size_of(value) <= _MAX_INLINE)
            truth.result = value if inline else self._assigned(value, truth.origin)
        return truth.result

    def _formula(self, condition: Condition, origin: Origin) -> _Formula:
        bits = bits_read(condition)

        def function(*values: Condition) -> Condition:
            return substituted(condition, dict(zip(bits, values, strict=True)).__getitem__)

        return _Formula(function, tuple([self._held.now.get(bit, FALSE) for bit in bits]), origin)

    def _step(self, op: Op, guard: _Truth) -> None:
        match op:
            case Branch():
                self._branch(op, guard)
            case Assign(bit, value):
                self._held.put(bit, self._formula(value, op.origin))
            case Measure(wire, bit):
                if guard is not TRUE:
                    copy = Gate("cx", (wire, wire := self._spare()), (), op.origin)
                    self._guarded(guard, copy)
                self._held.put(bit, new := self._new_bit(op.origin))
                self.ops.append(Measure(wire, new, op.origin))
            case Reset(wire) if guard is not TRUE:
                self._guarded(guard, Gate("swap", (wire, self._spare()), (), op.origin))
            case _:
                assert isinstance(op, Reset), "loops have been unrolled"
                self.ops.append(op)

    def _branch(self, op: Branch, guard: _Truth) -> None:
        formula = self._formula(op.condition, op.origin)
        once = not (op.zero and op.one) and all(isinstance(o, Gate) for o in op.zero + op.one)
        if guard is TRUE and (once or self._expressions):
            test = formula.function(*map(self._computed, formula.operands))
        else:
            test = self._computed(formula)

        def follow(arm: Block, value: bool) -> None:
            own = equals(test, value)
            both = _Formula(lambda outer: conjunction([outer, own]), (guard,), op.origin)
            self.block(arm, own if guard is TRUE else both)

        def join(zero: _Truth | None, one: _Truth | None) -> _Truth | None:
            if zero is None or one is None or zero is one:
                return one if zero is None else zero
            return _Formula(partial(choice, test), (zero, one), op.origin)

        self._held.across(op.zero, op.one, follow, join)

    def _guarded(self, guard: _Truth, *gates: Op) -> None:
        test = self._computed(guard)
        if (known := as_constant(test)) is None:
            self.ops.append(when(*signed(test), gates, gates[0].origin))
        elif known:
            self.ops += gates

    def _spare(self) -> Wire:
        self.wires += 1
        return Wire(self.wires - 1)

    def _new_bit(self, origin: Origin) -> Bit:
        self.origins.append(origin)
        return Bit(len(self.origins) - 1)

    def _assigned(self, value: Condition, origin: Origin) -> Bit:
        self.ops.append(Assign(bit := self._new_bit(origin), value, origin))
        return bit
