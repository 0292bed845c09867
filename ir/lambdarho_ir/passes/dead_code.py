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
    Assign,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Reset,
    branch,
    reads_of,
)
from lambdarho_ir.flow import Possible


def remove_dead_code(circuit: Circuit) -> Circuit:
    live = Possible([*circuit.outputs, *(~bit for bit in circuit.results)])
    return replace(circuit, body=_sweep(circuit.body, live))


def _sweep(block: Block, live: Possible) -> Block:
    """Sweep backwards, turning the lanes that are live after the block into those before it."""
    kept: list[Op] = []
    lanes = live.now.keys()
    for op in reversed(block):
        match op:
            case Gate():
                if not lanes.isdisjoint(op.wires):
                    kept.append(op)
                    if op.name == "swap":
                        a, b = op.wires
                        for wire, value in (a, live.now.get(b)), (b, live.now.get(a)):
                            live.put(wire, value)
                    else:
                        live.add(op.wires)
            case Measure(wire, bit):
                if wire in lanes or ~bit in lanes:
                    kept.append(op)
                    live.add([wire])
                    live.discard(~bit)
            case Reset(wire):
                if wire in lanes:
                    kept.append(op)
                    live.discard(wire)
            case Assign(bit):
                if ~bit in lanes:
                    kept.append(op)
                    live.discard(~bit)
                    live.add([~read for read in reads_of(op)])
            case Branch(condition, zero, one):
                arms = live.across(zero, one, lambda arm, _: arm and _sweep(arm, live))
                if swept := branch(condition, *arms, op.origin):
                    kept += swept
                    live.add([~read for read in reads_of(op)])
            case Loop():
                kept.append(_sweep_loop(op, live))
            case _:
                assert_never(op)
    return tuple(reversed(kept))


def _sweep_loop(loop: Loop, live: Possible) -> Loop:
    live.add([~read for read in reads_of(loop)])
    while True:
        before = len(live.now)
        _, body = live.across((), loop.body, lambda arm, _: _sweep(arm, live))
        if len(live.now) == before:
            return replace(loop, body=body)
