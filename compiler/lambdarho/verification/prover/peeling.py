"""Showing that two words look the same, by undoing one word's rotations on both, from the last.

The two share an algebra of Pauli operators, at first those that are observed. If they agree on a
larger algebra, or after one rotation about a shared operator, they agreed before. A rotation that
reaches into what is discarded is paired with one of the other word, which enlarges the algebra. Any
pairing that keeps all commutations is sound, and a bad one only fails to cancel.
"""

import heapq
from collections import deque
from typing import NamedTuple

from lambdarho.verification.prover.angles import EIGHTH, in_radians
from lambdarho.verification.prover.coordinates import Coordinates
from lambdarho.verification.prover.paulis import (
    IDENTITY,
    Pauli,
    anticommute,
    ones,
    phased,
    times,
)
from lambdarho.verification.prover.windows import Windows
from lambdarho.verification.prover.words import Rotation, Word
from lambdarho_ir.circuit import Origin

_CANDIDATES = 32
_LONG, _RECENT = 6, 10
_DEBRIS = 48
"""Rotations that may fail to cancel at one time, beside four for each shared operator."""


class Peeled(NamedTuple):
    bound: float | None
    """On the trace distance, over all inputs."""
    left: int
    """The rotations that did not cancel."""
    parting: tuple[Origin, Origin] = (None, None)
    """The last rotation of each word that has no counterpart."""
    inputs: int = 0
    """A mask of the inputs that these two act on."""
    choices: int = 0
    """How many pairings had another way to go."""


class _Row(NamedTuple):
    """A shared operator, as the first word has it. The second has it in `observed`."""

    vector: int
    pauli: Pauli
    place: int


def peeled(first: Word, second: Word, contrary: int = 0, dephased: int = 0) -> Peeled:
    """This uses the second word up. If bit k of `contrary` is set, choice k goes the other way.

    Two unitaries may differ by a diagonal gate at the start, on the inputs in the mask `dephased`.
    """
    peeling = _Peeling(first, second, contrary)
    return peeling.run(dephased)._replace(choices=peeling.choices)


