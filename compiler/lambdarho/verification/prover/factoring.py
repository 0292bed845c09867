"""Writing a product of rotations with fewer that are not Clifford gates, by a numerical search.

An operator is a vector of coefficients on the products of a few generators. The search is a
heuristic, but what it finds is multiplied out, and the difference joins the bound.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from lambdarho.verification.prover.angles import HALF_TURN, QUARTER, in_radians, in_units, split
from lambdarho.verification.prover.paulis import ones
from lambdarho_ir.gates import Array

_MOST_KEPT = 3
_SNAP = in_units(1e-13)
_ROUNDING = 5e-16
"""What floating point may add to a vector of length 1, in one rotation."""

Turns = Sequence[tuple[int, int]]
"""Each rotation's axis, as a mask of generators, and its angle, in the order in which they act."""


def factored(
    clashes: tuple[int, ...], turns: Turns, small: int, certain: Turns = ((0, 1),)
) -> tuple[list[tuple[int, int]], float] | None:
    """Other turns, and a bound on the norm of the difference up to a phase.

    `clashes[k]` is a mask of the generators that anticommute with generator k. The two need agree
    only on states where each axis in `certain`, which is a group, has the value that is beside it.
    """
    partners, lefts, rights = _tables(clashes)
    start = np.zeros(len(partners), dtype=np.complex128)
    for axis, value in certain:
        start[axis] = value / len(certain)

    def product(turns: Turns) -> Array:
        vector = start
        for axis, angle in turns:
            half = in_radians(angle) / 2
            moved = lefts[axis] * vector[partners[axis]]
            vector = math.cos(half) * vector - 1j * math.sin(half) * moved
        return vector

    whole = rest = product(turns)
    sides = np.concatenate([lefts, rights]) if len(certain) == 1 else lefts
    before: list[tuple[int, int]] = []
    after: list[tuple[int, int]] = []
    allowed = min(_MOST_KEPT, len(turns) - 2)
    slack = max(in_radians(small), 1e-13)
    for _ in range(len(clashes) + _MOST_KEPT + 2):
        pauli = int(np.argmax(abs(rest))), HALF_TURN
        if _apart(rest, product([pauli])) <= slack:
            break
        moved = 1j * sides * np.tile(rest[partners], (len(sides) // len(rest), 1))
        along, across = (abs(rest) ** 2 - abs(moved) ** 2) / 2, (rest.conj() * moved).real
        cosine, sine = (along**2 - across**2).sum(axis=1), 2 * (along * across).sum(axis=1)
        # Σ|u|⁴ is largest for one Pauli operator, and a rotation changes it by a sinusoid.
        best = int(np.argmax(np.hypot(cosine, sine) - cosine))
        angle = in_units(math.atan2(sine[best], cosine[best]) / 2)
        quarters, extra = split(angle)
        if abs(extra) <= max(small, _SNAP):
            angle = quarters * QUARTER
        elif (allowed := allowed - 1) < 0:
            return None
        half = in_radians(angle) / 2
        rest = math.cos(half) * rest + math.sin(half) * moved[best]
        (after if best < len(rest) else before).append((best % len(rest), angle))
    else:
        return None
    found = [*before, pauli, *reversed(after)]
    if (error := _apart(whole, product(found))) > 4 * slack:
        return None
    return found, error + _ROUNDING * (len(turns) + len(found)) * math.sqrt(len(whole))


def _apart(one: Array, other: Array) -> float:
    """The sum of the coefficients of the difference, which bounds its norm, up to a phase."""
    return float(abs(one - other * np.exp(1j * np.angle(np.vdot(other, one)))).sum())


@cache
def _tables(clashes: tuple[int, ...]) -> tuple[NDArray[np.intp], Array, Array]:
    """With b = a xor c: that b, and the phases in H_a H_b and in H_b H_a, as multiples of H_c."""
    size = 1 << len(clashes)
    index = np.arange(size)
    crossings = np.zeros((size, size), dtype=np.intp)
    for later, mask in enumerate(clashes):
        for earlier in ones(mask & (1 << later) - 1):
            crossings += np.outer(index >> later & 1, index >> earlier & 1)
    partners, pairs = index[:, None] ^ index, crossings.diagonal()
    powers = pairs[:, None] + pairs - pairs[partners] + 2 * crossings
    phases = np.array([1, 1j, -1, -1j])[powers % 4]
    return partners, phases[index[:, None], partners], phases[partners, index[:, None]]
