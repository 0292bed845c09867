"""Taking out, and putting back, the resets of wires that are still |0⟩.

Each assumes that a wire other than an input starts in |0⟩, and guarantees the same channel.
"""

from collections.abc import Mapping
from dataclasses import replace

from lambdarho_ir.circuit import (
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    Origin,
    Reset,
    Wire,
    branch,
    touched,
)


def prune_resets(circuit: Circuit) -> Circuit:
    """Drop each reset of a wire that is |0⟩ on every path. Qubits cannot be reused after this."""
    return replace(circuit, body=_prune(circuit.body, set(circuit.inputs)))


def begin_wires(circuit: Circuit, origins: Mapping[Wire, Origin]) -> Circuit:
    """Reset each wire but the inputs, at the top level, just before its first use.

    `origins` says where wires were made. Any other reset takes the origin of that use.
    """
    begun = set(circuit.inputs)
    ops: list[Op] = []
    for op in circuit.body:
        new = sorted(touched([op]) - begun)
        begun.update(new)
        ops += [*(Reset(wire, origins.get(wire, op.origin)) for wire in new), op]
    ops += (Reset(wire, origins.get(wire)) for wire in circuit.outputs if wire not in begun)
    return replace(circuit, body=tuple(ops))


def delay_resets(circuit: Circuit) -> Circuit:
    """Move each top-level reset down to its wire's next use, which frees the wire for longer."""
    waiting: dict[Wire, Reset] = {}
    ops: list[Op] = []
    for op in circuit.body:
        if isinstance(op, Reset):
            waiting[op.wire] = op
            continue
        if waiting:
            ops += map(waiting.pop, sorted(filter(waiting.__contains__, touched([op]))))
        ops.append(op)
    return replace(circuit, body=(*ops, *(waiting[wire] for wire in sorted(waiting))))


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
                wires = touched([op])
                after_zero, after_one = wires & dirty, wires & dirty
                kept += branch(bit, _prune(zero, after_zero), _prune(one, after_one), op.origin)
                dirty -= wires
                dirty |= after_zero | after_one
            case Loop(bit, value, body):
                dirty |= touched(body)
                kept.append(Loop(bit, value, _prune(body, dirty.copy()), op.origin))
            case _:
                if isinstance(op, Gate):
                    dirty.update(op.wires)
                kept.append(op)
    return tuple(kept)
