"""The exact limit of `repeat`.

One round is two linear maps on Hermitian matrices: `again`, what goes on, and `done`, what
leaves. The loop gives done(ρ + again(ρ) + again²(ρ) + …). The series is summed by solving a
linear system in the Krylov space of ρ, which is seldom more than a few dimensions.

That system holds 1 − again, in which a rare exit is lost to rounding. So the part of the state that
it cannot move is run on its own, and `done` says how often that part leaves.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lambdarho.density.states import IMPOSSIBLE
from lambdarho_ir.gates import Array

Round = Callable[[Array], tuple[Array, Array]]
"""From a density matrix to its `again` and `done` parts."""

NEVER = 1e-13
"""A change of less than this in a round cannot be told from rounding by a subtraction."""

_ROUNDING = 1e-14
"""What one round may add to the error of a state."""
_Real = NDArray[np.float64]


@dataclass(slots=True)
class Watch:
    """What was seen of the loops that were summed."""

    rounds: float = 0.0
    """About how many rounds the longest of them takes. Each adds its rounding."""
    unsummed: bool = False
    """Whether an exit was seen that is too rare to be summed, and was counted as never taken."""
    undecided: float = 0.0
    """At most how much of what was counted as never leaving does leave."""

    @property
    def error(self) -> float:
        """How far off a result may be."""
        return _ROUNDING * self.rounds + self.undecided


_watches: ContextVar[tuple[Watch, ...]] = ContextVar("watches", default=())


@contextmanager
def watching() -> Iterator[Watch]:
    token = _watches.set((*_watches.get(), watch := Watch()))
    try:
        yield watch
    finally:
        _watches.reset(token)


class _Sum(NamedTuple):
    left: Array
    lingering: Array
    """The part that a round leaves as it is, but for rounding."""
    rounds: float


def limit(one_round: Round, start: Array) -> tuple[Array, bool]:
    """All that ever leaves the loop, and whether some part of the state is not seen to."""
    left, lingering, rounds = _summed(one_round, start)
    came, stays = _trace(start), _trace(lingering)
    trapped, unsummed, undecided = stays > NEVER * came, False, 0.0
    leaving = _rare_exit(one_round, lingering / came) if trapped else np.zeros_like(start)
    if leaving is None or (rate := _trace(leaving)) > IMPOSSIBLE:
        if leaving is not None and _is_the_only_rate(one_round, rate, len(start)):
            left, trapped = left + stays / rate * leaving, False
            rounds += stays / came / rate
        else:
            unsummed, undecided = True, stays / came
    if trapped and rounds > 1e8:
        # The line between what leaves late and what never does is blurred, so give a lower bound.
        left, undecided = left * (1 - _ROUNDING * rounds), undecided + 2 * _ROUNDING * rounds
    for watch in _watches.get():
        watch.rounds = max(watch.rounds, rounds)
        watch.unsummed |= unsummed
        watch.undecided = max(watch.undecided, undecided)
    return left, trapped


def _rare_exit(one_round: Round, lingering: Array) -> Array | None:
    """What leaves this part in a round, if it has trace 1. None if the part drifts meanwhile."""
    # A round of its own takes off what rounding has put on the exits.
    state = _cleaned(one_round(_cleaned(lingering))[0])
    again, done = one_round(state)
    # The exit may lie some rounds beyond a rare step to basis states that the part does not hold.
    outside = state.diagonal().real <= IMPOSSIBLE
    strayed = again * np.outer(outside, outside)
    if (rate := _trace(strayed)) > IMPOSSIBLE:
        left, back, _ = _summed(one_round, strayed / rate)
        if np.abs(back - _trace(back) * state).max() > 1e-9:
            return None
        done = done + rate * left * (_trace(left) > NEVER)
    stayed = again - strayed
    drifts = np.abs(stayed - _trace(stayed) * state).max() > 1e-15
    return None if drifts and _trace(done) > IMPOSSIBLE else done


def _is_the_only_rate(one_round: Round, rate: float, size: int) -> bool:
    """Whether all that can linger leaves at this rate, as a state in general position shows.

    If not, the part may be a mixture of some that leaves and some that never does.
    """
    rng = np.random.default_rng(0)
    root = rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))
    lingering = _summed(one_round, root @ root.conj().T / np.vdot(root, root).real).lingering
    leaving = _rare_exit(one_round, lingering) if _trace(lingering) > NEVER else None
    return leaving is not None and abs(_trace(leaving) - rate) < 1e-6 * rate


def _cleaned(matrix: Array) -> Array:
    """The state, without the weights that are no more than the rounding of a sum."""
    weights, vectors = np.linalg.eigh(matrix)
    weights[weights < min(NEVER, weights[-1] / 2)] = 0
    state: Array = (vectors * (weights / weights.sum())) @ vectors.conj().T
    return state


def _summed(one_round: Round, start: Array) -> _Sum:
    size = float(np.linalg.norm(start))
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
        visits, trapped, slowest = _solve(hessenberg[:-1])
        if leftover < 1e-14 or leftover * (abs(visits[-1]) + abs(trapped[-1])) < 1e-14:
            break
        basis.append(again / leftover)
    left, lingering = _combined(visits, exits), _combined(trapped, basis)
    rounds, slow = float(np.linalg.norm(visits)), _combined(slowest, exits)
    # The error is in how long the slowest part stays. All of it leaves, which says how long.
    missing = _trace(basis[0]) - _trace(lingering) - _trace(left)
    if rounds > 1e3 and abs(missing) < min(_ROUNDING * rounds, 0.1 * rounds * abs(_trace(slow))):
        left = left + missing / _trace(slow) * slow
    return _Sum(size * left, size * lingering, rounds)


def _solve(again: _Real) -> tuple[_Real, _Real, _Real]:
    """Split the first basis vector as (1 − again)·visits + trapped, where again fixes trapped.

    The third is the direction that moves least, of those that do.
    """
    left, singular, right = np.linalg.svd(np.eye(len(again)) - again)
    moving = singular > NEVER
    trapped = np.zeros(len(again))
    if not moving.all():
        fixed, conserved = right[~moving].T, left[:, ~moving].T
        trapped = fixed @ np.linalg.lstsq(conserved @ fixed, conserved[:, 0])[0]
    rest = np.eye(len(again))[0] - trapped
    visits = right[moving].T @ (left[:, moving].T @ rest / singular[moving])
    return visits, trapped, right[moving.sum() - 1]


def _on_hermitian(one_round: Round, matrix: Array) -> tuple[Array, Array]:
    """Programs run on states only, and a Hermitian matrix is a difference of two of them."""
    weights, vectors = np.linalg.eigh(matrix)
    again, done = np.zeros_like(matrix), np.zeros_like(matrix)
    for part in (np.maximum(weights, 0), np.minimum(weights, 0)):
        if abs(trace := part.sum()) > 1e-15:
            goes_on, leaves = one_round((vectors * (part / trace)) @ vectors.conj().T)
            again, done = again + trace * goes_on, done + trace * leaves
    return again, done


def _combined(weights: _Real, matrices: list[Array]) -> Array:
    return sum((w * m for w, m in zip(weights, matrices, strict=True)), np.zeros_like(matrices[0]))


def _trace(matrix: Array) -> float:
    return float(np.trace(matrix).real)
