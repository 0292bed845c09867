"""Whether two terms are the same state or channel."""

from dataclasses import dataclass

from lambdarho.comparison import TOLERANCE, Difference, distance, largest_difference
from lambdarho.rho import terms as t
from lambdarho.rho.semantics.meaning import channel_of
from lambdarho.rho.signature import Signature


@dataclass(frozen=True, slots=True)
class Equivalence:
    equivalent: bool
    distance: float
    """The Frobenius distance between the two states, or between the Choi states of trace 1."""
    type: str
    """The least type that both have, at which they were compared."""
    difference: Difference | None


def compare(left: t.Term, right: t.Term, signature: Signature) -> Equivalence:
    one, other = channel_of(left, signature), channel_of(right, signature)
    if (gap := distance(one, other)) <= TOLERANCE:
        return Equivalence(True, gap, str(signature), None)
    return Equivalence(False, gap, str(signature), largest_difference(one, other, signature))
