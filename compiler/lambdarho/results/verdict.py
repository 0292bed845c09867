"""Whether a circuit means what its program means."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from lambdarho.density.closeness import Closeness
    from lambdarho.density.distance import Difference

TOLERANCE = 1e-9
METHODS = ("auto", "aer", "symbolic")


class Line(NamedTuple):
    file: str
    line: int


@dataclass(frozen=True, kw_only=True)
class Decision:
    """How a comparison came out, beside its distance."""

    method: str | None = "aer"
    """What decided it: `aer` for the dense check, or `symbolic`."""
    reason: str | None = None
    """If it is undecided, what was left."""
    lines: tuple[Line, ...] = ()
    """Where the two part, as far as that was found."""
    rounding: float | None = None
    """If the rounding of a file's digits may be the cause, a tolerance that allows for it."""
    closeness: Closeness | None = field(default=None, compare=False, repr=False)
    """Where the dense check has compared two whole meanings."""


@dataclass(frozen=True)
class Verdict(Decision):
    ok: bool
    distance: float | None
    """From the dense check, the Frobenius distance between the states or the Choi states.

    From the prover, a bound on the trace distance: a lower one if the two differ.
    """
    difference: Difference | None
    """What tells them apart: the program is `left`, and the circuit `right`."""
    exhausted: float | None = None
    """The probability that an unrolled loop runs out; for a function, on the maximally mixed input.

    `distance` is then how far the rest of the circuit's result is from being part of the program's.
    """
    trace_distance: float | None = None
    """From the dense check, if this is past the tolerance though `distance` is not."""

    @property
    def verdict(self) -> str:
        return "equal" if self.ok else "undecided" if self.reason else "different"

    def _repr_html_(self) -> str:
        from lambdarho.display import html, markup

        return markup.page(html.verdict(self))
