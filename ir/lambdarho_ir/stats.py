"""The size of a circuit."""

from dataclasses import dataclass

from lambdarho_ir.circuit import (
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Reset,
    bits_of,
    walk,
    wires_of,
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
    levels = [0] * (circuit.wires + circuit.bits)
    for op in circuit.body:
        lanes: set[int] = set()
        for inner in walk([op]):
            lanes.update(wires_of(inner), (circuit.wires + bit for bit in bits_of(inner)))
        level = 1 + max(levels[lane] for lane in lanes)
        for lane in lanes:
            levels[lane] = level
    return max(levels, default=0)
