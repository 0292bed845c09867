"""The side conditions of the rewrite rules, on plain density matrices."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from lambdarho.base import limits
from lambdarho.base.literals import Density, StateFactors, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import errors
from lambdarho_ir.gates import Array, with_controls


def of_literal(factors: StateFactors, span: Span) -> Array:
    _allow(sum(factor.width for factor in factors), span)
    matrices = []
    for factor in factors:
        if isinstance(factor, Density):
            matrices.append(factor.matrix)
        else:
            ket = np.array([factor.entries.get(k, 0) for k in range(1 << factor.width)], complex)
            matrices.append(np.outer(ket, ket.conj()))
    return reduce(tensor, matrices)


def tensor(left: Array, right: Array) -> Array:
    _allow(_width(left) + _width(right), None)
    return np.asarray(np.kron(left, right), dtype=np.complex128)


def evolve(rho: Array, gate: Unitary) -> Array:
    """U ρ U†"""
    for op in gate.operations:
        unitary = with_controls(op.matrix(), len(op.controls))
        qubits = op.controls + op.targets
        rho = _times(unitary, qubits, _times(unitary, qubits, rho).conj().T).conj().T
    return rho


def measure(rho: Array, positions: Sequence[int]) -> list[tuple[float, int, Array]]:
    """Each (pᵢ, i, πᵢ ρ πᵢ† / pᵢ). An outcome of probability 0 has no state, and is left out."""
    width, indices = _width(rho), np.arange(len(rho))
    readings = sum((indices >> (width - 1 - q) & 1) << k for k, q in enumerate(positions[::-1]))
    found = []
    for outcome in range(1 << len(positions)):
        projected = rho * np.outer(readings == outcome, readings == outcome)
        if (probability := float(np.trace(projected).real)) > 1e-14:
            found.append((probability, outcome, projected / probability))
    return found


def discard(rho: Array, positions: Sequence[int]) -> Array:
    for qubit in sorted(positions, reverse=True):
        shape = (1 << qubit, 2, len(rho) >> (qubit + 1))
        rho = np.einsum("aibcid->abcd", rho.reshape(shape * 2)).reshape(len(rho) // 2, -1)
    return rho


def reset(rho: Array, positions: Sequence[int]) -> Array:
    keep, lower = np.array([[1, 0], [0, 0j]]), np.array([[0, 1], [0, 0j]])
    for q in positions:
        kept, lowered = (_times(k, [q], _times(k, [q], rho).conj().T) for k in (keep, lower))
        rho = kept + lowered
    return rho


def _times(matrix: Array, qubits: Sequence[int], rho: Array) -> Array:
    """The matrix, extended by the identity from these qubits to all, times ρ."""
    front = range(len(qubits))
    moved = np.moveaxis(rho.reshape((2,) * _width(rho) + (-1,)), qubits, front)
    product = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
    return np.moveaxis(product, front, qubits).reshape(rho.shape)


def _width(rho: Array) -> int:
    return len(rho).bit_length() - 1


def _allow(width: int, span: Span | None) -> None:
    if width > limits.WRITTEN_QUBITS:
        raise errors.too_wide_to_write(width, span)
