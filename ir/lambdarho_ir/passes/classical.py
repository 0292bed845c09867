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
    lanes_of,
    touched,
    walk,
    when,
    written,
)
from lambdarho_ir.gates import CONTROLLED, GATES

_DIAGONAL = {name for name, kind in GATES.items() if kind.diagonal}
_CONTROLLED_PHASES = {name for name in _DIAGONAL if GATES[name].controls}


class _Reading(NamedTuple):
    """One measurement's result. It is stale once the bit has been written again."""

    bit: Bit
    version: int


_Known = dict[Wire, tuple[_Reading, bool]]
"""The wires that are in the basis state of a reading, or with True in the opposite one."""


def measure_early(circuit: Circuit) -> Circuit:
    phases = any(type(op) is Gate and op.name in _CONTROLLED_PHASES for op in walk(circuit.body))
    measures = any(type(op) is Measure for op in walk(circuit.body))
    return replace(circuit, body=_hoisted(circuit.body)) if phases and measures else circuit


def use_measured_bits(circuit: Circuit) -> Circuit:
    return replace(circuit, body=_Rewriter().block(circuit.body, {}))


def _hoisted(block: Block) -> Block:
    after: dict[int, list[Op]] = defaultdict(list)
    anchor: dict[int, int] = defaultdict(lambda: -1)
    crossed: set[Wire] = set()
    for k, op in enumerate(block):
        if isinstance(op, Gate) and op.name in _DIAGONAL:
            crossed.update(op.wires if len(op.wires) > 1 else ())
            after[k].append(op)
            continue
        if isinstance(op, Measure) and op.wire in crossed:
            k = max(anchor[op.wire], anchor[~op.bit])
        elif isinstance(op, Branch):
            op = Branch(op.bit, _hoisted(op.zero), _hoisted(op.one), op.origin)
        elif isinstance(op, Loop):
            op = replace(op, body=_hoisted(op.body))
        after[k].append(op)
        lanes = lanes_of(op)
        anchor.update(dict.fromkeys(lanes, k))
        crossed -= lanes
    return tuple([op for k in sorted(after) for op in after[k]])


class _Rewriter:
    def __init__(self) -> None:
        self.versions: Counter[Bit] = Counter()
        self.decided: dict[_Reading, bool] = {}
        """What the enclosing branches say."""

    def block(self, block: Block, known: _Known) -> Block:
        ops: list[Op] = []
        for op in block:
            if isinstance(op, Gate):
                ops += self._gate(op, known) if known else [op]
            elif isinstance(op, Branch):
                ops += self._branch(op, known)
            elif isinstance(op, Loop):
                for wire in touched([op]):
                    known.pop(wire, None)
                self.versions.update(written([op]))
                ops.append(replace(op, body=self.block(op.body, {})))
            else:
                known.pop(op.wire, None)
                if isinstance(op, Measure):
                    self.versions[op.bit] += 1
                    known[op.wire] = self._reading(op.bit), False
                ops.append(op)
        return tuple(ops)

    def _reading(self, bit: Bit) -> _Reading:
        return _Reading(bit, self.versions[bit])

    def _gate(self, gate: Gate, known: _Known) -> Block:
        kind = GATES[gate.name]
        controls = gate.wires[: kind.controls]
        for wire in gate.wires if controls and kind.symmetric else controls:
            if wire in known and known[wire][0] == self._reading(known[wire][0].bit):
                reading, opposite = known[wire]
                name = CONTROLLED[kind.base or kind.name, kind.controls - 1]
                others = tuple(w for w in gate.wires if w != wire)
                rest = Gate(name, others, gate.angles, gate.origin)
                return self._branch(when(reading.bit, not opposite, (rest,), gate.origin), known)
        if gate.name in ("x", "y") and gate.wires[0] in known:
            reading, opposite = known[gate.wires[0]]
            known[gate.wires[0]] = reading, not opposite
        elif not kind.diagonal:
            for wire in gate.wires[len(controls) :]:
                known.pop(wire, None)
        return (gate,)

    def _branch(self, op: Branch, known: _Known) -> Block:
        reading = self._reading(op.bit)
        if reading in self.decided:
            return self.block(op.one if self.decided[reading] else op.zero, known)
        before = {wire: known.pop(wire) for wire in touched([op]) if wire in known}
        arms, afterwards = [], []
        for value, arm in ((False, op.zero), (True, op.one)):
            self.decided[reading] = value
            afterwards.append(dict(before))
            arms.append(self.block(arm, afterwards[-1]))
        del self.decided[reading]
        known.update(afterwards[0].items() & afterwards[1].items())
        return branch(op.bit, arms[0], arms[1], op.origin)
