"""The exact limit of `repeat`.

One round is two linear maps on Hermitian matrices: `again`, what goes on, and `done`, what
leaves. The loop gives done(ρ + again(ρ) + again²(ρ) + …). The series is summed by solving a
linear system in the Krylov space of ρ, which is seldom more than a few dimensions.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lambdarho_ir.gates import Array

Round = Callable[[Array], tuple[Array, Array]]
"""From a density matrix to its `again` and `done` parts."""

NEVER = 1e-13
"""A round that ends the loop less often than this cannot be told from one that never does."""


def limit(one_round: Round, start: Array) -> tuple[Array, bool]:
    """All that ever leaves the loop, and whether some part of the state never does."""
    size = np.linalg.norm(start)
    basis, exits = [start / size], []
    hessenberg = np.zeros((1, 0))
    while True:
        again, done = _on_hermitian(one_round, basis[-1])
        exits.append(done)
        hessenberg = np.pad(hessenberg, ((0, 1), (0, 1)))
        for _ in range(2):  # One pass of Gram-Schmidt loses orthogonality.
            for k, vector in enumerate(basis):
                overlap = np.vdot(vector, again).real
                hessenberg[k, -1] += overlap
                again = again - overlap * vector
        hessenberg[-1, -1] = leftover = np.linalg.norm(again)
        visits, trapped = _solve(hessenberg[:-1])
        if leftover < 1e-14 or leftover * (abs(visits[-1]) + abs(trapped[-1])) < 1e-14:
            total = sum((v * e for v, e in zip(visits, exits, strict=True)), np.zeros_like(start))
            return size * total, bool(np.abs(trapped).max() > NEVER)
        basis.append(again / leftover)


def _solve(again: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Split the first basis vector as (1 − again)·visits + trapped, where again fixes trapped."""
    left, singular, right = np.linalg.svd(np.eye(len(again)) - again)
    moving = singular > NEVER
    trapped = np.zeros(len(again))
    if not moving.all():
        fixed, conserved = right[~moving].T, left[:, ~moving].T
        trapped = fixed @ np.linalg.lstsq(conserved @ fixed, conserved[:, 0])[0]
    rest = np.eye(len(again))[0] - trapped
    return right[moving].T @ (left[:, moving].T @ rest / singular[moving]), trapped


def _on_hermitian(one_round: Round, matrix: Array) -> tuple[Array, Array]:
    """Programs run on states only, and a Hermitian matrix is a difference of two of them."""
    weights, vectors = np.linalg.eigh(matrix)
    again, done = np.zeros_like(matrix), np.zeros_like(matrix)
    for part in (np.maximum(weights, 0), np.minimum(weights, 0)):
        if abs(trace := part.sum()) > 1e-15:
            goes_on, leaves = one_round((vectors * (part / trace)) @ vectors.conj().T)
            again, done = again + trace * goes_on, done + trace * leaves
    return again, done
