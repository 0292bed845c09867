"""Rewriting a circuit into the gates that a format or a device has."""

from collections.abc import Collection

from lambdarho_ir.circuit import Circuit, Gate
from lambdarho_ir.decomposition import RULES, unfolded, with_gates
from lambdarho_targets import errors


def in_gates(circuit: Circuit, names: Collection[str]) -> Circuit:
    """The same channel, with no gates but these."""

    def rewritten(gate: Gate) -> list[Gate]:
        if gate.name in names:
            return [gate]
        if gate.name not in RULES:
            raise errors.missing_gate(gate.name, gate.origin)
        return [part for step in unfolded(gate) for part in rewritten(step)]

    return with_gates(circuit, rewritten)
