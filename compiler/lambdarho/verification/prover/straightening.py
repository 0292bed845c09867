"""A circuit as one line of events, and where in it a qubit may as well be measured."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lambdarho_ir.circuit import Assign, Block, Branch, Gate, Loop, Measure, Reset, Wire, touched
from lambdarho_ir.conditions import Condition
from lambdarho_ir.gates import GATES


class Test(NamedTuple):
    """A branch reads its condition."""

    condition: Condition


class Arm(NamedTuple):
    """What follows runs where the condition had this value."""

    value: bool


class Join(NamedTuple):
    """The branch ends."""


class Collapse(NamedTuple):
    """Nothing that follows sees this wire's coherence."""

    wire: Wire


Event: TypeAlias = Gate | Measure | Reset | Assign | Loop | Test | Arm | Join | Collapse
_ARMS, _JOIN = (Arm(False), Arm(True)), Join()


def straightened(block: Block, events: list[Event]) -> list[Event]:
    """The gates that both arms start or end with are in neither."""
    for op in block:
        if not isinstance(op, Branch):
            events.append(op)
            continue
        if not (op.zero and op.one):
            events += Test(op.condition), _ARMS[bool(op.one)]
            straightened(op.zero or op.one, events).append(_JOIN)
            continue
        start = _shared(op.zero, op.one)
        end = _shared(op.zero[start:][::-1], op.one[start:][::-1])
        events.append(Test(op.condition))
        straightened(op.zero[:start], events)
        for value, arm in ((False, op.zero), (True, op.one)):
            events.append(_ARMS[value])
            straightened(arm[start : len(arm) - end], events)
        events.append(_JOIN)
        straightened(op.zero[len(op.zero) - end :], events)
    return events


def _shared(one: Block, other: Block) -> int:
    same = [isinstance(a, Gate) and a == b for a, b in zip(one, other, strict=False)]
    return [*same, False].index(False)


def collapsing(
    events: Sequence[Event], inputs: Sequence[Wire], outputs: Sequence[Wire], wires: int
) -> list[Event]:
    """Put in each measurement that changes nothing, as early as it can go.

    Dephasing a wire commutes with a gate that is diagonal on it, and with a permutation of basis
    states if all of that gate's wires are dephased. A circuit whose measurements were deferred gets
    its bits back in this way.
    """
    classical = set(map(Wire, range(wires))) - set(outputs)
    backwards: list[Event] = []
    depth = 0
    for event in reversed(events):
        depth += isinstance(event, Join) - isinstance(event, Test)
        if isinstance(event, Measure | Reset) and not depth:
            classical.add(event.wire)
        elif isinstance(event, Loop):
            classical -= touched([event])
        elif isinstance(event, Gate) and not (kind := GATES[event.name]).diagonal:
            permutes = (kind.base or kind.name) in ("x", "y", "swap")
            if not (permutes and classical.issuperset(event.wires)):
                targets = [wire for wire in event.wires[kind.controls :] if wire in classical]
                backwards += map(Collapse, targets)
                classical.difference_update(targets)
        backwards.append(event)
    return [*(Collapse(wire) for wire in inputs if wire in classical), *reversed(backwards)]
