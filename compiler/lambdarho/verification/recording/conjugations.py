"""A control on `V >> G >> inv(V)` is needed on G alone, and circuits are often built that way."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from lambdarho.base.literals import Operation
from lambdarho_ir.gates import GATES


def freed(operations: Sequence[Operation]) -> list[Operation]:
    """The same unitary, in which the two ends of each controlled run have shed what they can."""
    ops = list(operations)
    places: dict[int, list[int]] = defaultdict(list)
    for k, op in enumerate(ops):
        for control in op.controls:
            places[control].append(k)
    for control, under in places.items():
        for _, members in groupby(enumerate(under), key=lambda member: member[1] - member[0]):
            for k in _ends(ops, [k for _, k in members], control):
                ops[k] = replace(ops[k], controls=tuple(c for c in ops[k].controls if c != control))
    return ops


def _ends(ops: Sequence[Operation], run: Sequence[int], control: int) -> list[int]:
    """Take off a first and a last operation that undo each other, for as long as there are such."""
    if len(run) < 3:
        return []
    qubits = {k: {*ops[k].controls, *ops[k].targets} - {control} for k in run}
    lines: dict[int, deque[int]] = defaultdict(deque)
    for k in run:
        for qubit in qubits[k]:
            lines[qubit].append(k)
    ends: list[int] = []
    pending = list(lines)
    while pending:
        if len(line := lines[pending.pop()]) < 2:
            continue
        first, last = line[0], line[-1]
        outermost = all((lines[q][0], lines[q][-1]) == (first, last) for q in qubits[first])
        if outermost and _undo_each_other(ops[first], ops[last]):
            ends += first, last
            for qubit in qubits[first]:
                lines[qubit].popleft()
                lines[qubit].pop()
                pending.append(qubit)
    return ends


def _undo_each_other(one: Operation, other: Operation) -> bool:
    if (one.targets, set(one.controls)) != (other.targets, set(other.controls)):
        return False
    if not (isinstance(one.base, str) and isinstance(other.base, str)):
        return one.base is other.base and one.adjoint != other.adjoint
    if one.adjoint != other.adjoint:
        return (one.base, one.angles) == (other.base, other.angles)
    negated = tuple([-angle for angle in one.angles])
    return (GATES[one.base].inverse, negated) == (other.base, other.angles)
