"""Rewrite nested branches into single conditions on gates.

Assumes virtual wires and no loop. Guarantees that each branch is at the top level, has one arm,
and holds only gates; that each bit is written once; and that each wire begins with a reset.

An operation inside branches runs under a guard, the conjunction of their conditions. A guard is
computed on a spare qubit and measured. A guarded measurement copies its wire to a spare qubit if
the guard holds, and a guarded reset swaps it with one.
"""

from __future__ import annotations

from collections import ChainMap
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple, TypeAlias

from lambdarho_ir.circuit import (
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
from lambdarho_ir.resets import begin_wires, prune_resets


class _Test(NamedTuple):
    bit: Bit
    value: bool


@dataclass(slots=True)
class _Formula:
    """A sum of products that exclude each other. It is computed when it is first needed."""

    products: list[tuple[_Truth, _Truth]]
    origin: Origin
    result: _Test | None = None


_Truth: TypeAlias = _Test | _Formula
_Bits: TypeAlias = ChainMap[Bit, _Truth]
"""What each bit of the original holds at this point."""


def flatten(circuit: Circuit) -> Circuit:
    flat = _Flattener(circuit.wires)
    # Wires start in |0⟩, so the resets that only begin one need no guard.
    flat.block(prune_resets(circuit).body, None, bits := _Bits())
    outcome, readout, exhausted = (
        tuple([flat.computed(bits[bit]).bit for bit in results])
        for results in (circuit.outcome, circuit.readout, circuit.exhausted)
    )
    circuit = replace(circuit, outcome=outcome, readout=readout, exhausted=exhausted)
    resets = [op for op in walk(circuit.body) if isinstance(op, Reset)]
    circuit = replace(circuit, wires=flat.wires, bits=flat.bits, body=tuple(flat.ops))
    return begin_wires(circuit, {op.wire: op.origin for op in reversed(resets)})


class _Flattener:
    def __init__(self, wires: int) -> None:
        self.ops: list[Op] = []
        self.wires = wires
        self.bits = 0

    def block(self, block: Block, guard: _Truth | None, bits: _Bits) -> None:
        for are_gates, run in groupby(block, key=lambda op: isinstance(op, Gate)):
            if are_gates:
                self._guarded(guard, *run)
                continue
            for op in run:
                self._step(op, guard, bits)

    def computed(self, truth: _Truth) -> _Test:
        if isinstance(truth, _Test):
            return truth
        if truth.result is None:
            factors = [(self.computed(a), self.computed(b)) for a, b in truth.products]
            spare = self._spare()
            for one, other in factors:
                # HZH is X, while H twice, or Z alone, leaves a basis state as it is.
                for test, name in ((one, "h"), (other, "z"), (one, "h")):
                    self._guarded(test, Gate(name, (spare,), (), truth.origin))
            truth.result = self._measure(spare, truth.origin)
        return truth.result

    def _step(self, op: Op, guard: _Truth | None, bits: _Bits) -> None:
        match op:
            case Branch():
                self._branch(op, guard, bits)
            case Measure(wire, bit):
                if guard is not None:
                    copy = Gate("cx", (wire, wire := self._spare()), (), op.origin)
                    self._guarded(guard, copy)
                bits[bit] = self._measure(wire, op.origin)
            case Reset(wire) if guard is not None:
                self._guarded(guard, Gate("swap", (wire, self._spare()), (), op.origin))
            case _:
                assert isinstance(op, Reset), "loops have been unrolled"
                self.ops.append(op)

    def _branch(self, op: Branch, guard: _Truth | None, bits: _Bits) -> None:
        bit = self.computed(bits[op.bit]).bit
        arms = [(_Test(bit, value), bits.new_child()) for value in (False, True)]
        for (test, inner), block in zip(arms, (op.zero, op.one), strict=True):
            both = test if guard is None else _Formula([(guard, test)], op.origin)
            self.block(block, both, inner)
        for written in {b: None for _, inner in arms for b in inner.maps[0]}:
            known = [(test, inner[written]) for test, inner in arms if written in inner]
            bits[written] = known[0][1] if len(known) == 1 else _Formula(list(known), op.origin)

    def _guarded(self, guard: _Truth | None, *gates: Op) -> None:
        if guard is None:
            self.ops += gates
        else:
            test = self.computed(guard)
            self.ops.append(when(test.bit, test.value, gates, gates[0].origin))

    def _spare(self) -> Wire:
        self.wires += 1
        return Wire(self.wires - 1)

    def _measure(self, wire: Wire, origin: Origin) -> _Test:
        self.bits += 1
        self.ops.append(Measure(wire, Bit(self.bits - 1), origin))
        return _Test(Bit(self.bits - 1), True)
