"""Where qubits and bits live while a program runs. A state is a list of handles into a store.

There is no verb to discard. A qubit that is neither used again nor part of the result is traced
out, and such a bit is forgotten.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from lambdarho.base.literals import Operation, StateFactors, Unitary
from lambdarho.base.measured import Expr
from lambdarho.base.source import Span
from lambdarho_ir.gates import Array

Qubits: TypeAlias = tuple[int, ...]
Bits: TypeAlias = tuple[int, ...]
"""The most significant first. The handles 0 and 1 are those constants, in every store."""
Formula: TypeAlias = Expr[Bits]
Labels: TypeAlias = Sequence[int | None]
"""For each arm, the value of some bits that picks it. None stands for all other values."""
Choice: TypeAlias = Sequence[tuple[float, Sequence[Operation]]]
"""Runs of operations, each with its probability."""


class Held(NamedTuple):
    """An outcome, which need not have its leading zeros, and a state."""

    bits: Bits
    qubits: Qubits

    def padded(self, width: int) -> Bits:
        return (0,) * (width - len(self.bits)) + self.bits


class Store(Protocol):
    """The positions in an operation count into the `qubits` that come with it."""

    origin: Span
    """The place in the program that the next verbs are put down to."""

    def inputs(self, width: int) -> Qubits:
        """Qubits whose state comes from outside."""

    def prepare(self, factors: StateFactors) -> Qubits: ...

    def reset(self, qubits: Qubits) -> None: ...

    def apply(self, run: Sequence[tuple[Span, Choice]], qubits: Qubits) -> None:
        """Gates, and random choices of gates, one after the other."""

    def rotate(self, operation: Operation, angle: Formula, qubits: Qubits) -> None: ...

    def power(self, unitary: Unitary, exponent: Formula, qubits: Qubits) -> None: ...

    def channel(self, operators: Sequence[Array], qubits: Qubits) -> None: ...

    def measure(self, qubits: Qubits) -> Bits: ...

    def toss(self, weights: Sequence[float]) -> tuple[Bits, Labels]:
        """Bits that equal the kth label with the kth weight. No weight is 0."""

    def compute(self, string: Formula) -> Bits: ...

    def branch(self, bits: Bits, labels: Labels, arm: Callable[[int], Held]) -> Held:
        """What `arm(k)` does happens if the bits pick arm k. Each is called once.

        The bits are distinct and not constant, and they always pick an arm. A qubit that some arm
        gives is reached afterwards only through the result.
        """

    def loop(self, qubits: Qubits, outcome: int, body: Callable[[], Held]) -> None:
        """Rounds, until one gives this outcome. Each gives the state for `qubits` to hold."""


def digits(value: int, width: int) -> Bits:
    return tuple([value >> k & 1 for k in reversed(range(width))])


def possible(bits: Bits, labels: Labels) -> tuple[Bits, dict[int, int | None]]:
    """The distinct bits that are no constants, and the arms that they can pick, with new labels."""
    free = tuple(dict.fromkeys([bit for bit in bits if bit > 1]))
    arms: dict[int, int | None] = {}
    for k, label in enumerate(labels):
        if label is None or label >> len(bits):
            continue
        if len(free) == len(bits):
            arms[k] = label
            continue
        values = {0: 0, 1: 1}
        pairs = zip(bits, digits(label, len(bits)), strict=True)
        if all(values.setdefault(bit, digit) == digit for bit, digit in pairs):
            arms[k] = sum(values[bit] << place for place, bit in enumerate(reversed(free)))
    if None in labels and len(arms) < 1 << len(free):
        arms[labels.index(None)] = None
    return free, arms
