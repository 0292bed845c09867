"""Whether two terms are the same state or channel."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from lambdarho.results.verdict import Decision, Verdict

if TYPE_CHECKING:
    from lambdarho.density.distance import Difference


@dataclass(frozen=True)
class Equivalence(Decision):
    equivalent: bool
    distance: float | None
    """As in a `Verdict`."""
    type: str
    """The least type that both have, at which they were compared."""
    difference: Difference | None

    @staticmethod
    def of(found: Verdict, type_: str) -> Equivalence:
        how = {field.name: getattr(found, field.name) for field in fields(Decision)}
        return Equivalence(found.ok, found.distance, type_, found.difference, **how)

    @property
    def verdict(self) -> str:
        return "equal" if self.equivalent else "undecided" if self.reason else "different"

    @property
    def fidelity(self) -> float | None:
        """(Tr √(√ρ σ √ρ))², of the two states or Choi states, where the dense check has run."""
        return self.closeness.fidelity if self.closeness else None

    @property
    def trace_distance(self) -> float | None:
        """Tr |ρ - σ| / 2, likewise."""
        return self.closeness.trace_distance if self.closeness else None
