"""Whether a literal is a state, a gate or a list of weights, and the nearest one that is."""

import math
from collections.abc import Sequence

from lambdarho.base.literals import Amplitudes, Density
from lambdarho.calculi.rho.elaboration.values import Ket, Matrix, Number
from lambdarho_ir.arrays import Reals, np, overflowing
from lambdarho_ir.gates import Array

TOLERANCE = 1.000001e-6
"""1e-6, with room for the rounding in a sum such as 0.333333 + 0.333333 + 0.333333."""

_ROUNDING = 1e-14


class Invalid(Exception):
    """Says which property fails, and keeps by how much."""

    def __init__(self, problem: str, off_by: float) -> None:
        super().__init__(problem)
        self.problem = problem
        self.off_by = off_by


def nearest_ket(ket: Ket, within: float = TOLERANCE) -> tuple[Amplitudes, ...]:
    norms = {factor: math.hypot(*map(abs, factor.entries.values())) for factor in set(ket.factors)}
    norm = math.prod(map(norms.__getitem__, ket.factors))
    _require(abs(norm - 1), f"its norm is {norm:.9g}, not 1", within)
    scaled = {
        factor: Amplitudes(factor.width, {k: value / own for k, value in factor.entries.items()})
        for factor, own in norms.items()
        if own != 1
    }
    return tuple(map(scaled.get, ket.factors, ket.factors)) if scaled else ket.factors


@overflowing
def nearest_state(matrix: Matrix, within: float = TOLERANCE) -> tuple[Density, ...]:
    traces = [complex(np.trace(factor)) for factor in matrix.factors]
    densities = []
    for factor in balanced(matrix.factors, traces):
        skew = float(np.abs(factor - factor.conj().T).max())
        _require(skew / 2, f"it is not Hermitian (off by {skew:.3g})", within)
        factor = (factor + factor.conj().T) / 2
        weights, vectors = np.linalg.eigh(factor)
        _require(
            -weights[0], f"it is not positive (it has the eigenvalue {weights[0]:.9g})", within
        )
        trace = math.prod(traces).real
        _require(abs(trace - 1), f"its trace is {trace:.9g}, not 1", within)
        if max(-weights[0], abs(weights.sum() - 1)) > _ROUNDING:
            factor = (vectors * _onto_simplex(weights)) @ vectors.conj().T
        densities.append(Density(factor))
    return tuple(densities)


@overflowing
def scales_of(matrix: Matrix) -> list[float]:
    """What each factor would be divided by to be unitary, if it is a multiple of a unitary."""
    return [float(np.linalg.norm(factor)) / math.sqrt(len(factor)) for factor in matrix.factors]


@overflowing
def nearest_unitary(matrix: Matrix, within: float = TOLERANCE) -> tuple[Array, ...]:
    unitaries = []
    for factor in balanced(matrix.factors, scales_of(matrix)):
        left, singular, right = np.linalg.svd(factor)
        off_by = float(np.abs(singular - 1).max())
        _require(off_by, f"it is not unitary (a singular value is off 1 by {off_by:.3g})", within)
        unitaries.append(left @ right if off_by > _ROUNDING else factor)
    return tuple(unitaries)


@overflowing
def nearest_channel(operators: Sequence[Array], within: float = TOLERANCE) -> tuple[Array, ...]:
    """Kraus operators, one above the other, are an isometry."""
    (stacked,) = balanced([np.vstack(operators)], [1])
    left, singular, right = np.linalg.svd(stacked, full_matrices=False)
    off_by = float(np.abs(singular - 1).max())
    worst = float(np.abs(singular**2 - 1).max())
    _require(off_by, f"the sum of K†K is not the identity (off by {worst:.3g})", within)
    return tuple(np.split(left @ right if off_by > _ROUNDING else stacked, len(operators)))


@overflowing
def nearest_weights(weights: Sequence[Number], within: float = TOLERANCE) -> tuple[float, ...]:
    for weight in weights:
        _require(abs(weight.imag), "a weight is not real", within)
        _require(-weight.real, f"the weight {weight.real:.9g} is negative", within)
    real = np.array([float(weight.real) for weight in weights])
    _require(abs(real.sum() - 1), f"the weights add up to {real.sum():.9g}, not 1", within)
    if max(-real.min(), abs(real.sum() - 1)) > _ROUNDING:
        real = _onto_simplex(real)
    return tuple(np.maximum(real, 0).tolist())


def _require(off_by: float, problem: str, within: float) -> None:
    if not off_by <= within:
        raise Invalid(problem, off_by)


def balanced(factors: Sequence[Array], sizes: Sequence[complex]) -> list[Array]:
    """The same product, with each factor but the first brought to size 1."""
    sizes = [size if abs(size) > 1e-300 else 1 for size in sizes]
    rest = [factor / size for factor, size in zip(factors[1:], sizes[1:], strict=True)]
    scaled = [factors[0] * math.prod(sizes[1:]), *rest]
    if not all(np.abs(factor).max() < 1e100 for factor in scaled):
        raise Invalid("its entries are far too large", math.inf)
    return scaled


def _onto_simplex(weights: Reals) -> Reals:
    """The nearest list of probabilities."""
    descending = np.sort(weights)[::-1]
    shifts = (np.cumsum(descending) - 1) / np.arange(1, len(weights) + 1)
    projected: Reals = np.maximum(weights - shifts[descending > shifts][-1], 0)
    return projected
