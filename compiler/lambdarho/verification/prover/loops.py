"""Cutting a loop out of a circuit, so that gates for its limit can stand in its place."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lambdarho.verification.prover.straightening import Event, Join, Test
from lambdarho.verification.prover.work import Undecided
from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Circuit,
    Gate,
    Loop,
    Measure,
    Reset,
    Wire,
    bits_of,
    lanes_of,
    rename,
    walk,
    wires_of,
    written,
)
from lambdarho_ir.conditions import bits_read, constant, holds


class Limit(NamedTuple):
    gates: Sequence[Gate]
    """On the loop's inputs, as wires 0, 1, …, and then on spare wires that start in |0⟩."""
    error: float


Limits: TypeAlias = Callable[[Circuit], Limit]
"""From a circuit whose outputs are its inputs to gates for its channel."""


def needed_after(events: Sequence[Event], circuit: Circuit) -> list[set[int]]:
    """For each loop, from the last, which of its wires k and bits ~k may matter once it ends."""
    live: set[int] = {*circuit.outputs, *(~bit for bit in circuit.outcome)}
    found, depth = [], 0
    for event in reversed(events):
        depth += isinstance(event, Join) - isinstance(event, Test)
        if isinstance(event, Loop):
            found.append(live & lanes_of(event))
            live |= _taken(event)
        elif isinstance(event, Test):
            live.update(~bit for bit in bits_read(event.condition))
        elif isinstance(event, Gate | Measure | Reset | Assign):
            overwritten = set() if depth else _overwritten(event)
            live -= overwritten
            live.update(lanes_of(event) - overwritten)
    return found


def _taken(loop: Loop) -> set[int]:
    """What a round may read before it has set it."""
    taken: set[int] = {~bit for bit in bits_read(loop.condition)}
    seen = set(taken)
    for op in loop.body:
        taken |= lanes_of(op) - seen - _overwritten(op)
        seen |= lanes_of(op)
    return taken


def _overwritten(op: object) -> set[int]:
    """What an operation sets without reading it."""
    if isinstance(op, Reset):
        return {op.wire}
    if isinstance(op, Measure) or (isinstance(op, Assign) and op.bit not in bits_read(op.value)):
        return {~op.bit}
    return set()


def _holds_a_loop(loop: Loop) -> bool:
    return any(isinstance(op, Loop) for op in walk(loop.body))


def cut_out(loop: Loop, needed: set[int], known: Mapping[Bit, bool]) -> tuple[list[Wire], Circuit]:
    """The wires that a loop takes or leaves, and the loop alone as a channel on those."""
    if any(bit not in known for bit in bits_read(loop.condition)):
        raise Undecided("whether a loop starts depends on a measurement")
    if holds(loop.condition, known.__getitem__) != loop.value:
        return [], Circuit(0, 0, ())
    if any(~bit in needed for bit in written(loop.body)):
        raise Undecided("a loop leaves a bit that is read later")
    taken = _taken(loop)
    if any(lane < 0 and ~lane not in known for lane in taken):
        raise Undecided("a loop reads a measurement from before it")
    if sum([~bit in taken for bit in written(loop.body)]) > 1 or _holds_a_loop(loop):
        raise Undecided("a loop carries bits from round to round, or holds another loop")
    carried = sorted(Wire(lane) for lane in taken | needed if lane >= 0)
    # Numbered as they are met, equal loops are equal circuits.
    met = list(walk([loop]))
    order = dict.fromkeys([*carried, *(wire for op in met for wire in wires_of(op))])
    wires = {wire: Wire(k) for k, wire in enumerate(order)}
    bits = {
        bit: Bit(k) for k, bit in enumerate(dict.fromkeys(b for op in met for b in bits_of(op)))
    }
    start = [Assign(bit, constant(known[bit])) for bit in bits if ~bit in taken]
    end = [Reset(wire) for wire in carried if wire not in needed]
    ends = tuple(map(Wire, range(len(carried))))
    return carried, Circuit(
        len(wires), len(bits), rename([*start, loop, *end], wires, bits), ends, ends
    )
