"""Remove what cannot reach an output or a result bit.

Assumes any valid circuit. Guarantees that operations are only taken away, so a circuit keeps to its
profile.

Nothing that is done to discarded qubits alone can change the others, even if they are entangled.
A measurement of a wire that still matters is kept, whether or not its bit is read, since it
dephases. A loop is always kept, since it may not end.
"""

from dataclasses import replace
from typing import assert_never

from lambdarho_ir.circuit import (
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Reset,
    branch,
    lanes_of,
)


def remove_dead_code(circuit: Circuit) -> Circuit:
    live: set[int] = {*circuit.outputs, *(~bit for bit in circuit.results)}
    return replace(circuit, body=_sweep(circuit.body, live))


def _sweep(block: Block, live: set[int]) -> Block:
    """Sweep backwards, turning the lanes that are live after the block into those before it."""
    kept: list[Op] = []
    for op in reversed(block):
        match op:
            case Gate():
                if not live.isdisjoint(wires := op.wires):
                    kept.append(op)
                    if op.name == "swap" and not live.issuperset(wires):
                        live.symmetric_difference_update(wires)
                    else:
                        live.update(wires)
            case Measure(wire, bit):
                if wire in live or ~bit in live:
                    kept.append(op)
                    live.add(wire)
                    live.discard(~bit)
            case Reset(wire):
                if wire in live:
                    kept.append(op)
                    live.remove(wire)
            case Branch(bit, zero, one):
                lanes = lanes_of(op)
                for_zero, for_one = live & lanes, live & lanes
                if swept := branch(bit, _sweep(zero, for_zero), _sweep(one, for_one), op.origin):
                    kept += swept
                    live -= lanes
                    live |= for_zero | for_one | {~bit}
            case Loop():
                kept.append(_sweep_loop(op, live))
            case _:
                assert_never(op)
    return tuple(reversed(kept))


def _sweep_loop(loop: Loop, live: set[int]) -> Loop:
    live.add(~loop.bit)
    lanes = lanes_of(loop)
    while True:
        body = _sweep(loop.body, needed := live & lanes)
        if needed <= live:
            return Loop(loop.bit, loop.value, body, loop.origin)
        live |= needed
