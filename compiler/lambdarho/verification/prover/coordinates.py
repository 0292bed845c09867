"""Pauli operators up to what is known to be 1, at each point of a word.

The wires that start in |0⟩ get a new basis, in which the rotations wake them one at a time. On a
wire that still sleeps, Z is 1, and an operator with X has the expectation 0.
"""

from collections import defaultdict

from lambdarho.verification.prover.paulis import Pauli, ones
from lambdarho.verification.prover.words import Word


class Coordinates:
    """An operator's vector has, from the lowest bit: Z and X on the inputs; Z and X on each wire
    that is woken, in their order; and X on those that never are."""

    def __init__(self, word: Word) -> None:
        self.inputs, self.width = word.inputs, word.inputs.bit_length()
        self.waking: list[int] = []
        """The rotations that wake a wire."""
        self._basis: dict[int, tuple[int, int]] = {}
        self._duals: dict[int, int] = defaultdict(int)
        self._work = word.work
        for index, rotation in word.rotations.items():
            x = rotation.axis[0] & ~self.inputs
            rest, vector = self._reduced(x)
            if rest:
                z_bit = 1 << self.size(len(self.waking))
                self._basis[rest.bit_length()] = rest, vector | z_bit << 1
                for wire in ones(x):
                    self._duals[wire] |= z_bit
                self.waking.append(index)
        self._moved = sum([1 << wire for wire in self._duals])
        self._z_bits = int("01" * len(self.waking) or "0", 2) << 2 * self.width

    def size(self, awake: int) -> int:
        """The bits of a vector that matter while this many wires are awake."""
        return 2 * (self.width + awake)

    def vector(self, pauli: Pauli) -> int:
        x, z = pauli[0], pauli[1]
        rest, vector = self._reduced(x & ~self.inputs)
        self._work.spend(2 + (z & self._moved).bit_count() // 2)
        for wire in ones(z & self._moved):
            vector ^= self._duals[wire]
        own = (x & self.inputs) << self.width | z & self.inputs
        return rest << self.size(len(self.waking)) | vector | own

    def flips_sleeping(self, awake: int) -> int:
        """A mask of the bits of X on the wires that sleep."""
        return ~self._z_bits >> self.size(awake) << self.size(awake)

    def dual(self, vector: int) -> int:
        """What has an odd overlap with the vectors that anticommute with this one."""
        own = (vector >> self.width & self.inputs) | (vector & self.inputs) << self.width
        return own | (vector & self._z_bits) << 1 | vector >> 1 & self._z_bits

    def _reduced(self, x: int) -> tuple[int, int]:
        """What the waking rotations cannot make of these Xs, and the coordinates of the rest."""
        rest = vector = steps = 0
        while x:
            steps += 1
            if known := self._basis.get(x.bit_length()):
                x, vector = x ^ known[0], vector ^ known[1]
            else:
                top = 1 << x.bit_length() - 1
                x, rest = x ^ top, rest | top
        self._work.spend(steps // 3)
        return rest, vector
