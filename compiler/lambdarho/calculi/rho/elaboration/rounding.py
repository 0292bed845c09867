"""Literals that were printed with few digits, and so are only nearly valid.

What a sum or a product means depends on which of its parts are valid, and there `sqrt(0.999) I`
must not pass for a gate. So rounding is mended only where the literal would otherwise be refused.
"""

import math
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from lambdarho.base.cautions import Caution, warn
from lambdarho.base.literals import Amplitudes, Density
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import validity
from lambdarho.calculi.rho.elaboration.validity import Invalid
from lambdarho.calculi.rho.elaboration.values import Ket, Matrix, Number
from lambdarho_ir.arrays import np, overflowing
from lambdarho_ir.gates import Array

MOVE = 1.000001e-3
"""How far an entry may move: 1e-3, with room for the rounding of floats."""

T = TypeVar("T")


class Mended(NamedTuple, Generic[T]):
    """The nearest valid literal, and how far an entry had to move."""

    value: T
    move: float
    kind: str

    def taken(self, span: Span) -> T:
        warn(rounded(self.kind, self.move, span))
        return self.value


def rounded(kind: str, move: float, span: Span) -> Caution:
    message = f"this is replaced by the nearest {kind}, which moves an entry by {move:.2g}"
    remedy = "write more digits, or exact entries such as `1/sqrt(2)` and `1/3`"
    return Caution("rounded", message, span, remedy, move)


def ket(literal: Ket) -> Mended[tuple[Amplitudes, ...]] | None:
    sizes = {factor: list(map(abs, factor.entries.values())) for factor in set(literal.factors)}
    norms = {factor: math.hypot(*own) for factor, own in sizes.items()}
    if not all(0 < norm < math.inf for norm in norms.values()):
        return None
    peaks = {factor: max(own) / norms[factor] for factor, own in sizes.items()}
    move = max(abs(norms[factor] - 1) * peak for factor, peak in peaks.items())
    if move > MOVE:  # The factors may be a state only together, so the first takes all the scale.
        norm = math.prod(map(norms.__getitem__, literal.factors))
        move = abs(norm - 1) * peaks[literal.factors[0]]
    return Mended(validity.nearest_ket(literal, math.inf), move, "state") if move <= MOVE else None


@overflowing
def state(matrix: Matrix) -> Mended[tuple[Density, ...]] | None:
    traces = [complex(np.trace(factor)) for factor in matrix.factors]
    found = _by_factor(matrix, traces, lambda one: validity.nearest_state(one, math.inf)[0].matrix)
    return found and Mended(tuple(map(Density, found[0])), found[1], "state")


@overflowing
def unitary(matrix: Matrix) -> Mended[tuple[Array, ...]] | None:
    scales = validity.scales_of(matrix)
    found = _by_factor(matrix, scales, lambda one: validity.nearest_unitary(one, math.inf)[0])
    return found and Mended(*found, "unitary")


def channel(operators: Sequence[Array]) -> Mended[tuple[Array, ...]] | None:
    if not all(np.abs(operator).max() < 2 for operator in operators):
        return None
    nearest = validity.nearest_channel(operators, math.inf)
    move = _move(operators, nearest)
    return Mended(nearest, move, "channel") if move <= MOVE else None


def weights(given: Sequence[Number]) -> Mended[tuple[float, ...]] | None:
    if not all(abs(weight) < 2 for weight in given):
        return None
    nearest = validity.nearest_weights(given, math.inf)
    move = max(abs(old - new) for old, new in zip(given, nearest, strict=True))
    return Mended(nearest, move, "list of probabilities") if move <= MOVE else None


def _by_factor(
    matrix: Matrix, sizes: Sequence[complex], nearest: Callable[[Matrix], Array]
) -> tuple[tuple[Array, ...], float] | None:
    """The factors as they were written, or else with the scale of all in the first."""
    attempts = [matrix.factors]
    if len(sizes) > 1:
        try:
            attempts.append(tuple(validity.balanced(matrix.factors, sizes)))
        except Invalid:
            return None
    for factors in attempts:
        if all(np.abs(factor).max() < 2 for factor in factors):
            found = tuple(nearest(Matrix((factor,))) for factor in factors)
            if (move := _move(factors, found)) <= MOVE:
                return found, move
    return None


def _move(before: Sequence[Array], after: Sequence[Array]) -> float:
    return max(float(np.abs(old - new).max()) for old, new in zip(before, after, strict=True))
