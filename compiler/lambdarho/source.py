"""Source text, places in it, and decoding the bytes that people save."""

import codecs
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    """A text, the name that messages call it by, and the file that it came from, if any."""

    name: str
    text: str
    path: Path | None = None

    @staticmethod
    def of(text: str, name: str, path: Path | None = None) -> "Source":
        """A source with one kind of line end, composed accents and no byte-order mark."""
        text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        return Source(name, unicodedata.normalize("NFC", text), path)


class Span(NamedTuple):
    """The characters from `start` up to `end`."""

    source: Source
    start: int
    end: int

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, and failing those from Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # No program holds a NUL, and UTF-16 without a mark has one beside each ASCII character.
    if b"\0" in data:
        little = data[1::2].count(0) >= data[0::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
