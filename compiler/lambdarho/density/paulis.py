"""A density matrix as the means of all products of Pauli operators, which are 4^n real numbers.

They take half the room of its entries, and a channel is a real matrix on them. Each qubit has an
axis of length 4, whose index 2x + z stands for i^(xz) X^x Z^z: that is I, Z, X and Y.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdarho.density.groups import outer
from lambdarho_ir.gates import Array

Reals: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]

LETTERS = "IZXY"
ROUNDING = 4e-16

_ONE_QUBIT = np.array([[[1, 0], [0, 1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]]])
_POWERS = np.array([1, 1j, -1, -1j])
_CHUNK_AXES = 7
"""So many axes are rearranged and multiplied at a time, within the processor's cache."""
_STRIPE = 16
_WALSH_BITS = 4


class Means(NamedTuple):
    axes: tuple[int, ...]
    """Which qubit each axis is."""
    values: Reals

    def in_order(self, qubits: Sequence[int]) -> Reals:
        return self.values.transpose([self.axes.index(qubit) for qubit in qubits])

    def at(self, digits: dict[int, int]) -> "Means":
        """With the axes of these qubits fixed."""
        index = tuple([digits.get(qubit, slice(None)) for qubit in self.axes])
        return Means(tuple([q for q in self.axes if q not in digits]), np.array(self.values[index]))


def transfer(operators: Sequence[Array]) -> Reals:
    """What ρ ↦ Σ K ρ K† does to the means."""
    size = len(operators[0])
    basis = _basis(size.bit_length() - 1)
    on_entries = np.einsum("kab,kcd->acbd", operators, np.conj(operators)).reshape(size**2, -1)
    matrix = (basis.conj() @ on_entries @ basis.T).real / size
    # Exact zeros keep a sparse state sparse.
    return np.where(np.abs(matrix) > ROUNDING, matrix, 0.0)


def tensor(factors: Sequence[Means]) -> Means:
    factors = sorted(factors, key=lambda factor: len(factor.axes))
    axes = tuple([qubit for factor in factors for qubit in factor.axes])
    return Means(axes, reduce(np.multiply.outer, [factor.values for factor in factors]))


def transformed(means: Means, matrix: Reals, targets: Sequence[int], out: Reals) -> Means:
    """One pass, into `out`. The axes are left in whatever order is quickest to write."""
    others = [qubit for qubit in means.axes if qubit not in targets]
    slow = others[: max(0, len(means.axes) - _CHUNK_AXES)]
    runs: list[list[int]] = [[]]
    for qubit in means.axes:
        if qubit in targets:
            runs.append([])
        elif qubit not in slow:
            runs[-1].append(qubit)
    # numpy copies quickly only if the last axes make one long stride.
    axes = (*slow, *targets, *[qubit for run in sorted(runs, key=len) for qubit in run])
    source, chunks = means.in_order(axes), out.reshape(4 ** len(slow), len(matrix), -1)
    for chunk, index in zip(chunks, product(range(4), repeat=len(slow)), strict=True):
        np.matmul(matrix, source[index].reshape(chunk.shape), out=chunk)
    return Means(axes, out.reshape(source.shape))


def of_matrix(qubits: Sequence[int], density: Array) -> Means:
    size, entries = len(density), density.ravel()
    diagonal = np.arange(size)[:, None] * (size + 1)
    return _of_entries(qubits, np.arange(size), lambda masks: entries.take(diagonal ^ masks))


def of_root(qubits: Sequence[int], root: Array) -> Means:
    """Of VV†, which is multiplied out only on the rows of V that are not 0."""
    used = np.flatnonzero(root.any(axis=1))
    if 2 * len(used) > len(root):
        return of_matrix(qubits, outer(root))
    among, place = outer(root[used]), np.full(len(root), -1)
    place[used] = np.arange(len(used))

    def entries(masks: Indices) -> Array:
        columns = place[used[:, None] ^ masks]
        stripe = np.zeros((len(root), len(masks)), dtype=np.complex128)
        stripe[used] = np.take_along_axis(among, columns, axis=1) * (columns >= 0)
        return stripe

    present = np.zeros(len(root), dtype=np.bool_)
    least = ROUNDING * among.diagonal().real.max()
    for row, own in zip(used, among, strict=True):
        present[row ^ used[np.abs(own) > least]] = True
    return _of_entries(qubits, np.flatnonzero(present), entries)


