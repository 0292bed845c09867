"""What makes a circuit well formed."""

import math
from collections.abc import Sequence

from lambdarho_ir.circuit import (
    Assign,
    Block,
    Branch,
    Circuit,
    CircuitFault,
    Gate,
    Loop,
    Measure,
    bits_of,
    reads_of,
    walk,
    wires_of,
)
from lambdarho_ir.flow import Possible
from lambdarho_ir.gates import GATES


def validate(circuit: Circuit) -> None:
    """Raise `CircuitFault` at the first rule that the circuit breaks."""
    _distinct_below(circuit.inputs, circuit.wires, "inputs")
    _distinct_below(circuit.outputs, circuit.wires, "outputs")
    _distinct_below(circuit.results, circuit.bits, "result bits")
    checked: set[object] = set()
    for op in walk(circuit.body):
        if isinstance(op, Gate):
            if (gate := (op.name, op.wires, op.angles)) not in checked:
                checked.add(gate)
                _distinct_below(op.wires, circuit.wires, "wires")
                _check_gate(op)
            continue
        _distinct_below(wires_of(op), circuit.wires, "wires")
        _distinct_below(bits_of(op), circuit.bits, "bits")
        if isinstance(op, Branch) and not (op.zero or op.one):
            raise CircuitFault(f"the branch on bits {list(bits_of(op))} is empty")
    _check_reads(circuit.body, known := Possible())
    if unwritten := set(circuit.results) - known.now.keys():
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


def _check_reads(block: Block, known: Possible) -> None:
    """Check that some path writes each bit before it is read.

    To ask that every path writes it would refuse right circuits. A bit from one arm is read later
    under a second test of that arm's condition, or where its value makes no difference.
    """
    for op in block:
        if isinstance(op, Gate):
            continue
        for bit in reads_of(op):
            if bit not in known.now:
                raise CircuitFault(f"bit {bit} is read before it is written")
        if isinstance(op, (Measure, Assign)):
            known.add([op.bit])
        elif isinstance(op, Loop):
            _check_reads(op.body, known)
        elif isinstance(op, Branch) and op.zero and op.one:
            known.across(op.zero, op.one, lambda arm, _: _check_reads(arm, known))
        elif isinstance(op, Branch):
            _check_reads(op.zero or op.one, known)
