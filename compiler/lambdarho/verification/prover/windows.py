"""Multiplying out the last few rotations of a word, where they act on two or three qubits.

This is what cancels two different ways to write one small gate, such as Euler angles about other
axes, or a block that a transpiler has synthesised anew.
"""

from lambdarho.verification.prover.paulis import IDENTITY, Pauli, anticommute, phased, times
from lambdarho.verification.prover.words import Word

_RANKS = (2, 4, 6)
"""How many independent axes a window may have. Each qubit takes two."""
_MOST_MEMBERS = 48


class Windows:
    def __init__(self, word: Word) -> None:
        self.word = word
        self._known: dict[object, tuple[list[tuple[int, int]], float] | None] = {}

    def shorten(self, start: int) -> list[int]:
        """Write a window around this rotation with fewer, if one allows it. Return the new ones."""
        tried: set[frozenset[int]] = set()
        for rank in _RANKS:
            members: set[int] = set()
            basis: list[int] = []
            candidates = 1 << start
            below = start + 1
            while candidates := candidates & self.word.alive & (1 << below) - 1:
                below = candidates.bit_length() - 1
                if not (grown := self._grown(members, basis, below, rank)):
                    self.word.work.spend(4)
                    # Whatever clashes with it from before is blocked as well.
                    candidates &= ~self.word.rotations[below].axis[3]
                    continue
                new, basis = grown
                members |= new
                for index in new:
                    candidates |= self.word.rotations[index].axis[3]
                if len(members) > len(basis) + 1 and (key := frozenset(members)) not in tried:
                    tried.add(key)
                    if (made := self._replaced(sorted(members))) is not None:
                        return made
        return []

    def _vector(self, axis: Pauli) -> int:
        moved = self.word.moved
        return axis[0] << moved.bit_length() | axis[1] & moved

    def _grown(
        self, members: set[int], basis: list[int], index: int, rank: int
    ) -> tuple[set[int], list[int]] | None:
        """A rotation and all that keeps it from the end of the word, if those fit."""
        basis, new, pending = basis.copy(), {index}, [index]
        for index in pending:
            if not self._spans(basis, index, rank):
                return None
            for later in self.word.blockers(index):
                if later not in members and later not in new:
                    if len(members) + len(new) >= _MOST_MEMBERS or not self._spans(
                        basis, later, rank
                    ):
                        return None
                    new.add(later)
                    pending.append(later)
        return new, basis

    def _spans(self, basis: list[int], index: int, rank: int) -> bool:
        vector = self._vector(self.word.rotations[index].axis)
        for row in basis:
            vector = min(vector, vector ^ row)
        basis += [vector] * bool(vector)
        return len(basis) <= rank

    def _replaced(self, members: list[int]) -> list[int] | None:
        word = self.word
        word.work.spend(12 * len(members))
        generators: list[Pauli] = []
        basis: list[tuple[int, int]] = []
        turns = []
        for index in members:
            rotation = word.rotations[index]
            vector, factors = self._vector(rotation.axis), 0
            for row, combination in basis:
                if vector ^ row < vector:
                    vector, factors = vector ^ row, factors ^ combination
            if vector:
                basis.append((vector, factors | 1 << len(generators)))
                factors = 1 << len(generators)
                generators.append(rotation.axis)
            same = _hermitian(generators, factors)[2] == rotation.axis[2]
            turns.append((factors, rotation.angle if same else -rotation.angle))
        clashes = tuple(
            sum([anticommute(one, other) << k for k, other in enumerate(generators)])
            for one in generators
        )
        if (key := (clashes, tuple(turns))) not in self._known:
            from lambdarho.verification.prover.factoring import factored

            word.work.spend(400 + (1 << 2 * len(generators)))
            self._known[key] = factored(clashes, turns, word.rounding.small)
        if (found := self._known[key]) is None:
            return None
        origin = word.rotations[members[-1]].parts[0].origin
        for index in members:
            word.remove(index)
        word.error += found[1]
        # Each axis is observed for the while, so that the Clifford parts before it reach it.
        word.observed += [_hermitian(generators, factors) for factors, _ in reversed(found[0])]
        made = [word.rotate(word.observed.pop(), angle, origin) for _, angle in found[0]]
        return [index for index in made if index is not None]


def _hermitian(generators: list[Pauli], factors: int) -> Pauli:
    """The product of some generators in their order, times i for each two that anticommute."""
    chosen = [generator for k, generator in enumerate(generators) if factors >> k & 1]
    total, pairs = IDENTITY, 0
    for k, generator in enumerate(chosen):
        total = times(total, generator)
        pairs += sum([anticommute(generator, earlier) for earlier in chosen[:k]])
    return phased(total, pairs)
