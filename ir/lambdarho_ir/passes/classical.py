"""Treat measured qubits as the classical bits that they are.

Both passes assume any valid circuit, even one that writes a bit many times. `measure_early`
guarantees the same operations in another order. `use_measured_bits` guarantees the same
measurements on every path, and no new wire or bit; it adds conditions, so a flat circuit may not
stay flat.

A gate that such a qubit controls becomes a condition. A measurement also moves back past the
controlled phases before it, with which it commutes, so a measured Fourier transform becomes the
semiclassical one. It does not move past a CX, or every measured Bell pair would lose its gate.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Wire,
    branch,
    gated_wires,
    lanes_of,
    touched,
    walk,
    when,
    written,
)
from lambdarho_ir.flow import Flow, is_tall
from lambdarho_ir.gates import CONTROLLED, GATES

_DIAGONAL = {name for name, kind in GATES.items() if kind.diagonal}
_CONTROLLED_PHASES = {name for name in _DIAGONAL if GATES[name].controls}


class _Reading(NamedTuple):
    """One measurement's result. It is stale once the bit has been written again."""

    bit: Bit
    version: int


def measure_early(circuit: Circuit) -> Circuit:
    phases = any(type(op) is Gate and op.name in _CONTROLLED_PHASES for op in walk(circuit.body))
    measures = any(type(op) is Measure for op in walk(circuit.body))
    return replace(circuit, body=_hoisted(circuit.body)) if phases and measures else circuit


def use_measured_bits(circuit: Circuit) -> Circuit:
    return replace(circuit, body=_Rewriter().block(circuit.body))


def _hoisted(block: Block) -> Block:
    after: dict[int, list[Op]] = defaultdict(list)
    anchor: dict[int, int] = defaultdict(lambda: -1)
    barrier = -1
    crossed: set[Wire] = set()
    for k, op in enumerate(block):
        if isinstance(op, Gate) and op.name in _DIAGONAL:
            crossed.update(op.wires if len(op.wires) > 1 else ())
            after[k].append(op)
            continue
        if isinstance(op, Measure) and op.wire in crossed:
            k = max(anchor[op.wire], anchor[~op.bit], barrier)
        elif isinstance(op, Branch):
            op = Branch(op.condition, _hoisted(op.zero), _hoisted(op.one), op.origin)
        elif isinstance(op, Loop):
            op = replace(op, body=_hoisted(op.body))
        after[k].append(op)
        if not isinstance(op, Gate) and is_tall([op]):
            barrier, crossed = k, set()
            continue
        lanes = lanes_of(op)
        anchor.update(dict.fromkeys(lanes, k))
        crossed -= lanes
    return tuple([op for k in sorted(after) for op in after[k]])


class _Rewriter:
    def __init__(self) -> None:
        self.versions: Counter[Bit] = Counter()
        self.decided: dict[_Reading, bool] = {}
        """What the enclosing branches say."""
        self.known = Flow[Wire, tuple[_Reading, bool]](
            lambda a, b: a if a == b else None, lambda _, new: new is None
        )
        """The wires that are in the basis state of a reading, or with True in the opposite one."""

    def block(self, block: Block) -> Block:
        ops: list[Op] = []
        known = self.known.now
        for op in block:
            if isinstance(op, Gate):
                ops += [op] if known.keys().isdisjoint(op.wires) else self._gate(op)
            elif isinstance(op, Branch):
                ops += self._branch(op)
            elif isinstance(op, Loop):
                for wire in touched([op]):
                    self.known.put(wire, None)
                self.versions.update(written([op]))
                _, body = self.known.across((), op.body, lambda arm, _: self.block(arm))
                ops.append(replace(op, body=body))
            else:
                if isinstance(op, (Measure, Assign)):
                    self.versions[op.bit] += 1
                if isinstance(op, Measure):
                    self.known.put(op.wire, (self._reading(op.bit), False))
                elif not isinstance(op, Assign) and op.wire in known:
                    self.known.put(op.wire, None)
                ops.append(op)
        return tuple(ops)

    def _reading(self, bit: Bit) -> _Reading:
        return _Reading(bit, self.versions[bit])

    def _gate(self, gate: Gate) -> Block:
        kind, known = GATES[gate.name], self.known.now
        controls = gate.wires[: kind.controls]
        for wire in gate.wires if controls and kind.symmetric else controls:
            if wire in known and known[wire][0] == self._reading(known[wire][0].bit):
                reading, opposite = known[wire]
                name = CONTROLLED[kind.base or kind.name, kind.controls - 1]
                others = tuple(w for w in gate.wires if w != wire)
                rest = Gate(name, others, gate.angles, gate.origin)
                return self._branch(when(reading.bit, not opposite, (rest,), gate.origin))
        if gate.name in ("x", "y") and gate.wires[0] in known:
            reading, opposite = known[gate.wires[0]]
            self.known.put(gate.wires[0], (reading, not opposite))
        elif not kind.diagonal:
            for wire in gate.wires[len(controls) :]:
                self.known.put(wire, None)
        return (gate,)

    def _branch(self, op: Branch) -> Block:
        reading = self._reading(op.condition) if isinstance(op.condition, int) else None
        if reading is not None and reading in self.decided:
            return self.block(op.one if self.decided[reading] else op.zero)
        if (wires := gated_wires(op)) and self.known.now.keys().isdisjoint(wires):
            return (op,)

        def follow(arm: Block, value: bool) -> Block:
            if reading is None or not arm:
                return arm and self.block(arm)
            self.decided[reading] = value
            arm = self.block(arm)
            del self.decided[reading]
            return arm

        return branch(op.condition, *self.known.across(op.zero, op.one, follow), op.origin)
