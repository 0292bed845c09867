"""Showing that two isometries differ, by an input and an observable whose means differ.

Both means are computed, each with a bound on its error. Half their difference is a lower bound on
the trace distance.
"""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lambdarho.verification.prover.angles import HALF_TURN, in_radians
from lambdarho.verification.prover.controls import axis_of
from lambdarho.verification.prover.expectations import Expectation, Expectations
from lambdarho.verification.prover.isometries import Isometry, Step, Turn
from lambdarho.verification.prover.normalising import normalised
from lambdarho.verification.prover.observables import candidates, operator_of
from lambdarho.verification.prover.paulis import ones
from lambdarho.verification.prover.probes import Eigenstate, letters_of, term_of
from lambdarho.verification.prover.words import Rotation, Rounding, Word
from lambdarho.verification.prover.work import Work

_BACKGROUNDS: tuple[Eigenstate, ...] = (("Z", -1), ("X", 1), ("Z", 1))
_RANDOM_BACKGROUNDS = 8


class Refutation(NamedTuple):
    input: str
    """A term for all the input qubits together, or nothing if there are none."""
    outputs: dict[int, str]
    bits: list[int]
    """The observable is these letters on the outputs, times −1 for each of these bits that is 1."""
    means: tuple[float, float]
    distance: float
    """A lower bound on the trace distance, for this input."""


def fixings(inputs: int, suspects: int) -> Iterator[dict[int, Eigenstate]]:
    """Ways to fix all the inputs but one or two. Arithmetic on such a state stays simple."""
    order = [*ones(suspects), *(wire for wire in range(inputs) if not suspects >> wire & 1)]
    chance = random.Random(0)
    for k, free in enumerate(order if inputs > 1 else ()):
        for background in _BACKGROUNDS:
            yield {wire: background for wire in range(inputs) if wire != free}
        if k < _RANDOM_BACKGROUNDS:
            others = [wire for wire in range(inputs) if wire not in order[k : k + 2]]
            yield {wire: ("Z", chance.choice((1, -1))) for wire in others}


def with_fixed(
    isometry: Isometry, fixed: dict[int, Eigenstate], rounding: Rounding, work: Work
) -> Word:
    steps: list[Step] = []
    for wire, (letter, value) in fixed.items():
        steps += [Turn(axis_of("X", wire), HALF_TURN)] * (value < 0) + [wire] * (letter == "X")
    prepared = isometry._replace(steps=steps + isometry.steps)
    return normalised(prepared, rounding, work, sum([1 << wire for wire in fixed]))


