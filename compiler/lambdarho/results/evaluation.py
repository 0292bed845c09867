"""The result of the reference semantics, in the forms that users read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lambdarho.base.limits import Limits, applying, current, deep_stack
from lambdarho.base.signature import Signature
from lambdarho.density import groups, observables, purity, stabilizers, states
from lambdarho.density.channels import Channel
from lambdarho.density.kraus import Kraus, kraus_operators
from lambdarho.density.purity import Mixedness, of_product
from lambdarho.density.states import MAX_DENSITY_QUBITS, MAX_LISTED, State
from lambdarho.results import errors
from lambdarho.results.observables import PauliSum, terms_of
from lambdarho_ir.gates import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ZERO = 1e-20


class Outcome(NamedTuple):
    """A member of the set ⟦t⟧."""

    probability: float
    outcome: str | None
    density: Array


class Part(NamedTuple):
    """Some qubits of a state that are in a product with the rest."""

    qubits: tuple[int, ...]
    root: Array
    """A matrix V such that their density matrix is VV†."""

    @property
    def probabilities(self) -> dict[str, float] | None:
        return _listed((np.abs(self.root) ** 2).sum(axis=1), len(self.qubits))


def _listed(weights: NDArray[np.float64], width: int) -> dict[str, float] | None:
    possible = np.flatnonzero(weights > _ZERO)
    if len(possible) > MAX_LISTED:
        return None
    return {f"{k:0{width}b}": float(weights[k]) for k in possible}


@dataclass(frozen=True)
class Evaluation:
    """What a program means: a state, or for a function between states a channel."""

    type: str | None
    termination: float | None = None
    """The probability that the program ends; for a function, on the maximally mixed input."""
    state: State | None = None
    channel: Channel | None = None
    signature: Signature | None = None
    undecided: float = 0.0
    """The probability of the paths that were not followed to an end."""
    results: list[tuple[float, str]] | None = None
    """In Q, and in Λ(U) if there is no state, each normal form with its probability."""
    limits: Limits = field(default_factory=current, compare=False)
    """Those of its program, which govern what is worked out from it too."""
    find_stabilizers: Callable[[], list[str] | None] | None = field(default=None, compare=False)
    record: int = 0
    """The bits of an outcome that the program has put together, which `state` is summed over."""

    @cached_property
    def stabilizers(self) -> list[str] | None:
        """The generators of a stabiliser state, as in `+XXX`, past 10 qubits or without a `state`.

        There is no `state` if it, or one on the way to it, is too large to hold.
        """
        with applying(self.limits), deep_stack(None):
            return self.find_stabilizers() if self.find_stabilizers else None

    @property
    def _by_stabilizers(self) -> tuple[list[str], int] | None:
        if self.state is None and self.signature and self.stabilizers is not None:
            return self.stabilizers, self.signature.width
        return None

    @cached_property
    def choi(self) -> Array | None:
        """A function's Choi matrix Σ |i⟩⟨j| ⊗ f(|i⟩⟨j|), whatever the outcome."""
        if not (self.channel and self.signature):
            return None
        total: Array = np.sum(list(self.channel.values()), axis=0)
        return total * (1 << sum(self.signature.arguments))

    @cached_property
    def kraus(self) -> list[Kraus] | None:
        if not (self.channel and self.signature):
            return None
        inputs, bits = sum(self.signature.arguments), self.signature.bits
        return [
            Kraus(None if outcome is None else f"{outcome:0{bits}b}", matrix)
            for outcome in sorted(self.channel, key=lambda outcome: outcome or 0)
            for matrix in kraus_operators(self.channel[outcome] * (1 << inputs), inputs)
        ]

    @cached_property
    def density(self) -> Array | None:
        """The density matrix, of trace `termination`, or None past 13 qubits."""
        if self.state is None or self.state.width > MAX_DENSITY_QUBITS:
            return None
        with applying(self.limits):
            try:
                density = states.density(self.state)
            except groups.TooLarge:
                raise errors.density_too_large(self.state.width) from None
        if self.termination != 1:
            density *= self.termination or 0.0
        return density

    @cached_property
    def parts(self) -> list[Part]:
        """The state, given that the program ends, as a tensor product, if not the finest."""
        return [Part(qubits, groups.in_order(group, qubits)) for qubits, group in self._groups]

    @property
    def _groups(self) -> list[tuple[tuple[int, ...], groups.Group]]:
        return self.state.in_order() if self.state else []

    @cached_property
    def marginals(self) -> dict[tuple[int, ...], dict[str, float] | None]:
        """The probabilities of each of the parts, without the cost of finding its root."""
        return {own: _listed(group.weights(own), len(own)) for own, group in self._groups}

    @cached_property
    def probabilities(self) -> dict[str, float] | None:
        """The probability of each bit string, or None if more than 65,536 are possible."""
        if wide := self._by_stabilizers:
            return stabilizers.probabilities(*wide, MAX_LISTED)
        if self.state is None:
            return None
        width = self.state.width
        if not width:
            return {"": self.termination or 0.0}
        joint = {0: self.termination} if self.termination else {}
        for qubits, own in self.marginals.items():
            if own is None or len(joint) * len(own) > MAX_LISTED:
                return None
            spread = {
                sum(int(b) << (width - 1 - q) for b, q in zip(bits, qubits, strict=True)): p
                for bits, p in own.items()
            }
            joint = {a | b: p * q for a, p in joint.items() for b, q in spread.items()}
        return {f"{index:0{width}b}": joint[index] for index in sorted(joint)}

    @cached_property
    def mixedness(self) -> list[Mixedness]:
        """The purity and rank of each of the parts."""
        return [purity.of_group(group) for _, group in self._groups]

    @cached_property
    def purity(self) -> float | None:
        """The trace of ρ², for the state given that the program ends."""
        if wide := self._by_stabilizers:
            return 0.5 ** (wide[1] - len(wide[0]))
        if not (self.state and self.termination):
            return None
        return purity.product(purity.purity_of(group) for _, group in self._groups)

    @property
    def rank(self) -> int | None:
        if wide := self._by_stabilizers:
            return 1 << wide[1] - len(wide[0])
        return of_product(self.mixedness).rank if self.state and self.termination else None

    def expect(self, observable: str | PauliSum) -> float:
        """Tr(Oρ), where ρ has the trace `termination`. It is found without `density`.

        In text such as `ZZI + 0.5 XXI`, qubit 0 is the leftmost letter. Qubit k of a Qiskit
        `SparsePauliOp` is qubit k, so its labels read from the right.
        """
        if wide := self._by_stabilizers:
            return stabilizers.mean(wide[0], terms_of(observable, wide[1]))
        if self.state is None and self.results is None:
            raise errors.function_has_no_mean(self.type)
        if self.state is None:
            raise errors.no_state_to_observe()
        terms = terms_of(observable, self.state.width)
        return (self.termination or 0.0) * observables.mean(self.state, terms) + 0.0

    def plot(self, kind: str = "density", title: str = "") -> Figure:
        """The state as a matplotlib figure, of the kind `density`, `bloch` or `histogram`."""
        from lambdarho.display.pictures.figures import figure_of
        from lambdarho.display.pictures.readings import reading_of

        return figure_of(reading_of(self, kind), title)

    def __setstate__(self, state: dict[str, object]) -> None:
        """A pickle from a release that kept no limits gets the defaults."""
        vars(self).update({"limits": Limits()} | state)

    def __repr__(self) -> str:
        ends = "" if self.termination in (1, None) else f", termination {self.termination:.9g}"
        return f"<Evaluation : {self.type or 'untyped'}{ends}>"

    def _repr_html_(self) -> str:
        from lambdarho.display import html, markup

        return markup.page(html.evaluation(self))
