"""All that ever leaves a loop: one round applied to ρ + Aρ + A²ρ + …, where A goes on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lambdarho_ir.gates import Array

_ROUNDING = 1e-14
"""What one round may add to the error of a state."""
_IMPOSSIBLE = 1e-24
_MAGNIFIED = 2.0**60
"""A branch is dropped below a fixed size, so a state is scaled up to see its rare exits."""
_SETTLING = 6


class Total(NamedTuple):
    visits: Array
    """One round on this gives all that leaves."""
    leaves: float
    """The trace that this should have, unless the body has a loop that loses some."""
    rounding: float
    doubt: float
    """How far off it may be. It is infinite if an exit was seen that could not be summed."""


@dataclass(frozen=True, slots=True)
class Series:
    """States are stacks of matrices, one for each value of the bits on which the loop goes on."""

    one_round: Callable[[Array], tuple[Array, float]]
    """What goes on, and the trace of what leaves."""

    def total(self, start: Array) -> Total:
        visits, lingering = self._split(start)
        came, stays = _trace(start), _trace(lingering)
        rounding = _ROUNDING * float(np.linalg.norm(visits))
        if stays < 1e-12 * came:
            return Total(visits, came, rounding, rounding)
        state, rate = self._settled(lingering)
        if abs(rate) <= _IMPOSSIBLE:
            return Total(visits, came - stays, rounding, rounding)
        if rate > 0 and self._is_the_only_rate(rate, start.shape):
            return Total(visits + stays / rate * state, came, rounding, _ROUNDING * stays / rate)
        # Aer's own rounding leaves up to this much on an exit that is never taken.
        return Total(visits, came - stays, rounding, math.inf if rate > 1e-15 else rounding + stays)

    def _split(self, start: Array) -> tuple[Array, Array]:
        """As (1 − A) visits + lingering, where A leaves the second as it is, but for rounding."""

        def change(state: Array) -> Array:
            return state - self.one_round(state)[0]

        size = float(np.linalg.norm(start))
        visits = _solved(change, start, 1e-15)
        rounds = np.linalg.norm(visits)
        if np.linalg.norm(change(visits) - start) < 1e-14 * rounds + 1e-12 and rounds < 1e13 * size:
            return visits, np.zeros_like(start)
        # The sum diverges, or all but does. Applying 1 − A removes the part that is to blame.
        visits = _solved(lambda state: change(change(state)), change(start), 1e-13 * size)
        return visits, start - change(visits)

    def _settled(self, lingering: Array) -> tuple[Array, float]:
        """The part with trace 1 and its small entries made anew, and how often it leaves."""
        state = _MAGNIFIED * lingering * (np.abs(lingering) > 1e-12 * np.abs(lingering).max())
        for _ in range(_SETTLING):
            state = self.one_round(state)[0]
        trace = _trace(state) or 1.0
        return state / trace, self.one_round(state)[1] / trace

    def _is_the_only_rate(self, rate: float, shape: tuple[int, ...]) -> bool:
        """Whether what lingers of a random state leaves as often. Rounding would not repeat itself,
        and nor would a mixture of a part that leaves and a part that never does.
        """
        rng = np.random.default_rng(1)
        roots = rng.normal(size=shape) + 1j * rng.normal(size=shape)
        states = roots @ roots.conj().swapaxes(1, 2)
        lingering = self._split(states / _trace(states))[1]
        return _trace(lingering) > 1e-12 and abs(self._settled(lingering)[1] - rate) < 1e-6 * rate


def _solved(function: Callable[[Array], Array], target: Array, within: float) -> Array:
    from scipy.sparse.linalg import LinearOperator, gmres

    def flat(vector: Array) -> Array:
        return function(vector.reshape(target.shape)).ravel()

    operator = LinearOperator((target.size,) * 2, flat, dtype=np.complex128)
    found: Array = gmres(operator, target.ravel(), rtol=1e-13, atol=within, restart=64, maxiter=4)[
        0
    ]
    return found.reshape(target.shape)


def _trace(states: Array) -> float:
    return float(np.einsum("kii->", states).real)
