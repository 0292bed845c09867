"""Arithmetic on kets and matrices. A product is written out only where a sum needs it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

from lambdarho.base import limits
from lambdarho.base.literals import Amplitudes, Operation, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import value_errors
from lambdarho.calculi.rho.elaboration.values import Ket, Literal, Matrix, Number
from lambdarho_ir.arrays import np, overflowing
from lambdarho_ir.gates import Array, with_controls

_HALF = math.sqrt(0.5)
_KETS = {
    "0": Amplitudes(1, {0: 1}),
    "1": Amplitudes(1, {1: 1}),
    "+": Amplitudes(1, {0: _HALF, 1: _HALF}),
    "-": Amplitudes(1, {0: _HALF, 1: -_HALF}),
}


def ket_of(letters: str) -> Ket:
    return Ket(tuple(_KETS[letter] for letter in letters))


def outer(ket: Sequence[Amplitudes], bra: Sequence[Amplitudes], span: Span) -> Matrix:
    """|ket⟩⟨bra|, for two kets whose factors line up."""
    vectors = [(_vector(k, span), _vector(b, span)) for k, b in zip(ket, bra, strict=True)]
    return Matrix(tuple(np.outer(left, right.conj()) for left, right in vectors))


def width_of(literal: Literal) -> int:
    if isinstance(literal, Unitary):
        return literal.width
    if isinstance(literal, Ket):
        return sum(factor.width for factor in literal.factors)
    return sum(len(factor).bit_length() - 1 for factor in literal.factors)


def scale_ket(ket: Ket, weight: Number) -> Ket:
    first = ket.factors[0]
    entries = {index: value * weight for index, value in first.entries.items()}
    return Ket((Amplitudes(first.width, entries), *ket.factors[1:]), ket.origin)


@overflowing
def scale_matrix(matrix: Matrix, weight: Number) -> Matrix:
    return Matrix((matrix.factors[0] * complex(weight), *matrix.factors[1:]), origin=matrix.origin)


def add_kets(kets: Sequence[Ket], span: Span) -> Ket:
    total: dict[int, complex] = defaultdict(complex)
    largest = 0.0
    for ket in kets:
        for index, value in _expanded(ket, span).items():
            total[index] += value
            largest = max(largest, abs(value))
        _limit_amplitudes(len(total), span)
    entries = {index: value for index, value in total.items() if abs(value) > 1e-15 * largest}
    return Ket((Amplitudes(width_of(kets[0]), entries),), span)


@overflowing
def add_matrices(matrices: Sequence[Matrix], span: Span) -> Matrix:
    total = dense(matrices[0], span)
    for matrix in matrices[1:]:
        total = total + dense(matrix, span)
    return Matrix((total,))


@overflowing
def multiply_matrices(left: Matrix, right: Matrix, span: Span) -> Matrix:
    if list(map(len, left.factors)) == list(map(len, right.factors)):
        return Matrix(tuple(map(np.matmul, left.factors, right.factors)))
    return Matrix((dense(left, span) @ dense(right, span),))


@overflowing
def multiply_ket(matrix: Matrix, ket: Ket, span: Span) -> Ket:
    width = width_of(ket)
    vector = dense(matrix, span) @ _vector(Amplitudes(width, _expanded(ket, span)), span)
    return Ket((Amplitudes(width, {k: value for k, value in enumerate(vector.tolist()) if value}),))


@overflowing
def dense(matrix: Matrix, span: Span) -> Array:
    _limit_matrix(width_of(matrix), span)
    return reduce(_kron, matrix.factors)


def matrix_of(gate: Unitary, span: Span) -> Matrix:
    """The gate's matrix, cut into factors wherever no operation crosses."""
    starting: dict[int, list[int]] = defaultdict(list)
    qubits = [operation.controls + operation.targets for operation in gate.operations]
    for k, used in enumerate(qubits):
        starting[min(used)].append(k)
    factors: list[Array] = []
    first, last, members = 0, 0, []
    for qubit in range(gate.width):
        members += starting[qubit]
        last = max([last, qubit, *(max(qubits[k]) for k in starting[qubit])])
        if last == qubit:
            operations = [gate.operations[k] for k in sorted(members)]
            factors.append(_product(operations, first, last + 1 - first, span))
            first, members = qubit + 1, []
    return scale_matrix(Matrix(tuple(factors)), gate.phase)


def _product(operations: Sequence[Operation], first: int, width: int, span: Span) -> Array:
    _limit_matrix(width, span)
    tensor = np.eye(1 << width, dtype=np.complex128).reshape((2,) * width + (-1,))
    for operation in operations:
        axes = [qubit - first for qubit in operation.controls + operation.targets]
        matrix = with_controls(operation.matrix(), len(operation.controls))
        moved = np.moveaxis(tensor, axes, range(len(axes)))
        product = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
        tensor = np.moveaxis(product, range(len(axes)), axes)
    return tensor.reshape(1 << width, -1)


def _kron(left: Array, right: Array) -> Array:
    return np.asarray(np.kron(left, right), dtype=np.complex128)


def _vector(ket: Amplitudes, span: Span) -> Array:
    _limit_matrix(ket.width, span)
    vector = np.zeros(1 << ket.width, dtype=np.complex128)
    vector[list(ket.entries)] = list(ket.entries.values())
    return vector


def _expanded(ket: Ket, span: Span) -> dict[int, complex]:
    entries: dict[int, complex] = {0: 1}
    for factor in ket.factors:
        _limit_amplitudes(len(entries) * len(factor.entries), span)
        entries = {
            high << factor.width | low: a * b
            for high, a in entries.items()
            for low, b in factor.entries.items()
        }
    return entries


def _limit_amplitudes(amplitudes: int, span: Span) -> None:
    if amplitudes > limits.current().amplitudes:
        raise value_errors.too_many_amplitudes(span)


def _limit_matrix(width: int, span: Span) -> None:
    if width > limits.current().matrix:
        raise value_errors.matrix_too_wide(width, span)
