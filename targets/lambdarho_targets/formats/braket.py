"""Amazon Braket's OpenQASM 3, which has its own gate names and no `stdgates.inc`."""

from collections.abc import Sequence
from dataclasses import replace

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Bit, Block, Branch, Circuit, Gate, Loop, Measure, Op, Reset, walk
from lambdarho_ir.printing import describe_interface, write_block
from lambdarho_targets.bits import with_bits_cleared, without_assignments
from lambdarho_targets.gate_sets import in_gates
from lambdarho_targets.qasm3 import NOTATION

NAMES = {name: name for name in "x y z h s t rx ry rz cy cz swap cswap".split()}
NAMES |= {"sdg": "si", "tdg": "ti", "sx": "v", "cx": "cnot", "ccx": "ccnot"}
NAMES |= {"p": "phaseshift", "cp": "cphaseshift"}
"""Braket's name for each gate of the table that it has."""


def to_braket(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The text of the circuit. Each comment is one line."""
    circuit = in_gates(without_assignments(circuit), NAMES)
    circuit = _with_measured_resets(with_bits_cleared(circuit))
    lines = ["OPENQASM 3.0;", *(f"// {line}" for line in (*comments, *describe_interface(circuit)))]
    lines.append(f"qubit[{circuit.wires}] q;")
    if circuit.bits:
        lines.append(f"bit[{circuit.bits}] c;")
    write_block(circuit.body, replace(NOTATION, gate=_gate), lines)
    return "\n".join(lines) + "\n"


def _gate(gate: Gate) -> str:
    call = format_call(NAMES[gate.name], gate.angles)
    return f"{call} {', '.join(f'q[{wire}]' for wire in gate.wires)};"


def _with_measured_resets(circuit: Circuit) -> Circuit:
    """Measure into a spare bit before each reset.

    Braket's simulator resets by adding the amplitudes of |1⟩ to those of |0⟩, which is right only
    for a qubit that is in one of the two.
    """
    if not any(isinstance(op, Reset) for op in walk(circuit.body)):
        return circuit
    return replace(circuit, bits=circuit.bits + 1, body=_measured(circuit.body, Bit(circuit.bits)))


def _measured(block: Block, spare: Bit) -> Block:
    ops: list[Op] = []
    for op in block:
        match op:
            case Reset(wire):
                last = ops[-1] if ops else None
                collapsed = isinstance(last, Measure) and last.wire == wire
                ops += [op] if collapsed else [Measure(wire, spare, op.origin), op]
            case Branch(test, zero, one):
                ops.append(Branch(test, _measured(zero, spare), _measured(one, spare), op.origin))
            case Loop(test, value, body):
                ops.append(Loop(test, value, _measured(body, spare), op.origin))
            case _:
                ops.append(op)
    return tuple(ops)
