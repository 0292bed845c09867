"""What the dense store has been asked to do, on *lanes*: a bit is above 1, and a qubit below 0.

Any lane may be written again. One that has never been written holds 0 or |0⟩.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from lambdarho.base.literals import Operation, StateFactors
from lambdarho.base.source import Span
from lambdarho.density.store import Bits, Choice, Labels, Qubits
from lambdarho_ir.gates import Array


@dataclass(slots=True, eq=False)
class _Step:
    origin: Span
    reads: tuple[int, ...]
    """The bits that it reads, and the qubits that it acts on."""
    writes: tuple[int, ...]
    """The lanes whose earlier contents are lost."""
    dead: Collection[int] = field(default=(), kw_only=True)
    """The lanes that nothing needs afterwards."""


@dataclass(slots=True, eq=False)
class Prepare(_Step):
    """Without factors, the qubits are set to |0⟩."""

    factors: StateFactors


@dataclass(slots=True, eq=False)
class Apply(_Step):
    choices: Sequence[Choice]


@dataclass(slots=True, eq=False)
class Steer(_Step):
    """Gates that depend on the values of some bits."""

    bits: Bits
    operations: Callable[[Bits], Sequence[Operation]]


@dataclass(slots=True, eq=False)
class Channel(_Step):
    operators: Sequence[Array]


@dataclass(slots=True, eq=False)
class Measure(_Step):
    """Each qubit that is read, into the bit that is written in the same place."""


@dataclass(slots=True, eq=False)
class Toss(_Step):
    """The bits write the number k with the kth weight."""

    weights: Sequence[float]


@dataclass(slots=True, eq=False)
class Compute(_Step):
    function: Callable[[Bits], Bits]


@dataclass(slots=True, eq=False)
class Move(_Step):
    """The qubits that are read go by the names that are written, all at once."""


@dataclass(slots=True, eq=False)
class Arm:
    steps: list[Step]
    dead: set[int] = field(default_factory=set)
    """The lanes that only other arms need."""


@dataclass(slots=True, eq=False)
class Branch(_Step):
    labels: Labels
    arms: Sequence[Arm]
    first: int
    """Lanes from this size up were made inside."""


@dataclass(slots=True, eq=False)
class Loop(_Step):
    """Run the body, and again for as long as it leaves 1 in the bit `again`."""

    body: list[Step]
    again: int
    first: int
    carried: Collection[int] = ()
    """The lanes of the body that the next round needs, or what comes after the loop."""
    assigned: Bits = ()
    """The bits among them that the body writes."""


Step: TypeAlias = (
    Prepare | Apply | Steer | Channel | Measure | Toss | Compute | Move | Branch | Loop
)


def qubits_of(choices: Sequence[Choice]) -> Qubits:
    operations = [op for choice in choices for _, own in choice for op in own]
    return tuple({qubit for op in operations for qubit in op.controls + op.targets})
