"""A function between states, as Kraus operators and as a Choi matrix."""

from typing import NamedTuple

import numpy as np

from lambdarho_ir.gates import Array

_ROUNDING = 1e-14


class Kraus(NamedTuple):
    """The function takes ρ to the sum of KρK† over its operators K."""

    outcome: str | None
    """For a result of type (m, n), the outcome that this operator belongs to."""
    matrix: Array


def kraus_operators(choi: Array, inputs: int) -> list[Array]:
    """As few operators as can be, by a Cholesky factorisation with pivots.

    Eigenvectors would do, but those of a repeated eigenvalue are an arbitrary, dense mixture.
    """
    rest, operators = choi.copy(), []
    while (largest := rest.diagonal().real.max()) > _ROUNDING * len(choi) ** 0.5:
        pivot = int(np.argmax(rest.diagonal().real > largest * (1 - 1e-9)))
        column = rest[:, pivot] / np.sqrt(rest[pivot, pivot].real)
        rest -= np.outer(column, column.conj())
        operators.append(column.reshape(1 << inputs, -1).T)
    return operators
