"""Remove what cannot reach an output or a result bit.

Assumes any valid circuit. Guarantees that operations are only taken away, so a circuit keeps to its
profile.

Nothing that is done to discarded qubits alone can change the others, even if they are entangled.
A measurement of a wire that still matters is kept, whether or not its bit is read, since it
dephases. A loop is always kept, since it may not end.
"""

from dataclasses import replace
from operator import is_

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
    gated_wires,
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
        if isinstance(op, Gate):
            if lanes.isdisjoint(op.wires):
                continue
            if op.name == "swap":
                a, b = op.wires
                for wire, value in (a, live.now.get(b)), (b, live.now.get(a)):
                    live.put(wire, value)
            elif len(op.wires) > 1:
                live.add(op.wires)
        elif isinstance(op, Branch):
            if not ((wires := gated_wires(op)) and lanes >= set(wires)):
                arms = live.across(op.zero, op.one, lambda arm, _: arm and _sweep(arm, live))
                if not (arms[0] or arms[1]):
                    continue
                (op,) = with_arms(op, *arms)
            live.add([~read for read in reads_of(op)])
        elif isinstance(op, Measure):
            if op.wire not in lanes and ~op.bit not in lanes:
                continue
            live.add([op.wire])
            live.discard(~op.bit)
        elif isinstance(op, Reset):
            if op.wire not in lanes:
                continue
            live.put(op.wire, None)
        elif isinstance(op, Assign):
            if ~op.bit not in lanes:
                continue
            live.discard(~op.bit)
            live.add([~read for read in reads_of(op)])
        else:
            op = _sweep_loop(op, live)
        kept.append(op)
    kept.reverse()
    return block if len(kept) == len(block) and all(map(is_, kept, block)) else tuple(kept)


def _sweep_loop(loop: Loop, live: Possible) -> Loop:
    live.add([~read for read in reads_of(loop)])
    while True:
        before = len(live.now)
        _, body = live.across((), loop.body, lambda arm, _: _sweep(arm, live))
        if len(live.now) == before:
            return replace(loop, body=body)
