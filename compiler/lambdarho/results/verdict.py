"""Whether a circuit means what its program means."""

from dataclasses import dataclass

from lambdarho.density.distance import Difference


@dataclass(frozen=True, slots=True)
class Verdict:
    ok: bool
    distance: float
    """The Frobenius distance between the two states, or between the Choi states of trace 1."""
    difference: Difference | None
    """If not `ok`, where they differ most: the program is `left`, and the circuit `right`."""
    exhausted: float | None = None
    """The probability that an unrolled loop runs out; for a function, on the maximally mixed input.

    `distance` is then how far the rest of the circuit's result is from being part of the program's.
    """

    def _repr_html_(self) -> str:
        from lambdarho.display import html, markup

        return markup.page(html.verdict(self))