class Comparison:
    """Two words on the same inputs. This uses them up."""

    def __init__(
        self, words: Sequence[Word], shape: Isometry, fixed: dict[int, Eigenstate], margin: float
    ) -> None:
        self.words, self.fixed, self.margin = words, fixed, margin
        self.inputs, self.outputs = shape.inputs, len(shape.outputs)
        self.start = _common_start(*words)
        self._sides = [Expectations(word) for word in words]

    def refutation(self, most: int) -> Refutation | None:
        """Try each likely observable whose means take no more than so many terms."""
        tried = {0}
        for observable in candidates(self.words, self.outputs):
            sums = None if observable in tried else self._sums(observable, most)
            tried.add(observable)
            if sums and (refutation := self._judged(observable, sums)):
                return refutation
        return None

    def exhaustively(self, most: int) -> Refutation | float | None:
        """Try every observable. If none refutes, half the sum of their gaps bounds the distance."""
        total = sum([word.error for word in self.words])
        for observable in range(1, 1 << len(self.words[0].observed)):
            if (sums := self._sums(observable, most)) is None:
                return None
            if refutation := self._judged(observable, sums):
                return refutation
            total += sum([*map(abs, _gaps(sums).values()), *(each.error for each in sums)]) / 2
        return total

    def _sums(self, observable: int, most: int) -> list[Expectation] | None:
        sums = []
        for side in self._sides:
            if (found := side.of(operator_of(side.word, observable, self.outputs), most)) is None:
                return None
            sums.append(found)
        return sums

    def _judged(self, observable: int, sums: Sequence[Expectation]) -> Refutation | None:
        one, other = (found.terms for found in sums)
        gaps = _gaps(sums)
        error = sum([found.error / 2 for found in sums] + [word.error for word in self.words])
        if max(map(abs, gaps.values()), default=0) / 2 - error <= self.margin:
            return None
        states = _telling_state(gaps)
        means = _mean(one, states), _mean(other, states)
        outputs = [observable >> 2 * k & 3 for k in range(self.outputs)]
        return Refutation(
            term_of(self.inputs, states | self.fixed, self._felt(gaps)),
            {k: " XZY"[letter] for k, letter in enumerate(outputs) if letter},
            sorted(ones(observable >> 2 * self.outputs)),
            means,
            abs(means[0] - means[1]) / 2 - error,
        )

    def _felt(self, terms: dict[tuple[int, int], float]) -> list[Rotation]:
        """The rotations of the common start that may change the means of these terms."""
        xs = zs = 0
        for x, z in terms:
            xs, zs = xs | x, zs | z
        felt = []
        for rotation in reversed(self.start):
            x, z = rotation.axis[0], rotation.axis[1] & self.words[0].inputs
            if x & zs or z & xs:
                xs, zs = xs | x, zs | z
                felt.append(Rotation((x, z, *rotation.axis[2:]), rotation.angle, ()))
        return felt[::-1]


def _gaps(sums: Sequence[Expectation]) -> dict[tuple[int, int], float]:
    one, other = (found.terms for found in sums)
    return {key: one.get(key, 0) - other.get(key, 0) for key in sorted(one | other)}


def _common_start(one: Word, other: Word) -> list[Rotation]:
    """Take out the rotations of the inputs that both begin with, since an input can undo them."""
    start = []
    one.work.spend(3 * len(one.rotations))
    for index, rotation in list(one.rotations.items()):
        axis = rotation.axis
        if axis[0] & ~one.inputs or axis[3] & one.alive:
            continue
        for twin in other.alike(axis)[:1]:
            found = other.rotations[twin]
            gap = abs(rotation.angle - (found.angle if found.axis[2] == axis[2] else -found.angle))
            if gap <= one.rounding.small and not found.axis[3] & other.alive:
                other.error += in_radians(gap) / 2
                one.remove(index)
                other.remove(twin)
                start.append(rotation)
    return start


def _telling_state(gaps: dict[tuple[int, int], float]) -> dict[int, Eigenstate]:
    """A product state in which the sum is at least as large as its largest term.

    That term's factor is the mean, over the signs, of the sum times the term's sign. Each sign in
    turn is fixed so that the mean over the others does not shrink.
    """
    order = sorted(gaps, key=lambda key: (-round(abs(gaps[key]), 14), key))
    letters: dict[int, str] = {}
    for key in order:
        letters = letters_of(*key) | letters
    largest = order[0][0] | order[0][1]
    factors: dict[int, float] = {}
    for (x, z), gap in gaps.items():
        if letters_of(x, z).items() <= letters.items():
            factors[(x | z) ^ largest] = gap
    states = {}
    for wire, letter in letters.items():
        sign = -1 if factors.get(0, 0) * factors.get(1 << wire, 0) < 0 else 1
        states[wire] = letter, sign
        for mask in [mask for mask in factors if mask >> wire & 1]:
            factors[mask ^ 1 << wire] = factors.get(mask ^ 1 << wire, 0) + sign * factors.pop(mask)
    return states


def _mean(terms: dict[tuple[int, int], float], states: dict[int, Eigenstate]) -> float:
    total = 0.0
    for key, factor in terms.items():
        for wire, letter in letters_of(*key).items():
            factor *= states[wire][1] * (states[wire][0] == letter)
        total += factor
    return total
