"""What an observed operator is on the inputs, as a sum of Pauli operators."""

import math
from bisect import bisect_right
from typing import NamedTuple

from lambdarho.verification.prover.angles import in_radians
from lambdarho.verification.prover.coordinates import Coordinates
from lambdarho.verification.prover.paulis import Pauli
from lambdarho.verification.prover.words import Word

_NEGLIGIBLE = 1e-14
_ROUNDING = 1e-15
_POWERS = (1, 1j, -1, -1j)

_Terms = dict[int, tuple[complex, int, int, int]]
"""By its vector, a multiple of X^x Z^z: the factor, x, z, and its clashes."""


class Expectation(NamedTuple):
    terms: dict[tuple[int, int], float]
    """The factor of each product of X, Y and Z, by the masks x and z."""
    error: float
    """A bound on the norm of what was left out."""


class Expectations:
    def __init__(self, word: Word) -> None:
        self.word = word
        self.coordinates = Coordinates(word)
        self._vectors: dict[int, int] = {}

    def of(self, observed: Pauli, most: int) -> Expectation | None:
        """Pull the operator back through the word, unless that takes more than so many terms."""
        word, (x, z, p, clashes) = self.word, observed
        terms: _Terms = {self.coordinates.vector(observed): (_POWERS[p], x, z, clashes)}
        error, below, awake = 0.0, word.alive, len(self.coordinates.waking) + 1
        while True:
            clashes = 0
            for term in terms.values():
                clashes |= term[3]
            index = (clashes & below).bit_length() - 1
            word.work.spend(3 + 2 * len(terms))
            if (now := bisect_right(self.coordinates.waking, index)) < awake:
                terms, awake = self._asleep(terms, now), now
            if index < 0:
                break
            below &= (1 << index) - 1
            terms, lost = self._rotated(terms, index, awake)
            error += lost
            if len(terms) > most:
                return None
        found = {}
        for factor, x, z, _ in terms.values():
            z &= word.inputs
            found[x, z] = (factor * _POWERS[-(x & z).bit_count() & 3]).real
        return Expectation(found, error)

    def _asleep(self, terms: _Terms, awake: int) -> _Terms:
        flips, mask = self.coordinates.flips_sleeping(awake), self._mask(awake)
        kept: _Terms = {}
        for vector, term in terms.items():
            if not vector & flips:
                _add(kept, vector & mask, *term)
        return kept

    def _rotated(self, terms: _Terms, index: int, awake: int) -> tuple[_Terms, float]:
        rotation = self.word.rotations[index]
        (a, b, p, others), angle = rotation.axis, in_radians(rotation.angle)
        if index not in self._vectors:
            self._vectors[index] = self.coordinates.vector(rotation.axis)
        change = self._vectors[index] & self._mask(awake)
        cosine, sine = math.cos(angle), 1j * _POWERS[p] * math.sin(angle)
        result: _Terms = {}
        for vector, (factor, x, z, clashes) in terms.items():
            if clashes >> index & 1:
                crossed = -factor if (b & x).bit_count() & 1 else factor
                _add(result, vector ^ change, sine * crossed, x ^ a, z ^ b, clashes ^ others)
                factor *= cosine
            _add(result, vector, factor, x, z, clashes)
        sizes = {vector: abs(term[0]) for vector, term in result.items()}
        lost = sum([size if size < _NEGLIGIBLE else size * _ROUNDING for size in sizes.values()])
        return {vector: result[vector] for vector in sizes if sizes[vector] >= _NEGLIGIBLE}, lost

    def _mask(self, awake: int) -> int:
        return (1 << self.coordinates.size(awake)) - 1


def _add(terms: _Terms, vector: int, factor: complex, x: int, z: int, clashes: int) -> None:
    """Terms with one vector differ by Zs that are 1, so either one stands for both."""
    terms[vector] = (factor + terms[vector][0] if vector in terms else factor), x, z, clashes
