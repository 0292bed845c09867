"""Remove what cannot reach an output or a result bit.

Assumes any valid circuit. Guarantees that operations are only taken away, so a circuit keeps to its
profile.

Nothing that is done to discarded qubits alone can change the others, even if they are entangled.
A measurement of a wire that still matters is kept, whether or not its bit is read, since it
dephases. A loop is always kept, since it may not end.
"""

from dataclasses import replace
from operator import is_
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
    reads_of,
    with_arms,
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
            case Branch(_, zero, one):
                if _is_one_live_gate(zero + one, live):
                    arms = zero, one
                else:
                    arms = live.across(zero, one, lambda arm, _: arm and _sweep(arm, live))
                if swept := with_arms(op, *arms):
                    kept += swept
                    live.add([~read for read in reads_of(op)])
            case Loop():
                kept.append(_sweep_loop(op, live))
            case _:
                assert_never(op)
    kept.reverse()
    return block if len(kept) == len(block) and all(map(is_, kept, block)) else tuple(kept)


def _is_one_live_gate(block: Block, live: Possible) -> bool:
    """The usual correction. It is kept, and makes no other wire live."""
    gate = block[0] if len(block) == 1 else None
    return isinstance(gate, Gate) and len(gate.wires) == 1 and gate.wires[0] in live.now


def _sweep_loop(loop: Loop, live: Possible) -> Loop:
    live.add([~read for read in reads_of(loop)])
    while True:
        before = len(live.now)
        _, body = live.across((), loop.body, lambda arm, _: _sweep(arm, live))
        if len(live.now) == before:
            return replace(loop, body=body)
