"""A word: rotations about Pauli operators, applied to the inputs and to wires in |0⟩.

Clifford gates never enter it. They move to the end, where they change what is observed.
"""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from lambdarho.verification.prover.angles import EIGHTH, in_radians, split
from lambdarho.verification.prover.paulis import Pauli, anticommute, ones, turned
from lambdarho.verification.prover.work import Undecided, Work
from lambdarho_ir.circuit import Origin

# Each rotation has a bit for each one before it, so this many take half a gigabyte.
_MOST_ROTATIONS = 90_000
_MOST_PARTS = 256


class Rounding(NamedTuple):
    """Which angles may be left out. Each one that is joins the bound."""

    noise: int
    """Up to this, always."""
    small: int
    """Up to this, where the rotation keeps two others apart."""


class Part(NamedTuple):
    size: int
    origin: Origin


@dataclass(slots=True)
class Rotation:
    axis: Pauli
    """Its clashes are those with the rotations before it."""
    angle: int
    parts: tuple[Part, ...]
    """The turns that were added up in it."""
    blocker: int = -1
    """A later rotation that was found to anticommute with it."""

    def likest(self, angle: int) -> Part:
        """The turn that comes closest to explaining this much."""
        return min(self.parts, key=lambda part: abs(part.size - abs(angle)))


class Word:
    def __init__(self, inputs: int, rounding: Rounding, work: Work) -> None:
        self.inputs = inputs
        """A mask of the wires whose state is unknown."""
        self.rounding = rounding
        self.work = work
        self.rotations: dict[int, Rotation] = {}
        self.alive = 0
        """A mask of the keys of `rotations`."""
        self.moved = inputs
        """A mask of the wires that may have left |0⟩."""
        self.observed: list[Pauli] = []
        self.error = 0.0
        """A bound on the trace distance from what the word stands for."""
        self.made = 0
        self._small = 0
        self._alike: dict[tuple[int, int], list[int]] = defaultdict(list)

    def copy(self, work: Work, small: int) -> "Word":
        """The same word, in which angles up to `small` may be left out from now on."""
        work.spend(len(self.rotations))
        twin = copy(self)
        twin.work, twin.observed = work, self.observed.copy()
        twin.rotations = {k: Rotation(r.axis, r.angle, r.parts) for k, r in self.rotations.items()}
        twin._alike = defaultdict(list, {key: own.copy() for key, own in self._alike.items()})
        twin.rounding = self.rounding._replace(small=small)
        twin._small = sum([1 << k for k, r in self.rotations.items() if abs(r.angle) <= small])
        return twin

    def absorb(self, axis: Pauli, angle: int, origin: Origin) -> tuple[int, int | None]:
        """Take in a rotation that comes after all the others.

        Return the quarter turns about the axis, which the caller has to apply, and the rotation
        that holds the rest. If that one is new, the caller marks what clashes with it.
        """
        quarters, rest = split(angle)
        if abs(rest) <= self.rounding.noise:
            self.error += in_radians(abs(rest)) / 2
            return quarters, None
        key, clashes = (axis[0], axis[1] & self.inputs), axis[3] & self.alive
        if key == (0, 0) and not clashes:
            return quarters, None
        part = (Part(abs(rest), origin),)
        if (index := self._partner(key, clashes, abs(rest))) is None:
            if self.made >= _MOST_ROTATIONS:
                raise Undecided(f"there are more than {_MOST_ROTATIONS:,} rotations")
            self.rotations[index := self.made] = Rotation((*axis[:3], clashes), rest, part)
            self._alike[key].append(index)
            self.made, self.alive = index + 1, self.alive | 1 << index
            self.moved |= axis[0]
        else:
            partner = self.rotations[index]
            sign = 1 if partner.axis[2] == axis[2] else -1
            more, partner.angle = split(partner.angle + sign * rest)
            quarters += sign * more
            partner.parts = partner.parts[-_MOST_PARTS:] + part
        size = abs(self.rotations[index].angle)
        if size <= self.rounding.noise:
            self.round_away(index)
            return quarters, None
        if (size <= self.rounding.small) != self._small >> index & 1:
            self._small ^= 1 << index
        return quarters, index

    def rotate(self, axis: Pauli, angle: int, origin: Origin) -> int | None:
        """`absorb`, with `observed` kept up to date."""
        made = self.made
        quarters, index = self.absorb(axis, angle, origin)
        mark = 1 << made if self.made > made else 0
        if mark or quarters & 3:
            x, z, observed = axis[0], axis[1], self.observed
            self.work.spend(len(observed) // 4)
            for k, row in enumerate(observed):
                if ((row[0] & z) ^ (row[1] & x)).bit_count() & 1:
                    observed[k] = turned((*row[:3], row[3] | mark), axis, quarters)
        return index

    def remove(self, index: int) -> None:
        del self.rotations[index]
        self.alive ^= 1 << index

    def round_away(self, index: int) -> None:
        self.error += in_radians(abs(self.rotations[index].angle)) / 2
        self.remove(index)

    def large(self, mask: int) -> int:
        """Those of these rotations that are there, and cannot be left out."""
        return mask & self.alive & ~self._small

    def alike(self, axis: Pauli) -> list[int]:
        """The rotations about this axis up to Z on wires that start in |0⟩, the first one first."""
        found = self._alike.get((axis[0], axis[1] & self.inputs), ())
        return [index for index in found if index in self.rotations]

    def blockers(self, index: int) -> Iterator[int]:
        """The later rotations that anticommute with this one."""
        rotation = self.rotations[index]
        if (known := rotation.blocker) in self.rotations:
            yield known
        self.work.spend((self.alive >> index).bit_count() // 4)
        for later, other in reversed(self.rotations.items()):
            if later <= index:
                return
            if later != known and anticommute(other.axis, rotation.axis):
                rotation.blocker = later
                yield later

    def _partner(self, key: tuple[int, int], clashes: int, size: int) -> int | None:
        """The rotation that a new one can be added to.

        Equal clashes mean that the new one commutes with all after the old one. They also mean that
        the axes differ by Zs which commute with all before it, and so are 1 there.
        """
        alike = self._alike.get(key)
        while alike and alike[-1] not in self.rotations:
            alike.pop()
        if not alike:
            return None
        if clashes >> alike[-1] > 1 and self._slips_back(alike[-1], clashes, size):
            return alike[-1]
        last = (clashes & ~self._small if self._small else clashes).bit_length()
        for index in reversed(alike):
            if index < last:
                return None
            self.work.spend(1)
            if partner := self.rotations.get(index):
                between = clashes ^ (partner.axis[3] & self.alive)
                if not between or not (between & ~self._small or between >> index & 1):
                    for small in ones(between):
                        self.round_away(small)
                    return index
        return None

    def _slips_back(self, index: int, clashes: int, size: int) -> bool:
        """Whether a new rotation reaches this one for no more than noise, which joins the bound.

        Exchanging rotations by a and b costs |ab|/2. A transpiler's Euler angles for a small turn
        are ill-conditioned, and leave just such pairs around it.
        """
        partner, cost = self.rotations[index], 0.0
        if abs(partner.angle) + size >= EIGHTH:  # A quarter turn could not come forward again.
            return False
        while (last := clashes.bit_length() - 1) > index:
            self.work.spend(1)
            cost += in_radians(size) * in_radians(abs(self.rotations[last].angle)) / 2
            if cost > in_radians(self.rounding.noise):
                return False
            clashes ^= 1 << last
        if clashes != partner.axis[3] & self.alive:
            return False
        self.error += cost
        return True
