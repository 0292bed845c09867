"""The observables that are likeliest to tell two words apart.

An observable is a mask over a word's `observed`, and stands for the Hermitian product of those.
"""

from collections.abc import Iterator, Sequence

from lambdarho.verification.prover.paulis import Pauli, anticommute, ones, phased, product
from lambdarho.verification.prover.words import Word

_SUSPECTS = 24


def operator_of(word: Word, observable: int, outputs: int) -> Pauli:
    """X and Z of one output make its Y."""
    ys = observable & observable >> 1 & (4**outputs - 1) // 3
    factors = [word.observed[k] for k in ones(observable)]
    word.work.spend(2 + len(factors))
    return phased(product(reversed(factors)), ys.bit_count())


class Visible:
    """The observables that have an expectation if the word's rotations are left out."""

    def __init__(self, word: Word) -> None:
        self.word = word
        self._flips: dict[int, tuple[int, int]] = {}
        self.basis: list[int] = []
        for k, pauli in enumerate(word.observed):
            flips, observable = self._reduced(pauli[0], 1 << k)
            if flips:
                self._flips[flips.bit_length()] = flips, observable
            else:
                self.basis.append(observable)

    def sensitive_to(self, axis: Pauli, outputs: int) -> Iterator[int]:
        """Observables whose expectation is of the first order in a rotation about this axis."""
        flips, start = self._reduced(axis[0], 0)
        found = 0
        for observable in () if flips else [start, *(start ^ other for other in self.basis)]:
            if anticommute(operator_of(self.word, observable, outputs), axis):
                yield observable
                if (found := found + 1) == 2:
                    return

    def _reduced(self, x: int, observable: int) -> tuple[int, int]:
        flips = x & ~self.word.inputs
        while known := self._flips.get(flips.bit_length()):
            flips, observable = flips ^ known[0], observable ^ known[1]
            self.word.work.spend(1)
        return flips, observable


def candidates(words: Sequence[Word], outputs: int) -> Iterator[int]:
    """Those that see the odd rotations, then those of one qubit or bit, then the stabilisers."""
    visible = [Visible(word) for word in words]
    for own, other in zip(visible, reversed(words), strict=True):
        angles = {abs(rotation.angle) for rotation in other.rotations.values()}
        rotations = [r for r in own.word.rotations.values() if abs(r.angle) > other.rounding.small]
        rotations.sort(key=lambda rotation: abs(rotation.angle) in angles)
        for rotation in rotations[:_SUSPECTS]:
            yield from own.sensitive_to(rotation.axis, outputs)
    yield from (1 << k for k in range(len(words[0].observed)))
    yield from (3 << 2 * k for k in range(outputs))
    for own in visible:
        yield from own.basis
