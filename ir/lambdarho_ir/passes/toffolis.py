"""Cheaper gates for a Toffoli that a later one undoes.

Assumes any valid circuit. Guarantees the same channel with fewer CX and T gates, once all is
decomposed. Only `erase` adds anything but gates.

Each wire's value in the computational basis is followed as a sum of unknowns. If one Toffoli finds
the three values that another left, any phase that the first puts on them can be taken off by the
second. So both may be Margolus's gate, which has 3 CX and 4 T. That is right whatever lies between,
but is done only where the phase commutes with each gate there, so that a proof can follow it.

If the first also found its target in |0⟩, the second only clears a conjunction. Measuring that in
the X basis does so too, and leaves at worst a CZ on the controls to be undone (Gidney, 2018).
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeAlias

from lambdarho_ir.circuit import (
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Reset,
    Wire,
    touched,
    walk,
)
from lambdarho_ir.flow import is_tall
from lambdarho_ir.passes.commuting import axes_of

_Value: TypeAlias = frozenset[int]
"""The unknowns whose sum it is, modulo 2. Unknown 0 is the constant 1."""
_ZERO: _Value = frozenset()
_ONE: _Value = frozenset([0])
_MAX_TERMS = 256


def pair_toffolis(circuit: Circuit, *, erase: bool = True, everywhere: bool = True) -> Circuit:
    """Without `everywhere`, only those on a target in |0⟩. With none, the circuit comes back."""
    if sum(type(op) is Gate and op.name == "ccx" for op in walk(circuit.body)) < 2:
        return circuit
    pairing = _Pairing(circuit.bits, erase, everywhere)
    # A wire that has not been reset may yet be given a used qubit, which only erasing would mind.
    zeros = () if erase else set(range(circuit.wires)).difference(circuit.inputs)
    body = pairing.block(circuit.body, zeros)
    return replace(circuit, body=body, bits=pairing.bits) if pairing.found else circuit


class _Opening(NamedTuple):
    """A Toffoli that a later one may undo."""

    number: int
    place: int
    first: _Value
    """What its first control held."""


class _Values:
    def __init__(self, zeros: Iterable[int]) -> None:
        self.held = dict.fromkeys(zeros, _ZERO)
        self.phases: dict[int, int] = defaultdict(int)
        """For each wire, a bit for each Toffoli whose phase would now depend on that wire."""
        self.crossed = 0
        """A bit for each Toffoli whose phase has met a gate with which it may not commute."""
        self._unknowns = count(1)
        self._products: dict[Hashable, _Value] = {}

    def read(self, wire: Wire) -> _Value:
        """A |0⟩ that is read is data, so it counts as unknown: nothing is computed in advance."""
        if not self.held.get(wire):
            self.held[wire] = self._unknown()
        return self.held[wire]

    def product(self, a: _Value, b: _Value) -> _Value:
        return self._products.setdefault(frozenset([a, b]), self._unknown())

    def follow(self, op: Op) -> None:
        if isinstance(op, Reset):
            self.held[op.wire] = _ZERO
            self.cross(op.wire)
        elif isinstance(op, Gate) and op.name in ("x", "y"):
            self.put(op.wires[0], self.read(op.wires[0]) ^ _ONE)
        elif isinstance(op, Gate) and op.name in ("cx", "cy"):
            control, target = op.wires
            self.put(target, self.read(control) ^ self.read(target))
            self.phases[control] |= self.phases[target]
        elif is_tall([op]):
            self.held.clear()
        else:
            for lane, axis in axes_of(op).items():
                if axis != "z":
                    self.held.pop(lane, None)
                    self.cross(lane)

    def cross(self, wire: int) -> None:
        self.crossed |= self.phases.pop(wire, 0)

    def put(self, wire: Wire, value: _Value) -> None:
        self.held[wire] = value if len(value) <= _MAX_TERMS else self._unknown()

    def _unknown(self) -> _Value:
        return frozenset([next(self._unknowns)])


class _Pairing:
    def __init__(self, bits: int, erase: bool, everywhere: bool) -> None:
        self.bits, self.erase, self.everywhere, self.found = bits, erase, everywhere, False

    def block(self, block: Block, zeros: Iterable[int] = ()) -> Block:
        parts: list[Block] = []
        values = _Values(zeros)
        waiting: dict[Hashable, _Opening] = {}
        openings = count()
        for op in block:
            if not (isinstance(op, Gate) and op.name == "ccx"):
                parts.append((self._inside(op, values),))
                values.follow(op)
                continue
            a, b, target = op.wires
            first = values.read(a)
            product = values.product(first, values.read(b))
            before = _ZERO if values.held.get(target) == _ZERO else values.read(target)
            values.put(target, after := before ^ product)
            opening = waiting.pop((product, before), None)
            if opening and not values.crossed >> opening.number & 1:
                wires = (a, b, target) if first == opening.first else (b, a, target)
                self._pair(parts, opening.place, Gate("ccx", wires, (), op.origin), after == _ZERO)
                values.cross(target)
                continue
            values.cross(target)
            if self.everywhere or before == _ZERO:
                waiting[product, after] = opening = _Opening(next(openings), len(parts), first)
                for wire in op.wires:
                    values.phases[wire] |= 1 << opening.number
            parts.append((op,))
        return tuple([op for part in parts for op in part])

    def _pair(self, parts: list[Block], k: int, closing: Gate, clears: bool) -> None:
        (opening,), self.found = parts[k], True
        assert isinstance(opening, Gate)
        if clears and self.erase:
            parts[k] = (*_margolus(opening), _on_target("sdg", opening))
            parts.append(self._erased(closing))
        else:
            parts[k] = _margolus(opening)
            parts.append(_margolus(closing))

    def _inside(self, op: Op, values: _Values) -> Op:
        if isinstance(op, Branch):
            wires = () if is_tall([op]) else touched([op])
            zeros = [wire for wire in wires if values.held.get(wire) == _ZERO]
            arms = self.block(op.zero, zeros), self.block(op.one, zeros)
            return Branch(op.condition, *arms, op.origin)
        return replace(op, body=self.block(op.body)) if isinstance(op, Loop) else op

    def _erased(self, gate: Gate) -> Block:
        bit, target, origin = Bit(self.bits), gate.wires[2], gate.origin
        self.bits += 1
        repair = Branch(bit, (), (Gate("cz", gate.wires[:2], (), origin),), origin)
        return _on_target("h", gate), Measure(target, bit, origin), repair, Reset(target, origin)


def _on_target(name: str, gate: Gate) -> Gate:
    return Gate(name, gate.wires[2:], (), gate.origin)


def _margolus(gate: Gate) -> Block:
    """The Toffoli but for phases. It is its own inverse, and takes |110⟩ to i|111⟩."""
    h, t, tdg = (_on_target(name, gate) for name in ("h", "t", "tdg"))
    by_a, by_b = (Gate("cx", (wire, gate.wires[2]), (), gate.origin) for wire in gate.wires[:2])
    return h, t, by_b, tdg, by_a, t, by_b, tdg, h
