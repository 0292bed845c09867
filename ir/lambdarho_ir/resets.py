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
    gated_wires,
    lanes_of,
    touched,
    with_arms,
)
from lambdarho_ir.flow import Possible


def prune_resets(circuit: Circuit) -> Circuit:
    """Drop each reset of a wire that is |0⟩ on every path. Qubits cannot be reused after this."""
    return replace(circuit, body=_prune(circuit.body, Possible(circuit.inputs)))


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
            ops += [waiting.pop(wire) for wire in sorted(waiting.keys() & lanes_of(op))]
        ops.append(op)
    return replace(circuit, body=(*ops, *(waiting[wire] for wire in sorted(waiting))))


def _prune(block: Block, dirty: Possible) -> Block:
    """Prune a block, and update the wires that may not be |0⟩."""
    kept: list[Op] = []
    for op in block:
        if isinstance(op, Gate):
            dirty.add(op.wires)
        elif isinstance(op, Reset):
            if op.wire not in dirty.now:
                continue
            dirty.discard(op.wire)
        elif isinstance(op, Branch):
            if (wires := gated_wires(op)) is None:
                arms = dirty.across(op.zero, op.one, lambda arm, _: arm and _prune(arm, dirty))
                kept += with_arms(op, *arms)
                continue
            dirty.add(wires)
        elif isinstance(op, Loop):
            dirty.add(touched(op.body))
            _, body = dirty.across((), op.body, lambda arm, _: _prune(arm, dirty))
            op = replace(op, body=body)
        kept.append(op)
    return tuple(kept)
