"""Taking out, and putting back, the resets of wires that are still |0⟩."""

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
    """Drop each reset of a wire that is |0⟩ on every path. Qubits cannot be reused after this."""
    return replace(circuit, body=_prune(circuit.body, set(circuit.inputs)))


def begin_wires(circuit: Circuit) -> Circuit:
    """Reset each wire but the inputs, at the top level, just before its first use."""
    begun = set(circuit.inputs)
    ops: list[Op] = []
    for op in circuit.body:
        new = sorted(touched([op]) - begun)
        begun.update(new)
        ops += [*map(Reset, new), op]
    ops += (Reset(wire) for wire in circuit.outputs if wire not in begun)
    return replace(circuit, body=tuple(ops))


def delay_resets(circuit: Circuit) -> Circuit:
    """Move each top-level reset down to its wire's next use, which frees the wire for longer."""
    waiting: set[Wire] = set()
    ops: list[Op] = []
    for op in circuit.body:
        if isinstance(op, Reset):
            waiting.add(op.wire)
            continue
        if waiting and (due := waiting & touched([op])):
            waiting -= due
            ops += map(Reset, sorted(due))
        ops.append(op)
    return replace(circuit, body=(*ops, *map(Reset, sorted(waiting))))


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
                kept += branch(bit, _prune(zero, after_zero), _prune(one, after_one))
                dirty -= wires
                dirty |= after_zero | after_one
            case Loop(bit, value, body):
                dirty |= touched(body)
                kept.append(Loop(bit, value, _prune(body, dirty.copy())))
            case _:
                if isinstance(op, Gate):
                    dirty.update(op.wires)
                kept.append(op)
    return tuple(kept)
