"""Passes from valid IR to valid IR with the same channel."""

from lambdarho_ir.circuit import Circuit
from lambdarho_ir.passes.allocate import allocate
from lambdarho_ir.passes.prune_resets import prune_resets
from lambdarho_ir.validation import validate


def finish(circuit: Circuit, *, optimize: bool = True) -> Circuit:
    """From a lowered circuit on virtual wires to one that a target can emit."""
    circuit = prune_resets(allocate(circuit, reuse=optimize))
    validate(circuit)
    return circuit
