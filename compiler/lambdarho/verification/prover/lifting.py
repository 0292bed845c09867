"""Taking the last measurements off both circuits. If they agree before those, they agree after.

That is more to prove, but easier: a transpiler may have fused a rotation that the measurement does
not see with others that it does, and only while all are seen do they cancel.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from lambdarho_ir.circuit import Circuit, Measure, Op, Wire, lanes_of


class Lifted(NamedTuple):
    circuits: tuple[Circuit, Circuit]
    measured: int
    """A mask of the outputs whose measurement is gone."""


def lifted(one: Circuit, other: Circuit) -> Lifted | None:
    ours, theirs = _last_measured(one), _last_measured(other)
    places = [
        place
        for place in sorted(ours.keys() & theirs.keys())
        if _output(one, ours[place]) == _output(other, theirs[place])
    ]
    if not places:
        return None
    wires = [ours[place] for place in places], [theirs[place] for place in places]
    first, second = _without(one, places, wires[0]), _without(other, places, wires[1])
    return Lifted((first, second), sum([1 << first.outputs.index(wire) for wire in wires[0]]))


def _last_measured(circuit: Circuit) -> dict[int, Wire]:
    """By place in the outcome, the wire whose measurement is the last use of it and the bit."""
    uses = Counter(circuit.outcome)
    places = {bit: place for place, bit in enumerate(circuit.outcome) if uses[bit] == 1}
    found, later = {}, set[int]()
    for op in reversed(circuit.body):
        lanes = lanes_of(op)
        if isinstance(op, Measure) and op.bit in places and later.isdisjoint(lanes):
            found[places[op.bit]] = op.wire
        later |= lanes
    return found


def _output(circuit: Circuit, wire: Wire) -> int | None:
    return circuit.outputs.index(wire) if wire in circuit.outputs else None


def _without(circuit: Circuit, places: Collection[int], wires: Collection[Wire]) -> Circuit:
    pending, gone = set(wires), set(places)
    ops: list[Op] = []
    for op in reversed(circuit.body):
        if isinstance(op, Measure) and op.wire in pending:
            pending.remove(op.wire)
        else:
            ops.append(op)
    return replace(
        circuit,
        body=tuple(reversed(ops)),
        outputs=tuple(dict.fromkeys([*circuit.outputs, *wires])),
        outcome=tuple([bit for place, bit in enumerate(circuit.outcome) if place not in gone]),
    )
