"""Source text, places in it, and decoding the bytes that people save."""

import codecs
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

PROSE = re.compile(r'(?:#|//).*|"[^"\n]*"')
"""A comment or an import path."""

_LOOKALIKES = {
    "-": "−–‐‑﹣－",
    "*": "×·⋅∙∗",
    "/": "∕⁄÷",
    "|": "∣│｜",
    "⟨": "\u2329〈‹＜⧼❬❮⦑",
    "⟩": "\u232a〉›＞⧽❭❯⦒",
    "⊗": "⨂",
    "°": "∘◦",
    "'": "′’",
}
_PLAIN = {ord(other): sign for sign, others in _LOOKALIKES.items() for other in others}
_CURLY = re.compile(r'("[^"\n]*")|[“”]')
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    """A text, the name that messages call it by, and the file that it came from, if any."""

    name: str
    text: str
    path: Path | None = None
    guessed: bool = False
    """Whether the bytes were not Unicode, so that their code page had to be guessed."""
    plain: str = ""
    """What the parsers read: the text, with each sign from a typeset page in its usual form."""
    distinct: frozenset[str] = frozenset()
    """The names whose subscripts are not taken for digits."""

    def __post_init__(self) -> None:
        if not self.plain:
            plain = _CURLY.sub(lambda found: found[1] or '"', self.text.translate(_PLAIN))
            object.__setattr__(self, "plain", plain)

    def name_for(self, typed: str) -> str:
        """A subscript is part of a name: `Z₃` is `Z3`."""
        return typed if typed.isascii() or typed in self.distinct else typed.translate(_SUBSCRIPTS)

    def twins(self) -> frozenset[str]:
        """The names with a subscript that the text also writes in another way."""
        if self.text.translate(_SUBSCRIPTS) == self.text:
            return frozenset()
        words = set(re.findall(r"[\w']+", self.code()))
        counts = Counter(word.translate(_SUBSCRIPTS) for word in words)
        return frozenset(word for word in words if counts[word.translate(_SUBSCRIPTS)] > 1)

    def code(self) -> str:
        """`plain`, with spaces in place of comments and paths."""
        return PROSE.sub(lambda prose: " " * len(prose[0]), self.plain)

    def as_seen(self) -> "Source":
        """The source without its invisible characters."""
        seen = Source.of(self.text.translate(_INVISIBLE), self.name, self.path)
        return replace(seen, guessed=self.guessed)

    @staticmethod
    def of_bytes(data: bytes, name: str, path: Path | None = None) -> "Source":
        text = _unicode(data)
        source = Source.of(data.decode("cp1252", "replace") if text is None else text, name, path)
        return replace(source, guessed=text is None)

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
        return tuple.__new__(Span, (self.source, self.start, other.end))  # Quicker than a call.

    @property
    def text(self) -> str:
        return self.source.plain[self.start : self.end]

    @property
    def typed(self) -> str:
        """The text just as the user wrote it."""
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)


def span_of(origin: object) -> Span | None:
    """The place of an operation of the IR, which holds it without knowing what it is."""
    return origin if isinstance(origin, Span) else None


def name_at(span: Span) -> str:
    source, start, end = span
    return source.name_for(source.plain[start:end])


def _unicode(data: bytes) -> str | None:
    """Text from UTF-8, UTF-16 or UTF-32."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # No program holds a NUL, and UTF-16 without a mark has one beside each ASCII character.
    if 8 * data.count(0) > 5 * len(data) and len(data) % 4 == 0:
        return data.decode("utf-32-le" if data[0] else "utf-32-be", errors="replace")
    if 4 * data.count(0) > len(data):
        little = data[1::2].count(0) >= data[0::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return None
