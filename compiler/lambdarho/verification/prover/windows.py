"""Multiplying out the last few rotations of a word, where they act on two or three qubits.

This is what cancels two different ways to write one small gate: Euler angles about other axes, a
block that a transpiler has synthesised anew, or a Toffoli gate that relies on its target being |0⟩.
"""

from collections.abc import Iterable
from typing import NamedTuple

from lambdarho.verification.prover.paulis import IDENTITY, Pauli, anticommute, ones, phased, times
from lambdarho.verification.prover.words import Word

_RANKS = (2, 4, 6)
"""How many independent axes a window may have. Each qubit takes two."""
_MOST_MEMBERS = 48


class _Window(NamedTuple):
    """Rotations that commute with every other one after them, and a basis of their axes."""

    members: frozenset[int] = frozenset()
    basis: tuple[int, ...] = ()


class Windows:
    def __init__(self, word: Word) -> None:
        self.word = word
        self._known: dict[object, tuple[list[tuple[int, int]], float] | None] = {}

    def shorten(self, start: int) -> list[int] | None:
        """Write a window around this rotation with fewer, if one allows it. Return the new ones."""
        word, tried = self.word, {frozenset[int]()}
        for rank in _RANKS:
            window, candidates, below = _Window(), 1 << start, start + 1
            while candidates := candidates & word.alive & (1 << below) - 1:
                below = candidates.bit_length() - 1
                if not (grown := self._grown(window, [below], rank)):
                    # Whatever clashes with it from before is blocked as well.
                    candidates &= ~word.rotations[below].axis[3]
                    continue
                for index in grown.members - window.members:
                    candidates |= word.rotations[index].axis[3]
                if (made := self._tried(window := grown, tried)) is not None:
                    return made
            if (made := self._tried(self._filled(window), tried)) is not None:
                return made
        return None

    def clear(self, rotations: int) -> list[int] | None:
        """The same for the least window that holds a mask of rotations. These may all commute."""
        if not 0 < rotations.bit_count() <= _MOST_MEMBERS:
            return None
        window = self._grown(_Window(), ones(rotations), _RANKS[-1])
        return window and self._tried(self._filled(window), set())

    def _tried(self, window: _Window, tried: set[frozenset[int]]) -> list[int] | None:
        if len(window.members) <= len(window.basis) + 1 or window.members in tried:
            return None
        tried.add(window.members)
        return self._replaced(sorted(window.members))

    def _vector(self, axis: Pauli) -> int:
        moved = self.word.moved
        return axis[0] << moved.bit_length() | axis[1] & moved

    def _grown(self, window: _Window, new: Iterable[int], rank: int) -> _Window | None:
        """With these rotations and all that keeps them from the end of the word, if those fit."""
        members, basis = set(window.members), list(window.basis)
        pending = [iter(new)]
        for indices in pending:
            for index in indices:
                self.word.work.spend(3)
                if index in members:
                    continue
                vector = self._vector(self.word.rotations[index].axis)
                for row in basis:
                    vector = min(vector, vector ^ row)
                basis += [vector] * bool(vector)
                members.add(index)
                if len(basis) > rank or len(members) > _MOST_MEMBERS:
                    return None
                pending.append(self.word.blockers(index))
        return _Window(frozenset(members), tuple(basis))

    def _filled(self, window: _Window) -> _Window:
        """With every other rotation that fits without a new axis."""
        width, span = self.word.moved.bit_length(), [0]
        for row in window.basis:
            span += [vector ^ row for vector in span]
        self.word.work.spend(2 * len(span))
        for vector in span[1:]:
            for index in self.word.alike((vector >> width, vector, 0, 0))[-_MOST_MEMBERS:]:
                window = self._grown(window, [index], len(window.basis)) or window
        return window

    def _replaced(self, members: list[int]) -> list[int] | None:
        word = self.word
        generators, turns = self._in_generators(members)
        axes = _products(generators)
        word.work.spend(12 * len(members) + 2 * len(axes))
        clashes = tuple(
            sum([anticommute(one, other) << k for k, other in enumerate(generators)])
            for one in generators
        )
        signed = tuple(
            (factors, angle if axes[factors][2] == power else -angle)
            for factors, power, angle in turns
        )
        # Zs on wires that start in |0⟩ are still 1 before the window, if nothing there clashes.
        others = word.alive & ~sum([1 << index for index in members])
        certain = tuple(
            (factors, 1 - p)
            for factors, (x, z, p, clashing) in enumerate(axes)
            if not (x or z & word.inputs or clashing & others)
        )
        if (key := (clashes, signed, certain)) not in self._known:
            from lambdarho.verification.prover.factoring import factored

            word.work.spend(400 + len(axes) ** 2)
            self._known[key] = factored(clashes, signed, word.rounding.small, certain)
        if (found := self._known[key]) is None:
            return None
        origin = word.rotations[members[-1]].parts[0].origin
        for index in members:
            word.remove(index)
        word.error += found[1]
        # Each axis is observed for the while, so that the Clifford parts before it reach it.
        word.observed += [axes[factors] for factors, _ in reversed(found[0])]
        made = [word.rotate(word.observed.pop(), angle, origin) for _, angle in found[0]]
        return [index for index in made if index is not None]

    def _in_generators(self, members: list[int]) -> tuple[list[Pauli], list[tuple[int, int, int]]]:
        """Independent axes, and for each member its mask of those, its power of i and its angle."""
        generators: list[Pauli] = []
        basis: list[tuple[int, int]] = []
        turns = []
        for index in members:
            rotation = self.word.rotations[index]
            vector, factors = self._vector(rotation.axis), 0
            for row, combination in basis:
                if vector ^ row < vector:
                    vector, factors = vector ^ row, factors ^ combination
            if vector:
                basis.append((vector, factors | 1 << len(generators)))
                factors = 1 << len(generators)
                generators.append(rotation.axis)
            turns.append((factors, rotation.axis[2], rotation.angle))
        return generators, turns


def _products(generators: list[Pauli]) -> list[Pauli]:
    """By mask, the product of some generators in order, times i for each two that anticommute."""
    products = [IDENTITY]
    for k, generator in enumerate(generators):
        earlier = sum([anticommute(generator, generators[j]) << j for j in range(k)])
        products += [
            phased(times(product, generator), (mask & earlier).bit_count())
            for mask, product in enumerate(products)
        ]
    return products
