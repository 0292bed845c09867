"""One side of a comparison, in the two forms that it can be checked in."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from lambdarho.base.signature import Signature

if TYPE_CHECKING:
    from lambdarho.density.channels import Channel
    from lambdarho.verification.recording import Recording

SMALL_QUBITS, SMALL_BITS = 9, 8
"""Up to these, with each input counted twice, the dense check is the quicker."""


class Doubt(NamedTuple):
    """How far a channel may be from the true one, and why."""

    size: float
    reason: str
    spoils_equality: bool = False
    """Whether something was left out that the other side may have left out just the same."""


def doubt_of_loops(size: float, unsummed: bool) -> Doubt:
    return Doubt(size, "a loop ends so seldom that rounding hides what it gives", unsummed)


@dataclass(frozen=True, slots=True)
class Described(Signature):
    """That of a comparison at a type which has no circuit of its own."""

    type: str

    def __str__(self) -> str:
        return self.type


class Meaning(ABC):
    """Each form is worked out only if it is asked for."""

    signature: Signature
    rounding: float = 0.0
    """How far the rounding of a file's digits may have moved it."""
    flagged: bool = False
    """Whether one more bit, before the outcome, says that an unrolled loop ran out."""
    doubt: Doubt | None = None
    """It is known once `channel` has been asked for."""

    @abstractmethod
    def channel(self) -> "Channel": ...

    def recording(self) -> "Recording | str":
        """A circuit for the prover, or why there is none."""
        return "the prover does not read this calculus"

    def pasteable(self, arguments: tuple[str, ...]) -> tuple[str, ...]:
        """A state for each argument of the signature, as the program would be given them."""
        return arguments

    @property
    def is_short(self) -> bool:
        return True

    @property
    def is_narrow(self) -> bool:
        qubits = sum(self.signature.arguments) + self.signature.width
        return qubits <= SMALL_QUBITS and (self.signature.bits or 0) <= SMALL_BITS


@dataclass
class Computed(Meaning):
    """That of a calculus whose type is known only once it is evaluated."""

    blocks: "Channel"
    signature: Signature

    def channel(self) -> "Channel":
        return self.blocks
