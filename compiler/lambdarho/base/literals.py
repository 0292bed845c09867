"""Valid gates and states, as they stand in terms. Both keep their product structure."""

from collections.abc import Mapping
from typing import TypeAlias

from lambdarho_ir.gates import GATES, Array
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True, eq=False)
class Operation:
    """A gate of the table or a unitary matrix, on some qubits, under some controls."""

    base: str | Array
    targets: tuple[int, ...]
    angles: tuple[float, ...] = ()
    controls: tuple[int, ...] = ()
    adjoint: bool = False

    def matrix(self) -> Array:
        """What happens to the targets when all the controls are 1."""
        base = GATES[self.base].matrix(*self.angles) if isinstance(self.base, str) else self.base
        return base.conj().T if self.adjoint else base


@dataclass(frozen=True, slots=True, eq=False)
class Unitary:
    """Operations in the order in which they act, on the first `width` qubits."""

    width: int
    operations: tuple[Operation, ...]
    phase: complex = 1
    """The global phase, which only `ctrl` and matrix arithmetic can see."""
    placed: tuple[int, ...] = ()
    """The positions that the program gave it, if any."""
    signed: frozenset[int] = frozenset()
    """The widths that signatures hold it to."""


@dataclass(frozen=True, slots=True, eq=False)
class Amplitudes:
    """A ket by its non-zero entries."""

    width: int
    entries: Mapping[int, complex]


@dataclass(frozen=True, slots=True, eq=False)
class Density:
    matrix: Array

    @property
    def width(self) -> int:
        return len(self.matrix).bit_length() - 1


StateFactors: TypeAlias = tuple[Amplitudes | Density, ...]
"""A state, as the factors of a tensor product from left to right."""
