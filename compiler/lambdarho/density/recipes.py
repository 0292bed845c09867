"""Gates and noise that have been put off, and carrying them out in few passes."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from lambdarho.base.literals import Operation
from lambdarho.density import fusion, paulis
from lambdarho.density.groups import Group
from lambdarho.density.paulis import Means, Reals
from lambdarho_ir.gates import GATES, Array

MOST_QUBITS = 3
"""In a channel that is applied as one matrix."""


class Map(NamedTuple):
    """A channel, by what it does to the means of these qubits."""

    matrix: Reals
    targets: tuple[int, ...]

    @property
    def controls(self) -> tuple[int, ...]:
        return ()


class Recipe:
    """A product of pieces, and the maps that are to act on it. Its qubits count from 0.

    Working it out changes how it is held, and never what it means, so groups can share one.
    """

    def __init__(self, pieces: Sequence[Group | Means], waiting: Sequence[Map] = ()) -> None:
        self.todo = pieces, waiting
        self.root: Array | None = None

    def means(self) -> Means:
        pieces, waiting = self.todo
        if not waiting and len(pieces) == 1 and isinstance(pieces[0], Means):
            return pieces[0]
        self.todo = [means := _carried_out(pieces, waiting)], ()
        return means


def of_gate(op: Operation) -> Map:
    qubits = op.controls + op.targets
    if isinstance(op.base, str) and not (op.angles or op.adjoint):
        return Map(_fixed(op.base, len(qubits)), qubits)
    return Map(_controlled(op.matrix(), len(qubits)), qubits)


def product(maps: Sequence[Map], qubits: tuple[int, ...]) -> Reals:
    """The matrix of them all in turn, on these qubits."""
    size, axes = 4 ** len(qubits), tuple(range(2 * len(qubits)))
    total = np.eye(size)
    for matrix, own in maps:
        places = tuple(map(qubits.index, own))
        if places == axes[places[0] : places[0] + len(own)]:
            total = matrix @ total.reshape(4 ** places[0], len(matrix), -1)
        else:
            means = Means(axes, total.reshape((4,) * len(axes)))
            total = paulis.transformed(means, matrix, places, np.empty(size**2)).in_order(axes)
    return total.reshape(size, size)


def _carried_out(pieces: Sequence[Group | Means], waiting: Sequence[Map]) -> Means:
    """The pieces stay apart until a block of maps ties them."""
    apart = [p if isinstance(p, Means) else paulis.of_root(p.qubits, p.columns) for p in pieces]
    given = [piece.values for piece in pieces if isinstance(piece, Means)]
    spare = np.empty(0)
    for qubits, members in fusion.blocks_of(waiting, MOST_QUBITS):
        joint = paulis.tensor([means for means in apart if not qubits.isdisjoint(means.axes)])
        apart = [means for means in apart if qubits.isdisjoint(means.axes)]
        if spare.size != joint.values.size:
            spare = np.empty(joint.values.size)
        targets = tuple([qubit for qubit in joint.axes if qubit in qubits])
        apart.append(paulis.transformed(joint, product(members, targets), targets, spare))
        # The next pass writes over what this one read, unless some other group has that too.
        mine = joint.values.flags.c_contiguous and not any([joint.values is v for v in given])
        spare = joint.values if mine else np.empty(0)
    return paulis.tensor(apart)


@cache
def _fixed(name: str, qubits: int) -> Reals:
    return _controlled(GATES[name].matrix(), qubits)


def _controlled(matrix: Array, qubits: int) -> Reals:
    whole = np.eye(1 << qubits, dtype=np.complex128)
    whole[-len(matrix) :, -len(matrix) :] = matrix
    return paulis.transfer([whole])
