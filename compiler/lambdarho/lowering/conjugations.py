"""Controlling a conjugation `V >> G >> inv(V)` by controlling only G.

Take a run of operations that share a control. Where that qubit is 1, it makes no difference which
of them it controls. Where it is 0, only those that lose the control act. So any of them may lose
it, if together they come to exactly the identity.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from lambdarho.base.literals import Operation
from lambdarho_ir.gates import GATES

_SHORTEST = 3


def with_fewer_controls(operations: Iterable[Operation]) -> Sequence[Operation]:
    """The same unitary, global phase included."""
    ops = tuple(operations)
    return ops if len(ops) < _SHORTEST else _with_fewer_controls(ops)


# An operation is synthesised once, by its identity, so a gate that is used again must come back.
@lru_cache(maxsize=64)
def _with_fewer_controls(operations: tuple[Operation, ...]) -> Sequence[Operation]:
    ops = list(operations)
    places: dict[int, list[int]] = defaultdict(list)
    for k, op in enumerate(ops):
        for control in op.controls:
            places[control].append(k)
    for control, found in places.items():
        for _, run in groupby(enumerate(found), key=lambda pair: pair[1] - pair[0]):
            if len(own := [k for _, k in run]) < _SHORTEST:
                continue
            for k in _cancelling([ops[k] for k in own], control):
                op = ops[own[k]]
                ops[own[k]] = replace(op, controls=tuple(c for c in op.controls if c != control))
    return ops


def _cancelling(run: Sequence[Operation], control: int) -> Iterator[int]:
    """Pairs of inverses, outermost first. Pairs that share a qubit nest like brackets."""
    places: dict[Hashable, list[int]] = defaultdict(list)
    for k, op in enumerate(run):
        places[_key(op, op.adjoint)].append(k)
    closings: dict[int, list[int]] = defaultdict(lambda: [len(run)])
    for k, op in enumerate(run):
        stacks = [closings[qubit] for qubit in op.controls + op.targets if qubit != control]
        if stacks[0][-1] == k:
            for stack in stacks:
                stack.pop()
            continue
        inverses = places[_key(op, not op.adjoint)]
        inside = bisect_left(inverses, min(stack[-1] for stack in stacks))
        if inside and (closing := inverses[inside - 1]) > k:
            for stack in stacks:
                stack.append(closing)
            yield from (k, closing)


def _key(op: Operation, adjoint: bool) -> Hashable:
    """Equal only for equal unitaries."""
    qubits = op.targets, frozenset(op.controls)
    if not isinstance(op.base, str):
        return op.base.tobytes(), adjoint, qubits
    if adjoint and (inverse := GATES[op.base].inverse):
        return inverse, tuple([-angle for angle in op.angles]), False, qubits
    return op.base, op.angles, adjoint, qubits
