"""Defer every measurement to the end.

Assumes a flat circuit on virtual wires, whose bits are written once and tested singly. Guarantees
gates only, and then the measurements of the result bits.

A measured value is recorded on a wire that is used as a control from then on, and is never an
output. Discarding that record destroys just the coherence that the measurement did.
"""

from dataclasses import replace

from lambdarho_ir.circuit import Bit, Branch, Circuit, Gate, Measure, Op, Reset, Wire, touched
from lambdarho_ir.synthesis.controlled import control_gate
from lambdarho_ir.synthesis.recipe import placed


def defer(circuit: Circuit) -> Circuit:
    needed_later = _needed_later(circuit)
    wires = circuit.wires
    current = [Wire(wire) for wire in range(wires)]
    records: dict[Bit, Wire] = {}
    ops: list[Op] = []
    for k, op in enumerate(circuit.body):
        match op:
            case Gate():
                ops += placed([op], current)
            case Reset(wire):
                current[wire], wires = Wire(wires), wires + 1
            case Measure(wire, bit) if k in needed_later:
                records[bit], wires = Wire(wires), wires + 1
                ops.append(Gate("cx", (current[wire], records[bit]), (), op.origin))
            case Measure(wire, bit):
                records[bit] = current[wire]
            case _:
                assert isinstance(op, Branch), "loops have been unrolled"
                negate = [Gate("x", (records[op.bit],), (), op.origin)] if op.zero else []
                ops += negate
                for gate in op.zero + op.one:
                    assert isinstance(gate, Gate), "the circuit is flat"
                    used = [records[op.bit], *(current[wire] for wire in gate.wires)]
                    recipe = control_gate(gate.name, gate.angles, 1, False)
                    ops += placed(recipe, used, gate.origin)
                ops += negate
    origins = {op.bit: op.origin for op in circuit.body if isinstance(op, Measure)}
    ops += (Measure(records[bit], bit, origins[bit]) for bit in circuit.results)
    outputs = tuple(current[wire] for wire in circuit.outputs)
    return replace(circuit, wires=wires, body=tuple(ops), outputs=outputs)


def _needed_later(circuit: Circuit) -> set[int]:
    """The measurements whose wire is used again, so that it cannot be its own record."""
    live, found = set(circuit.outputs), set()
    for k, op in reversed(list(enumerate(circuit.body))):
        if isinstance(op, Measure) and op.wire in live:
            found.add(k)
        if isinstance(op, Reset):
            live.discard(op.wire)
        else:
            live |= touched([op])
    return found