class _Peeling:
    def __init__(self, first: Word, second: Word, contrary: int) -> None:
        self.first, self.second, self.contrary = first, second, contrary
        self.coordinates = Coordinates(first)
        self.size = self.coordinates.size(len(self.coordinates.waking))
        self.rows: dict[int, _Row] = {}
        """By the highest bit of their vectors, which no two share."""
        self.certain: list[_Row] = []
        """Those that are ±1 in the first word."""
        self.random: list[int] = []
        """The places of those that flip a sleeping wire of the first word, as do their products."""
        self.error = first.error
        self.images: dict[int, int] = {}
        """A basis of the second word's shared operators, which only guides the pairing."""
        self.width = second.moved.bit_length()
        self.choices = 0
        self.recent: deque[_Row] = deque(maxlen=_RECENT)
        self.spare = deque(range(len(second.observed), len(second.observed) + _RECENT))
        """The places of the recent rows."""
        second.observed += [IDENTITY] * _RECENT
        self.debris: set[int] = set()
        self.parting: tuple[Origin, Origin] = None, None
        self.parting_inputs = 0
        for place, pauli in enumerate(first.observed):
            self._include(_Row(self.coordinates.vector(pauli), (*pauli[:3], 0), place))
        self.random += [self.rows.pop(top).place for top in list(self.rows) if top > self.size]
        if len(first.rotations) > len(self.rows):
            self._thin_out()

    def run(self, dephased: int) -> Peeled:
        first, second, waking = self.first, self.second, self.coordinates.waking.copy()
        windows = Windows(second)
        for done, (index, rotation) in enumerate(reversed(first.rotations.items())):
            if not self._undo(rotation, windows):
                left = len(first.rotations) - done + len(second.rotations)
                return Peeled(None, left, self.parting, self.parting_inputs)
            if waking and waking[-1] == index:
                waking.pop()
                self._put_to_sleep()
        windows.clear(second.large(second.alive))
        seen = [r for r in second.rotations.values() if r.axis[0] or r.axis[1] & ~dephased]
        large = [r for r in seen if abs(r.angle) > second.rounding.small]
        if large:
            self._part(None, large[-1])
        rest = sum([in_radians(abs(r.angle)) / 2 for r in seen])
        agree = self._starts_differ_by_phases(dephased) if dephased else self._starts_agree()
        bound = self.error + second.error + rest if agree else None
        return Peeled(bound, len(large), self.parting, self.parting_inputs)

    def _undo(self, rotation: Rotation, windows: Windows) -> bool:
        second = self.second
        vector = self.coordinates.vector(rotation.axis) & (1 << self.size) - 1
        image = self._image(vector, rotation.axis) or self._paired(vector, rotation)
        if image is None and abs(rotation.angle) <= second.rounding.small:
            self.error += in_radians(abs(rotation.angle)) / 2
            return True
        if image is None:
            self._part(rotation, None)
            return False
        if hiding := self._hiding(image):
            # The window's Clifford part changes the image.
            second.observed.append(image)
            self.debris.update(windows.clear(hiding) or ())
            image = second.observed.pop()
        made = second.made
        index = second.rotate(image, -rotation.angle, rotation.parts[0].origin)
        if index is not None and abs(second.rotations[index].angle) > second.rounding.small:
            if not self.debris:
                self._blame(rotation, image, index, merged=index < made)
            self.debris.add(index)
            self.debris.update(windows.shorten(index) or ())
        elif self.debris and (near := self._debris_near(image)) is not None:
            self.debris.update(windows.shorten(near) or ())
        if self.debris:
            self.debris &= second.rotations.keys()
            if not self.debris:
                self.parting, self.parting_inputs = (None, None), 0
        return len(self.debris) <= _DEBRIS + 4 * len(self.rows)

    def _hiding(self, image: Pauli) -> int:
        """A mask of the rotations that keep this axis from its twin."""
        twins = self.second.alike(image)
        return self.second.large(image[3]) >> twins[-1] << twins[-1] if twins else 0

    def _debris_near(self, image: Pauli) -> int | None:
        """The latest rotation left over that clashes with something that the image clashes with."""
        rotations, clashes = self.second.rotations, image[3] & self.second.alive
        self.second.work.spend(len(self.debris))
        alive = [index for index in self.debris if index in rotations]
        return max([k for k in alive if rotations[k].axis[3] & clashes], default=None)

    def _image(self, vector: int, axis: Pauli) -> Pauli | None:
        """What the second word has for this operator of the first, if that is shared."""
        observed, wanted, factors = self.second.observed, vector, []
        # A ripple of CX gates makes long operators, each of which is close to a recent one.
        while self.recent and (weight := vector.bit_count()) > _LONG:
            row = min(self.recent, key=lambda row: (row.vector ^ vector).bit_count())
            if (row.vector ^ vector).bit_count() + 2 > weight:
                break
            vector ^= row.vector
            factors.append(row)
        while vector:
            if (found := self.rows.get(vector.bit_length())) is None:
                return None
            vector ^= found.vector
            factors.append(found)
        self.second.work.spend(8 + len(factors) * (2 + (self.second.made >> 13)))
        own = image = IDENTITY
        for row in factors:
            own, image = times(own, row.pauli), times(image, observed[row.place])
        if wanted.bit_count() > _LONG:
            self.spare.rotate()
            observed[self.spare[0]] = image
            self.recent.append(_Row(wanted, own, self.spare[0]))
        return phased(image, axis[2] - own[2])

    def _paired(self, vector: int, rotation: Rotation) -> Pauli | None:
        """Share the axis with that of a last rotation of the second word, which commutes alike.

        The rows that flip a sleeping wire ask nothing, since Zs there can mend any commutation.
        """
        second = self.second
        second.work.spend(len(second.observed) * (1 + (second.made >> 13)))
        candidates = second.alive
        for row in (*self.rows.values(), *self.certain):
            clashes = second.observed[row.place][3]
            candidates &= clashes if anticommute(row.pauli, rotation.axis) else ~clashes

        if not self.images:
            for pauli in second.observed:
                self._share(pauli)
        second.work.spend(3 * candidates.bit_count())
        ranked = [(self._unlikeness(rotation, second.rotations[k]), -k) for k in ones(candidates)]
        last = (
            (gap, second.rotations[-index])
            for (gap, _, _), index in heapq.nsmallest(_CANDIDATES, ranked)
            if self._unshared(second.rotations[-index].axis)
            and next(second.blockers(-index), None) is None
        )
        gap, other = next(last, (0, None))
        if other is None or gap > second.rounding.small >= abs(rotation.angle):
            return None
        for next_gap, rival in last:
            if next_gap > gap or not self._the_other_way():
                break
            other = rival
        self._share(other.axis)
        second.observed.append(image := phased(other.axis, self._sign(rotation, other)))
        self._include(_Row(vector, (*rotation.axis[:3], 0), len(second.observed) - 1))
        return image

    def _unshared(self, pauli: Pauli) -> int:
        """What is left of an operator of the second word once the shared ones are taken out."""
        vector = pauli[0] << self.width | pauli[1] & (1 << self.width) - 1 & self.second.moved
        while row := self.images.get(vector.bit_length()):
            self.second.work.spend(1)
            vector ^= row
        return vector

    def _share(self, pauli: Pauli) -> None:
        if vector := self._unshared(pauli):
            self.images[vector.bit_length()] = vector

    def _unlikeness(self, one: Rotation, other: Rotation) -> tuple[int, bool, int]:
        """In the angle beyond rounding, on the inputs, and in how much each clashes with."""
        gap = max(abs(abs(one.angle) - abs(other.angle)), 100 * self.second.rounding.noise)
        moved = (one.axis[0] ^ other.axis[0] | one.axis[1] ^ other.axis[1]) & self.first.inputs
        clashes = self.first.large(one.axis[3]), self.second.large(other.axis[3])
        return gap, bool(moved), abs(clashes[0].bit_count() - clashes[1].bit_count())

    def _sign(self, one: Rotation, other: Rotation) -> int:
        """The power of i that makes the angles cancel. An eighth turn cancels with either sign."""
        opposite = (one.angle > 0) != (other.angle > 0)
        if abs(abs(one.angle) - EIGHTH) > self.second.rounding.small:
            return 2 * opposite
        inputs = self.first.inputs
        own, theirs = ((r.axis[0], r.axis[1] & inputs) for r in (one, other))
        if own == theirs and own[0] & ~inputs == 0 and own != (0, 0):
            opposite = one.axis[2] != other.axis[2]
        return 2 * (opposite != self._the_other_way())

    def _the_other_way(self) -> bool:
        self.choices += 1
        return bool(self.contrary >> self.choices - 1 & 1)

    def _include(self, row: _Row) -> None:
        while row.vector and (other := self.rows.get(row.vector.bit_length())):
            row = self._times(row, other)
        if row.vector:
            self.rows[row.vector.bit_length()] = row
        else:
            self.certain.append(row)

    def _times(self, row: _Row, other: _Row) -> _Row:
        observed = self.second.observed
        self.second.work.spend(3)
        observed[row.place] = times(observed[row.place], observed[other.place])
        return _Row(row.vector ^ other.vector, times(row.pauli, other.pauli), row.place)

    def _thin_out(self) -> None:
        """Clear each row of the highest bits of the others, so that images take few products."""
        tops = 0
        for top in sorted(self.rows):
            while lower := self.rows[top].vector & tops:
                self.rows[top] = self._times(self.rows[top], self.rows[lower.bit_length()])
            tops |= 1 << top - 1

    def _put_to_sleep(self) -> None:
        flips, signs = self.rows.pop(self.size, None), self.rows.pop(self.size - 1, None)
        self.size -= 2
        self.recent.clear()
        if flips:
            self.random.append(flips.place)
        if signs:
            self._include(signs._replace(vector=signs.vector ^ 1 << self.size))

    def _starts_agree(self) -> bool:
        """Whether each shared operator is the same on the inputs and |0⟩, in both words."""
        observed, inputs = self.second.observed, self.first.inputs
        for _, (x, z, p, _), place in (*self.rows.values(), *self.certain):
            other = observed[place]
            if (x, z & inputs, p) != (other[0], other[1] & inputs, other[2]):
                self.parting_inputs |= (x ^ other[0] | z ^ other[1]) & inputs
                return False
        independent: dict[int, int] = {}
        for place in self.random:
            flips = observed[place][0] & ~inputs
            while flips.bit_length() in independent:
                flips ^= independent[flips.bit_length()]
            if not flips:
                return False
            independent[flips.bit_length()] = flips
        return True

    def _starts_differ_by_phases(self, dephased: int) -> bool:
        """A Clifford gate is diagonal if it keeps each Z, and leaves alone where it keeps X too."""
        kept = [(0, 1 << wire, 0, 0) for wire in ones(self.first.inputs)]
        kept += [(1 << wire, 0, 0, 0) for wire in ones(self.first.inputs & ~dephased)]
        images = [self._image(self.coordinates.vector(axis), axis) or IDENTITY for axis in kept]
        return [image[:3] for image in images] == [axis[:3] for axis in kept]

    def _blame(self, rotation: Rotation, image: Pauli, index: int, merged: bool) -> None:
        """A rotation is left: its twin has another angle, is hidden by something, or is missing."""
        second, left = self.second, self.second.rotations[index]
        twins = [k for k in second.alike(image) if k != index]
        hiding = second.large(image[3]).bit_length() - 1
        if merged:
            theirs = Rotation(left.axis, left.angle, left.parts[:-1])
            self._part(Rotation(rotation.axis, left.angle, rotation.parts), theirs)
        elif twins and hiding > twins[-1]:
            self._part(None, second.rotations[hiding])
        else:
            self._part(rotation, None)

    def _part(self, first: Rotation | None, second: Rotation | None) -> None:
        if self.parting == (None, None):
            one, other = (r.likest(r.angle).origin if r else None for r in (first, second))
            self.parting = one, other
        for rotation in filter(None, (first, second)):
            self.parting_inputs |= (rotation.axis[0] | rotation.axis[1]) & self.first.inputs
