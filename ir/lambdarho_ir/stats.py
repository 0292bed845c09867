"""The size of a circuit."""

from dataclasses import dataclass

from lambdarho_ir.circuit import (
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Reset,
    lanes_of,
    walk,
)


@dataclass(frozen=True, slots=True)
class Stats:
    """Counts over the whole text: both arms of a branch, and a loop's body once."""

    qubits: int
    bits: int
    gates: int
    two_qubit_gates: int
    """Gates on two qubits or more."""
    depth: int
    """Layers, where a branch or loop is one layer on all that it touches, as in Qiskit."""
    measurements: int
    resets: int
    conditions: int


def stats_of(circuit: Circuit) -> Stats:
    ops = list(walk(circuit.body))
    gates = [op for op in ops if isinstance(op, Gate)]
    return Stats(
        qubits=circuit.wires,
        bits=circuit.bits,
        gates=len(gates),
        two_qubit_gates=sum(len(gate.wires) > 1 for gate in gates),
        depth=_depth(circuit),
        measurements=sum(isinstance(op, Measure) for op in ops),
        resets=sum(isinstance(op, Reset) for op in ops),
        conditions=sum(isinstance(op, Branch | Loop) for op in ops),
    )


def _depth(circuit: Circuit) -> int:
    levels: dict[int, int] = {}
    for op in circuit.body:
        lanes = lanes_of(op)
        levels.update(dict.fromkeys(lanes, 1 + max(levels.get(lane, 0) for lane in lanes)))
    return max(levels.values(), default=0)
