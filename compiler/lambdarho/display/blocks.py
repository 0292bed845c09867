"""What a report is made of. `reports` chooses the blocks, and `text` and `html` write them."""

import heapq
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lambdarho.density.distance import Difference
from lambdarho.display import dirac
from lambdarho_ir.gates import Array

MAX_ROWS = 64
"""Of a listing or a histogram."""
_MAX_TERM = 240


class Notation(NamedTuple):
    """Dirac notation, which a writer may set with the proper brackets."""

    text: str


class Fact(NamedTuple):
    name: str
    value: str | Notation


class Note(NamedTuple):
    text: str


class More(NamedTuple):
    """How many rows were left out just above, which may be none."""

    hidden: int


class Listing(NamedTuple):
    """Rows of any length, which text does not align or head."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str | Notation]]


class Table(NamedTuple):
    """Numbers in columns."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    named: bool = False
    """Whether the first column holds names, which go to the left."""


class Histogram(NamedTuple):
    of: str
    heights: Mapping[str, float]
    shots: int | None
    """None if the heights are exact probabilities."""


class Matrix(NamedTuple):
    """A whole density matrix."""

    entries: Array


class Ruling(NamedTuple):
    """A verdict in a word, with the figure that decides it and any others."""

    good: bool
    word: str
    figure: str
    facts: Sequence[Fact] = ()
    before: str = ""
    after: str = ""
    """`before` and `after` are what a line of text says around the word."""


class Disagreement(NamedTuple):
    difference: Difference
    left: str
    right: str
    article: str = ""
    """What goes before each of the two names in a sentence."""

    @property
    def places(self) -> list[Fact]:
        given = {"on the input": self.difference.input, "with the outcome": self.difference.outcome}
        return [Fact(name, _shortened(value)) for name, value in given.items() if value]

    @property
    def mean(self) -> str | None:
        observable = self.difference.observable
        return observable and f"the mean of {_shortened(observable)}"

    @property
    def values(self) -> list[str]:
        return [dirac.decimal(z, 11) for z in (self.difference.left, self.difference.right)]


class Section(NamedTuple):
    """Blocks that text indents under a title. In HTML their own heads name them."""

    title: str
    blocks: Sequence["Block"]


class ByMedium(NamedTuple):
    """Where a terminal and a notebook differ. A generator runs only if it is shown."""

    text: Iterable["Block"] = ()
    html: Iterable["Block"] = ()


Block: TypeAlias = (
    Fact
    | Note
    | More
    | Listing
    | Table
    | Histogram
    | Matrix
    | Ruling
    | Disagreement
    | Section
    | ByMedium
)


def _shortened(text: str) -> str:
    if len(text) <= _MAX_TERM:
        return text
    return f"{text[:_MAX_TERM].rpartition(' ')[0]} … (--json has all of it)"


def highest(heights: Mapping[str, float]) -> dict[str, float]:
    """The rows that are kept, in the order of their bit strings. A tie goes to the earlier."""
    kept = heapq.nlargest(MAX_ROWS, heights, heights.__getitem__)
    return {key: heights[key] for key in sorted(kept)}


def histogram(of: str, heights: Mapping[str, float], shots: int | None = None) -> list[Block]:
    return [Histogram(of, highest(heights), shots), More(max(0, len(heights) - MAX_ROWS))]


def listing(
    heads: Sequence[str], rows: Sequence[Sequence[str | Notation]], total: int | None = None
) -> list[Block]:
    """`total` is for a caller that has written out only the rows that are kept."""
    return [Listing(heads, rows[:MAX_ROWS]), More(max(0, (total or len(rows)) - MAX_ROWS))]