def _of_entries(
    qubits: Sequence[int], flipped: Indices, entries: Callable[[Indices], Array]
) -> Means:
    """The mean for the masks x and z is i^|x & z| Σ (-1)^|z & r| ρ[r, r ^ x], over the rows r."""
    places = _spread([4**k for k in reversed(range(len(qubits)))])
    rows, values = np.arange(len(places))[:, None], np.zeros(len(places) ** 2)
    for masks in _stripes(flipped):
        stripe = entries(masks)
        # Each mean comes from the real parts alone or from the imaginary parts alone.
        signs = 1.0 - (np.bitwise_count(rows & masks) & 2)
        values[places[:, None] + 2 * places[masks]] = signs * _walsh(stripe.real - stripe.imag)
    return Means(tuple(qubits), values.reshape((4,) * len(qubits)))


def matrix(means: Means, qubits: Sequence[int]) -> Array:
    """The inverse of `of_matrix`, with the qubits in this order."""
    size, values = 1 << len(qubits), means.values.ravel()
    rows = np.arange(size)[:, None]
    places = _spread([4 ** means.axes[::-1].index(qubit) for qubit in qubits])
    entries, phases = np.zeros(size * size, dtype=np.complex128), _POWERS.conj() / size
    diagonal = rows * (size + 1)
    for masks in _stripes(flips(means, qubits)):
        stripe = phases.take(np.bitwise_count(rows & masks) & 3)
        stripe *= values.take(places[:, None] + 2 * places[masks])
        entries[diagonal ^ masks] = _walsh(stripe.view(np.float64)).view(np.complex128)
    return entries.reshape(size, size)


def flips(means: Means, qubits: Sequence[int]) -> Indices:
    """The masks x for which some entry ρ[r, r ^ x] is not 0."""
    found = means.values > ROUNDING
    found |= means.values < -ROUNDING
    for k in range(len(qubits)):
        halves = found.reshape(2 << k, 2, -1)
        found = halves[:, 0] | halves[:, 1]
    order = [means.axes.index(qubit) for qubit in qubits]
    return np.flatnonzero(found.reshape((2,) * len(qubits)).transpose(order))


def diagonal(means: Means, qubits: Sequence[int]) -> Reals:
    column = means.in_order(qubits)[(slice(2),) * len(qubits)].reshape(-1, 1)
    return _walsh(column).ravel() / len(column)


def _stripes(masks: Indices) -> Iterator[Indices]:
    return (masks[start : start + _STRIPE] for start in range(0, len(masks), _STRIPE))


def _spread(strides: Sequence[int]) -> Indices:
    """For each bit string in order, the sum of the strides at its ones."""
    places = np.zeros(1, dtype=np.int64)
    for stride in reversed(strides):
        places = np.concatenate([places, places + stride])
    return places


def _walsh(columns: Reals) -> Reals:
    """The Walsh-Hadamard transform of each column."""
    shape, bits = columns.shape, len(columns).bit_length() - 1
    for done in range(0, bits, _WALSH_BITS):
        signs = _hadamard(min(_WALSH_BITS, bits - done))
        columns = signs @ columns.reshape(1 << done, len(signs), -1)
    return columns.reshape(shape)


@cache
def _hadamard(bits: int) -> Reals:
    indices = np.arange(1 << bits)
    return np.where(np.bitwise_count(indices[:, None] & indices) & 1, -1.0, 1.0)


@cache
def _basis(qubits: int) -> Array:
    """Each row is the entries of one product of Pauli operators."""
    return np.array([reduce(np.kron, own).ravel() for own in product(_ONE_QUBIT, repeat=qubits)])
