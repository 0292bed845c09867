"""The state of one group of possibly entangled qubits, as ρ = VV†.

V has one axis for each qubit and a last one for the rank. A pure state is a vector, a gate acts on
V alone, and ρ stays positive whatever the rounding.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span
from lambdarho.density import errors
from lambdarho_ir.gates import Array

_NEGLIGIBLE = 1e-15
_STRIPE = 256
_SMALL_ROWS = 256
_BYTES = 16


class TooLarge(Exception):
    """A group of this many qubits is past the limit of this name."""

    def __init__(self, qubits: int, limit: str = "memory") -> None:
        super().__init__(qubits, limit)
        self.qubits = qubits
        self.limit = limit

    def at(self, span: Span) -> ProgramError:
        return errors.state_too_large(self.qubits, self.limit, span)


@contextmanager
def within_memory(span: Span) -> Iterator[None]:
    try:
        yield
    except TooLarge as error:
        raise error.at(span) from None


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    qubits: tuple[int, ...]
    """Which qubit of the whole state each axis is."""
    root: Array

    @property
    def columns(self) -> Array:
        return self.root.reshape(-1, self.root.shape[-1])

    @property
    def rank(self) -> int:
        """At least the rank of ρ."""
        return int(self.root.shape[-1])

    @property
    def size(self) -> int:
        return self.rank << len(self.qubits)

    def on(self, qubits: tuple[int, ...]) -> Group:
        return Group(qubits, self.root)

    def factored(self) -> Group:
        return self

    def computed(self) -> Group:
        """With no work left that has been put off."""
        return self

    def density(self, qubits: Sequence[int]) -> Array:
        """The matrix of all its qubits, in this order."""
        return outer(in_order(self, qubits))

    def weights(self, qubits: Sequence[int]) -> NDArray[np.float64]:
        """The diagonal of `density`."""
        return np.asarray((np.abs(in_order(self, qubits)) ** 2).sum(axis=1))

    def among(self, qubits: Sequence[int], rows: Sequence[int]) -> Array:
        """These rows and columns of `density`."""
        return outer(in_order(self, qubits)[list(rows)])

    def mean(self, letters: str) -> float:
        """Of a product of Pauli operators, with a letter for each of its qubits in turn."""
        flipped = tuple([k for k, letter in enumerate(letters) if letter in "XY"])
        image = np.flip(self.root, flipped).copy()
        for k, letter in enumerate(letters):
            if letter in "YZ":
                image[(slice(None),) * k + (1,)] *= -1
        # Y is -iZX.
        return float(((-1j) ** (letters.count("Y") % 4) * np.vdot(self.root, image)).real)

    def equals(self, other: Group) -> bool:
        """Whether the two are seen to be the same, at little cost."""
        if self is other or not type(self) is type(other) is Group:
            return self is other
        ours, theirs = self.root, other.root
        return ours is theirs or (ours.shape == theirs.shape and bool((ours == theirs).all()))

    def traced(self, dropped: Iterable[int]) -> Group:
        """The partial trace, which must leave a qubit."""
        kept = sorted(set(self.qubits) - set(dropped))
        return compressed(kept, in_order(self, kept))

    def projected(self, qubit: int, bit: int) -> tuple[float, Group]:
        """The probability of this bit, and the other qubits afterwards if that is not 0."""
        axis = self.qubits.index(qubit)
        root: Array = np.asarray(self.root.take(bit, axis=axis))
        probability = float(np.vdot(root, root).real)
        rest = self.qubits[:axis] + self.qubits[axis + 1 :]
        return probability, Group(rest, root / math.sqrt(probability or 1))

    def dephased(self, qubit: int) -> Group:
        """The state after a measurement whose outcome is forgotten."""
        order = [qubit, *(other for other in self.qubits if other != qubit)]
        zero, one = in_order(self, order).reshape(2, -1, self.root.shape[-1])
        if not (zero.any() and one.any()):
            return self
        zero, one = (compressed(order[1:], half).columns for half in (zero, one))
        allow(len(order), zero.shape[1] + one.shape[1])
        return from_columns(
            order, np.block([[zero, np.zeros_like(one)], [np.zeros_like(zero), one]])
        )


def fits(qubits: int, rank: int) -> bool:
    return qubits <= 62 and _BYTES * rank << qubits <= limits.current().memory << 20


def allow(qubits: int, rank: int) -> None:
    if not fits(qubits, rank):
        raise TooLarge(qubits)


def from_columns(qubits: Sequence[int], columns: Array) -> Group:
    return Group(tuple(qubits), columns.reshape((2,) * len(qubits) + (-1,)))


def from_density(qubits: Sequence[int], density: Array) -> Group:
    return from_columns(qubits, _root(density))


def _root(density: Array) -> Array:
    weights, vectors = np.linalg.eigh(density)
    kept = weights > _NEGLIGIBLE * weights[-1]
    root: Array = vectors[:, kept] * np.sqrt(weights[kept])
    return root


def root_of(density: Array) -> Array:
    """Some V for this ρ, with about as many columns as its rank."""
    if (largest := density.diagonal().real.max()) <= 0:
        return density[:, :0]
    if len(density) <= _SMALL_ROWS:
        return _root(density)
    # A Cholesky factorisation with pivots takes a fraction of the time of the eigenvectors.
    from scipy.linalg.lapack import zpstrf

    factor, pivots, rank, _ = zpstrf(density, tol=_NEGLIGIBLE * largest, lower=1)
    root: Array = np.tril(factor[:, :rank])[np.argsort(pivots)]
    return root


def compressed(qubits: Sequence[int], columns: Array) -> Group:
    return from_columns(qubits, compact(columns))


def compact(columns: Array) -> Array:
    """A V for the same ρ, with no more columns than its rank."""
    if not (used := columns.any(axis=0)).all():
        columns = columns[:, used]
    rows, rank = columns.shape
    if rank > rows:
        return _root(columns @ columns.conj().T)
    if rank > 1:
        weights, vectors = np.linalg.eigh(outer(columns.T).T)
        kept = weights > _NEGLIGIBLE * weights[-1]
        if rows <= _SMALL_ROWS or not kept.all():  # On a large V, turning is half the work.
            columns = columns @ vectors[:, kept]
    return columns


def outer(columns: Array) -> Array:
    """VV†. It is Hermitian, so of a large one only half is multiplied out."""
    rows = len(columns)
    if rows <= _STRIPE:
        return columns @ columns.conj().T
    product = np.empty((rows, rows), dtype=np.complex128)
    for start in range(0, rows, _STRIPE):
        stop = start + _STRIPE
        product[start:, start:stop] = stripe = columns[start:] @ columns[start:stop].conj().T
        product[start:stop, stop:] = stripe[_STRIPE:].conj().T
    return product


def merged_size(groups: Sequence[Group]) -> int:
    """How many numbers the tensor product has, which must not be too many."""
    if len(groups) == 1:
        return groups[0].size
    qubits = sum([len(group.qubits) for group in groups])
    allow(qubits, 1)
    allow(qubits, rank := math.prod([group.factored().rank for group in groups]))
    return rank << qubits


def merged(groups: Sequence[Group]) -> Group:
    """The tensor product."""
    if len(groups) == 1:
        return groups[0]
    qubits = [qubit for group in groups for qubit in group.qubits]
    merged_size(groups)
    columns, *others = [group.columns for group in groups]
    for other in others:
        product = columns[:, None, :, None] * other[None, :, None, :]
        columns = product.reshape(len(columns) * len(other), -1)
    return from_columns(qubits, columns)


def in_order(group: Group, qubits: Sequence[int]) -> Array:
    """The columns, with these qubits as the row index and all others summed over by VV†."""
    axes = [group.qubits.index(qubit) for qubit in qubits]
    axes += [axis for axis in range(group.root.ndim) if axis not in axes]
    return group.root.transpose(axes).reshape(1 << len(qubits), -1)


def transformed(
    group: Group, matrix: Array, targets: Sequence[int], controls: Sequence[int]
) -> Group:
    """Apply a matrix to the targets, where all the controls are 1."""
    front = [*controls, *targets]
    order = front + [qubit for qubit in group.qubits if qubit not in front]
    blocks: Array = group.root.transpose([*map(group.qubits.index, order), len(order)])
    if controls:
        blocks = blocks.reshape(1 << len(controls), len(matrix), -1)
        blocks = np.concatenate([blocks[:-1], matrix @ blocks[-1:]])
    else:
        blocks = matrix @ blocks.reshape(len(matrix), -1)
    return Group(tuple(order), blocks.reshape(group.root.shape))
