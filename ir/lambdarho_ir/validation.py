"""What makes a circuit well formed."""

import math
from collections.abc import Sequence

from lambdarho_ir.circuit import (
    Bit,
    Block,
    Branch,
    Circuit,
    CircuitFault,
    Gate,
    Loop,
    Measure,
    bits_of,
    walk,
    wires_of,
    written,
)
from lambdarho_ir.gates import GATES


def validate(circuit: Circuit) -> None:
    """Raise `CircuitFault` at the first rule that the circuit breaks."""
    _distinct_below(circuit.inputs, circuit.wires, "inputs")
    _distinct_below(circuit.outputs, circuit.wires, "outputs")
    _distinct_below(circuit.results, circuit.bits, "result bits")
    for op in walk(circuit.body):
        _distinct_below(wires_of(op), circuit.wires, "wires")
        if isinstance(op, Gate):
            _check_gate(op)
            continue
        _distinct_below(bits_of(op), circuit.bits, "bits")
        if isinstance(op, Branch) and not (op.zero or op.one):
            raise CircuitFault(f"the branch on bit {op.bit} is empty")
        if isinstance(op, Loop) and op.bit not in written(op.body):
            raise CircuitFault(f"the loop on bit {op.bit} never writes that bit")
    known: set[Bit] = set()
    _check_reads(circuit.body, known)
    if unwritten := set(circuit.results) - known:
        raise CircuitFault(f"result bit {min(unwritten)} is never written")


def _distinct_below(indices: Sequence[int], bound: int, what: str) -> None:
    for index in indices:
        if not 0 <= index < bound:
            raise CircuitFault(f"{what} {list(indices)} are out of range: there are {bound}")
    if len(indices) > 1 and len(set(indices)) < len(indices):
        raise CircuitFault(f"{what} {list(indices)} are not distinct")


def _check_gate(gate: Gate) -> None:
    kind = GATES.get(gate.name)
    if kind is None:
        raise CircuitFault(f"unknown gate {gate.name!r}")
    if (len(gate.wires), len(gate.angles)) != (kind.qubits, kind.angles):
        raise CircuitFault(f"{gate.name} takes {kind.qubits} wires and {kind.angles} angles")
    if not all(map(math.isfinite, gate.angles)):
        raise CircuitFault(f"{gate.name} has an angle that is not finite")


def _check_reads(block: Block, known: set[Bit]) -> list[Bit]:
    """Check that some path writes each bit before it is read. Return the bits newly written.

    To ask that every path writes it would refuse right circuits. A bit from one arm is read later
    under a second test of that arm's condition, or where its value makes no difference.
    """
    new: list[Bit] = []
    for op in block:
        if isinstance(op, Gate):
            continue
        if isinstance(op, Branch | Loop) and op.bit not in known:
            raise CircuitFault(f"bit {op.bit} is read before it is written")
        if isinstance(op, Measure) and op.bit not in known:
            new.append(op.bit)
            known.add(op.bit)
        elif isinstance(op, Loop):
            new += _check_reads(op.body, known)
        elif isinstance(op, Branch):
            by_zero = _check_reads(op.zero, known)
            known.difference_update(by_zero)
            new += by_zero + _check_reads(op.one, known)
            known.update(by_zero)
    return new
