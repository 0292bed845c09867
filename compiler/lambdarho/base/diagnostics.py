"""Errors as data, and the one renderer that draws them."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from lambdarho.base.source import Span, name_at

_EXCERPT = 100
_MAX_NOTES = 6
MAX_ERRORS = 20
# What a limit stopped once it would stop again, and as slowly.
_FATAL = ("too-large", "too-deep", "endless-expansion")


class Note(NamedTuple):
    """A second place that explains an error."""

    span: Span
    text: str


class ProgramError(Exception):
    """The user's input is refused. A fault of ours is never one of these."""

    def __init__(
        self, code: str, message: str, span: Span | None, remedy: str, notes: Iterable[Note] = ()
    ) -> None:
        super().__init__(code, message, span, remedy)
        self.code = code
        self.message = message
        self.span = span
        self.remedy = remedy
        if span and span.source.guessed and not span.source.text.isascii():
            self.remedy += ". The file is not UTF-8, and was read as Windows-1252; save it as UTF-8"
        self.notes = list(notes)
        self.others: list[ProgramError] = []

    @property
    def errors(self) -> list["ProgramError"]:
        """This error, and those found after it in the same run."""
        return [self, *self.others]

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def add_place(self, note: Note) -> None:
        """Add a note to each of the errors."""
        for error in self.errors:
            error.notes.append(note)

    def to_json(self) -> dict[str, object]:
        notes = [{"message": note.text, **_place(note.span)} for note in self._shown_notes()]
        head = {"code": self.code, "message": self.message}
        return {**head, **_place(self.span), "remedy": self.remedy, "notes": notes}

    def __str__(self) -> str:
        return "\n\n".join(error.rendered() for error in self.errors)

    def rendered(self) -> str:
        """This error alone."""
        lines = [f"error[{self.code}]: {self.message}"]
        if self.span:
            lines += _excerpt(self.span, "^", "")
        for note in self._shown_notes():
            lines += _excerpt(note.span, "-", note.text)
        return "\n".join(map(printable, [*lines, f"help: {self.remedy}"]))

    def _shown_notes(self) -> list[Note]:
        """Of a long chain of calls, the innermost ones and the outermost."""
        notes = self.notes
        return notes if len(notes) <= _MAX_NOTES else notes[: _MAX_NOTES - 1] + notes[-1:]


class Errors:
    """Gathers the errors of parts that can be checked one without the other."""

    def __init__(self) -> None:
        self.found: list[ProgramError] = []
        self._broken: set[str] = set()
        self._unknown_imports = False

    def add(self, error: ProgramError) -> None:
        """Raises all that were found if it is pointless to go on."""
        each, error.others = error.errors, []
        for one in each:
            again = any((one.span, one.code) == (seen.span, seen.code) for seen in self.found)
            if not again and not self._follows(one):
                self.found.append(one)
        if len(self.found) >= MAX_ERRORS or any(one.code in _FATAL for one in each):
            self.finish()

    def lose(self, name: str | None) -> None:
        """A failure has left this name undefined, or with None any names, so uses are no news."""
        self._unknown_imports |= name is None
        self._broken.add(name or "")

    def finish(self) -> None:
        """Raise the errors as one, in the order of each file, if there are any."""
        if self.found:
            files = [error.span and error.span.source.name for error in self.found]
            first, *others = sorted(
                self.found,
                key=lambda e: (files.index(e.span.source.name), e.span.start) if e.span else (0, 0),
            )
            first.others = others[: MAX_ERRORS - 1]
            raise first from None

    def _follows(self, error: ProgramError) -> bool:
        if error.code != "unknown-name" or error.span is None:
            return False
        return self._unknown_imports or name_at(error.span) in self._broken


@contextmanager
def placed_at(span: Span) -> Iterator[None]:
    """Give this place to an error that has none."""
    try:
        yield
    except ProgramError as error:
        error.span = error.span or span
        raise


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    folded = {other.lower(): other for other in reversed(list(known))}
    # A PDF gives its letters in italics of their own, which NFKC turns into plain ones.
    close = get_close_matches(unicodedata.normalize("NFKC", name).lower(), folded, n=1, cutoff=0.6)
    return f"did you mean `{folded[close[0]]}`?" if close else None


def count(number: int, noun: str) -> str:
    """`1 qubit`, `2 qubits`."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def printable(text: str) -> str:
    """One line with nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def _place(span: Span | None) -> dict[str, object]:
    if span is None:
        return {"file": None, "line": None, "column": None}
    return {"file": span.source.name, "line": span.line, "column": span.column}


def _excerpt(span: Span, mark: str, label: str) -> list[str]:
    text = span.source.text
    line_start = span.start - span.column + 1
    line_end = found if (found := text.find("\n", span.start)) >= 0 else len(text)
    start, end = line_start, line_end
    if end - start > _EXCERPT:
        start = max(line_start, span.start - _EXCERPT // 2)
        end = min(line_end, start + _EXCERPT)
    before = ("…" if start > line_start else "") + text[start : span.start]
    shown = before + text[span.start : end] + ("…" if end < line_end else "")
    marks = mark * max(1, _columns(text[span.start : min(span.end, end)]))
    gutter = " " * len(str(span.line))
    return [
        f"{gutter}--> {span.source.name}:{span.line}:{span.column}",
        f"{span.line} | {shown}",
        f"{gutter} | {' ' * _columns(before)}{marks} {label}".rstrip(),
    ]


def _columns(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
