"""One side of a comparison, in the two forms that it can be checked in."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lambdarho.base.signature import Signature

if TYPE_CHECKING:
    from lambdarho.density.channels import Channel
    from lambdarho.verification.recording import Recording

SMALL_QUBITS, SMALL_BITS = 9, 8
"""Up to these, with each input counted twice, the dense check is the quicker."""


class Meaning(ABC):
    """Each form is worked out only if it is asked for."""

    signature: Signature
    rounding: float = 0.0
    """How far the rounding of a file's digits may have moved it."""
    flagged: bool = False
    """Whether one more bit, before the outcome, says that an unrolled loop ran out."""

    @abstractmethod
    def channel(self) -> "Channel": ...

    def recording(self) -> "Recording | str":
        """A circuit for the prover, or why there is none."""
        return "the prover does not read this calculus"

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
