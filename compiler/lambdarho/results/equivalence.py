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
