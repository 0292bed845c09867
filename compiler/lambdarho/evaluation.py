"""The result of the reference semantics, in the forms that users read."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lambdarho.rho.semantics import groups, states
from lambdarho.rho.semantics.states import State
from lambdarho_ir.gates import Array

_MAX_DENSITY_QUBITS = 13
_MAX_LISTED = 1 << 16
_ZERO = 1e-20


class Part(NamedTuple):
    """Some qubits of a state that are in a product with the rest."""

    qubits: tuple[int, ...]
    root: Array
    """A matrix V such that their density matrix is VV†."""

    @property
    def probabilities(self) -> dict[str, float] | None:
        weights = (np.abs(self.root) ** 2).sum(axis=1)
        possible = np.flatnonzero(weights > _ZERO)
        if len(possible) > _MAX_LISTED:
            return None
        return {f"{k:0{len(self.qubits)}b}": float(weights[k]) for k in possible}


@dataclass(frozen=True)
class Evaluation:
    """What a program means. For a function, all that describes a state is None."""

    type: str
    termination: float | None = None
    """The probability that the program ends."""
    state: State | None = None

    @cached_property
    def density(self) -> Array | None:
        """The density matrix, of trace `termination`, or None past 13 qubits."""
        if self.state is None or self.state.width > _MAX_DENSITY_QUBITS:
            return None
        return (self.termination or 0.0) * states.density(self.state)

    @cached_property
    def parts(self) -> list[Part]:
        """The state, given that the program ends, as a tensor product, if not the finest."""
        found = self.state.groups if self.state else ()
        orders = [(group, tuple(sorted(group.qubits))) for group in found]
        parts = [Part(qubits, groups.in_order(group, qubits)) for group, qubits in orders]
        return sorted(parts, key=lambda part: part.qubits)

    @cached_property
    def probabilities(self) -> dict[str, float] | None:
        """The probability of each bit string, or None if more than 65,536 are possible."""
        if self.state is None:
            return None
        width = self.state.width
        joint = {0: self.termination} if self.termination else {}
        for part in self.parts:
            own = part.probabilities
            if own is None or len(joint) * len(own) > _MAX_LISTED:
                return None
            spread = {
                sum(int(b) << (width - 1 - q) for b, q in zip(bits, part.qubits, strict=True)): p
                for bits, p in own.items()
            }
            joint = {a | b: p * q for a, p in joint.items() for b, q in spread.items()}
        return {f"{index:0{width}b}": joint[index] for index in sorted(joint)}
