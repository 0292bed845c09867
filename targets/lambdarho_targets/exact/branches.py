"""One branch of a run: an unnormalised density matrix on the qubits that are in superposition."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lambdarho_ir.gates import Array
from lambdarho_targets.exact import errors

MAX_QUBITS = 13
"""The most qubits that may be alive at once, the copies of the inputs included."""
_MAX_ENTRIES = 1 << 27


@dataclass(frozen=True, slots=True, eq=False)
class Branch:
    qubits: tuple[int, ...]
    """The qubits of the matrix, most significant first."""
    matrix: Array
    raised: frozenset[int] = frozenset()
    """Any other qubit is |1⟩ if it is listed here, and |0⟩ if not."""

    def on(self, qubits: Sequence[int]) -> Branch:
        """The same state as a matrix on these qubits, which include the present ones."""
        if tuple(qubits) == self.qubits:
            return self
        allow(len(qubits), 1)
        index = [
            slice(None) if qubit in self.qubits else int(qubit in self.raised) for qubit in qubits
        ]
        order = [self.qubits.index(qubit) for qubit in qubits if qubit in self.qubits]
        tensor = np.zeros((2,) * 2 * len(qubits), dtype=np.complex128)
        tensor[(*index, *index)] = self._tensor().transpose(order + [k + len(order) for k in order])
        size = 1 << len(qubits)
        return Branch(tuple(qubits), tensor.reshape(size, size), self.raised.difference(qubits))

    def including(self, qubits: Iterable[int]) -> Branch:
        return self.on(list(dict.fromkeys([*self.qubits, *qubits])))

    def projected(self, qubit: int, bit: int) -> Branch | None:
        """The part in which the qubit reads this bit, or None if there is none."""
        if qubit not in self.qubits:
            return self if bit == (qubit in self.raised) else None
        rest, matrix = self._block(qubit, bit)
        # Below this, the part is the rounding that is left of an impossible outcome.
        if np.abs(matrix).max() < 1e-16:
            return None
        return Branch(rest, matrix, self.raised | {qubit} if bit else self.raised)

    def without(self, qubits: frozenset[int]) -> Branch:
        branch = Branch(self.qubits, self.matrix, self.raised - qubits)
        for qubit in qubits.intersection(self.qubits):
            (rest, zero), (_, one) = branch._block(qubit, 0), branch._block(qubit, 1)
            branch = Branch(rest, zero + one, branch.raised)
        return branch

    def plus(self, other: Branch) -> Branch:
        wide = self.including([*other.qubits, *sorted(self.raised ^ other.raised)])
        return Branch(wide.qubits, wide.matrix + other.on(wide.qubits).matrix, wide.raised)

    def _tensor(self) -> Array:
        return self.matrix.reshape((2,) * 2 * len(self.qubits))

    def _block(self, qubit: int, bit: int) -> tuple[tuple[int, ...], Array]:
        k, half = self.qubits.index(qubit), len(self.matrix) // 2
        shape = (1 << k, 2, half >> k)
        block = self.matrix.reshape(shape + shape)[:, bit, :, :, bit, :]
        return self.qubits[:k] + self.qubits[k + 1 :], np.array(block).reshape(half, half)


def allow(qubits: int, branches: int) -> None:
    if qubits > MAX_QUBITS or branches << 2 * qubits > _MAX_ENTRIES:
        raise errors.too_wide(qubits, branches, MAX_QUBITS)
