"""Whether two terms are the same state or channel."""

from dataclasses import dataclass

from lambdarho.base.signature import Signature
from lambdarho.density.channels import Channel
from lambdarho.density.distance import TOLERANCE, Difference, distance, largest_difference


@dataclass(frozen=True, slots=True)
class Equivalence:
    equivalent: bool
    distance: float
    """The Frobenius distance between the two states, or between the Choi states of trace 1."""
    type: str
    """The least type that both have, at which they were compared."""
    difference: Difference | None


def compare(one: Channel, other: Channel, signature: Signature) -> Equivalence:
    if (gap := distance(one, other)) <= TOLERANCE:
        return Equivalence(True, gap, str(signature), None)
    return Equivalence(False, gap, str(signature), largest_difference(one, other, signature))
