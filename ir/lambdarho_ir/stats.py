"""The size of a circuit."""

import math
from dataclasses import dataclass

from lambdarho_ir.circuit import (
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Reset,
    walk,
)
from lambdarho_ir.timing import Timing


@dataclass(frozen=True, slots=True)
class Stats:
    """Counts over the whole text: both arms of a branch, and a loop's body once."""

    qubits: int
    bits: int
    gates: int
    two_qubit_gates: int
    """Gates on two qubits or more."""
    depth: int
    """The longest chain of gates, measurements and resets through qubits and bits."""
    measurements: int
    resets: int
    conditions: int
    t_count: int = 0
    """T gates and their inverses, by name or as a rotation by an odd multiple of π/4."""


def stats_of(circuit: Circuit) -> Stats:
    ops = list(walk(circuit.body))
    gates = [op for op in ops if isinstance(op, Gate)]
    return Stats(
        qubits=circuit.wires,
        bits=circuit.bits,
        gates=len(gates),
        two_qubit_gates=sum(len(gate.wires) > 1 for gate in gates),
        depth=Timing(circuit.body).depth,
        measurements=sum(isinstance(op, Measure) for op in ops),
        resets=sum(isinstance(op, Reset) for op in ops),
        conditions=sum(isinstance(op, Branch | Loop) for op in ops),
        t_count=sum(map(_is_t, gates)),
    )


def _is_t(gate: Gate) -> bool:
    if gate.name in ("p", "rx", "ry", "rz"):
        return abs(gate.angles[0] % (math.pi / 2) - math.pi / 4) < 1e-12
    return gate.name in ("t", "tdg")
