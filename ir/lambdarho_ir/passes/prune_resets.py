"""Drop each reset of a qubit that is |0⟩ on every path.

Assumes that qubits are allocated, since the resets also mark where virtual wires begin.
"""

from dataclasses import replace

from lambdarho_ir.circuit import (
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    Reset,
    Wire,
    branch,
    touched,
)


def prune_resets(circuit: Circuit) -> Circuit:
    return replace(circuit, body=_prune(circuit.body, set(circuit.inputs)))


def _prune(block: Block, dirty: set[Wire]) -> Block:
    """Prune a block, and update the set of wires that may not be |0⟩."""
    kept: list[Op] = []
    for op in block:
        match op:
            case Reset(wire):
                if wire in dirty:
                    dirty.remove(wire)
                    kept.append(op)
            case Branch(bit, zero, one):
                after_zero = dirty.copy()
                kept += branch(bit, _prune(zero, after_zero), _prune(one, dirty))
                dirty |= after_zero
            case Loop(bit, value, body):
                dirty |= touched(body)
                kept.append(Loop(bit, value, _prune(body, dirty.copy())))
            case _:
                if isinstance(op, Gate):
                    dirty.update(op.wires)
                kept.append(op)
    return tuple(kept)
