"""Leave no gate on several qubits but CX.

Assumes any valid circuit. Guarantees that a phase by a multiple of π/4 is written with named gates,
so that each T can be seen.
"""

from lambdarho_ir.circuit import Circuit, Gate
from lambdarho_ir.decomposition import unfolded, with_gates
from lambdarho_ir.passes.turns import by_name


def in_cx(circuit: Circuit) -> Circuit:
    return with_gates(circuit, _in_cx)


def expose_toffolis(circuit: Circuit) -> Circuit:
    """Write each controlled swap with the Toffoli that it holds, which may then find its pair."""
    return with_gates(circuit, lambda gate: unfolded(gate) if gate.name == "cswap" else [gate])


def _in_cx(gate: Gate) -> list[Gate]:
    if gate.name == "cx" or len(gate.wires) == 1:
        return by_name(gate)
    return [part for step in unfolded(gate) for part in _in_cx(step)]
