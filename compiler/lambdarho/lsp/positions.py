"""Between offsets in a source and the lines and columns of the text that an editor holds.

The two differ in their line ends, in composed accents, perhaps in invisible characters, and in
what a column counts.
"""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

from lsprotocol.types import Position, Range

from lambdarho.base.source import Source, Span
from lambdarho.formatting.saved import LINE_END

Units = Callable[[str], int]
"""The length of a text, in the code units that were agreed with the editor."""


class Positions:
    def __init__(self, text: str, source: Source, units: Units) -> None:
        self._typed = LINE_END.split(text)
        self._read = source.text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._read)]
        self._as_seen = source.text != Source.of(text, "").text
        self._units = units

    def offset(self, position: Position) -> int:
        if (row := position.line) >= len(self._read):
            return self._starts[-1] - 1
        line = self._typed[row]
        column = _last_within(line, position.character, self._units)
        return self._starts[row] + self._length_read(row, line[:column])

    def position(self, offset: int) -> Position:
        row = min(bisect_right(self._starts, offset), len(self._read)) - 1
        line, column = self._typed[row], offset - self._starts[row]
        if line != self._read[row]:
            column = _last_within(line, column, lambda head: self._length_read(row, head))
        return Position(row, self._units(line[:column]))

    def range(self, span: Span) -> Range:
        return Range(self.position(span.start), self.position(span.end))

    def _length_read(self, row: int, head: str) -> int:
        lead = " " * bool(row)  # A byte-order mark is dropped only at the very start.
        source = Source.of(lead + head, "")
        return len((source.as_seen() if self._as_seen else source).text) - len(lead)


def _last_within(line: str, most: int, length: Units) -> int:
    """The longest start of the line whose length is at most this."""
    return bisect_right(range(len(line) + 1), most, key=lambda end: length(line[:end])) - 1
