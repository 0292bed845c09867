"""Errors as data, and the one renderer that draws them."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple, Self

from lambdarho.base.source import Span, name_at

_EXCERPT = 100
_MAX_NOTES = 6
MAX_ERRORS = 20

Role = Literal["title", "warning", "arrow", "marks", "note", "help", "plain"]


class Note(NamedTuple):
    """A second place that explains an error."""

    span: Span
    text: str


class ProgramError(Exception):
    """The user's input is refused. A fault of ours is never one of these.

    As `OSError` does with its number, the constructor picks the subclass that goes with the code.
    """

    def __new__(cls, code: str = "", *_: object, **__: object) -> Self:
        # Without a code where an error is unpickled, as one from a cluster's worker is.
        kind = _KINDS.get(code, cls) if cls is ProgramError else cls
        return Exception.__new__(kind)  # type: ignore[return-value]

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

    def amended(
        self,
        *,
        message: str | None = None,
        span: Span | None = None,
        remedy: str | None = None,
        notes: Iterable[Note] | None = None,
        others: Iterable["ProgramError"] | None = None,
        kind: type["ProgramError"] | None = None,
    ) -> "ProgramError":
        """A copy with these parts in the place of its own. Raise it `from None`."""
        copy = Exception.__new__(kind or type(self))
        vars(copy).update(vars(self))
        copy.message, copy.remedy = message or self.message, remedy or self.remedy
        copy.span = span or self.span
        copy.notes = list(self.notes if notes is None else notes)
        copy.others = list(self.others if others is None else others)
        copy.args = (copy.code, copy.message, copy.span, copy.remedy)
        # Each level of a deep recursion makes a copy, and Python would keep them all in a chain.
        self.__context__ = None
        return copy

    def placed(self, span: Span) -> "ProgramError":
        """A copy that has this place, unless it has one already."""
        return self.amended(span=self.span or span)

    def noted(self, *notes: Note) -> "ProgramError":
        """A copy in which each of the errors has these notes too."""
        return self.map(lambda each: each.amended(notes=[*each.notes, *notes]))

    def map(self, change: Callable[["ProgramError"], "ProgramError"]) -> "ProgramError":
        """What this function makes of each of the errors, as one error again."""
        return change(self).amended(others=[change(other) for other in self.others])

    def add_place(self, note: Note) -> None:
        """`noted`, but in place. Only callers of the API use it."""
        for error in self.errors:
            error.notes.append(note)

    def to_json(self) -> dict[str, object]:
        notes = [{"message": note.text, **place_of(note.span)} for note in self._shown_notes()]
        head = {"code": self.code, "message": self.message}
        return {**head, **place_of(self.span), "remedy": self.remedy, "notes": notes}

    def __str__(self) -> str:
        return "\n\n".join(error.rendered() for error in self.errors)

    def rendered(self) -> str:
        """This error alone."""
        return "".join(text for _, text in self.pieces())

    def pieces(self) -> Iterator[tuple[Role, str]]:
        """The text of this error alone, cut where its role changes."""
        yield "title", printable(f"error[{self.code}]: {self.message}")
        if self.span:
            yield from excerpt(self.span, "marks", "^", "")
        for note in self._shown_notes():
            yield from excerpt(note.span, "note", "-", note.text)
        yield "plain", "\n"
        yield "help", "help:"
        yield "plain", printable(f" {self.remedy}")

    def _shown_notes(self) -> list[Note]:
        """Of a long chain of calls, the innermost ones and the outermost."""
        notes = self.notes
        return notes if len(notes) <= _MAX_NOTES else notes[: _MAX_NOTES - 1] + notes[-1:]


class PastLimit(ProgramError):
    """What a limit stopped once it would stop again, and as slowly."""


class TooLarge(PastLimit):
    """It may well be right, but it is too large for what was asked."""


class Malformed(ProgramError):
    """The text does not follow the grammar."""


class Unfinished(Malformed):
    """The text ends where more was expected."""


class UnknownName(ProgramError):
    """Nothing of this name is defined."""


class UnknownValue(UnknownName):
    """The name stands in an expression, and not in a type or an option."""


class NoEntry(ProgramError):
    """The file lacks the definition that was asked for."""


class TypeMismatch(ProgramError):
    """A term has another type than its place needs."""


class WrongKind(ProgramError):
    """A number, ket, gate or term stands where another of these belongs."""


class WrongArguments(ProgramError):
    """A definition with parameters is not given one argument for each."""


class InvalidLiteral(ProgramError):
    """A ket or a matrix is neither a state nor a gate."""


class NotFinite(ProgramError):
    """Arithmetic has no finite result."""


_KINDS: dict[str, type[ProgramError]] = {
    "too-large": TooLarge,
    "too-deep": PastLimit,
    "endless-expansion": PastLimit,
    "syntax": Malformed,
    "unknown-name": UnknownName,
    "no-entry": NoEntry,
    "type-mismatch": TypeMismatch,
    "wrong-kind": WrongKind,
    "wrong-arguments": WrongArguments,
    "invalid-ket": InvalidLiteral,
    "invalid-matrix": InvalidLiteral,
    "division-by-zero": NotFinite,
    "number-too-large": NotFinite,
}


class Errors:
    """Gathers the errors of parts that can be checked one without the other."""

    def __init__(self) -> None:
        self.found: list[ProgramError] = []
        self._broken: set[str] = set()
        self._unknown_imports = False

    def add(self, error: ProgramError) -> None:
        """Raises all that were found if it is pointless to go on."""
        each = [error.amended(others=()), *error.others]
        for one in each:
            again = any((one.span, one.code) == (seen.span, seen.code) for seen in self.found)
            if not again and not self._follows(one):
                self.found.append(one)
        if len(self.found) >= MAX_ERRORS or any(isinstance(one, PastLimit) for one in each):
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
            raise first.amended(others=others[: MAX_ERRORS - 1]) from None

    def _follows(self, error: ProgramError) -> bool:
        if not isinstance(error, UnknownName) or error.span is None:
            return False
        return self._unknown_imports or name_at(error.span) in self._broken


@contextmanager
def placed_at(span: Span) -> Iterator[None]:
    """Give this place to an error that has none."""
    try:
        yield
    except ProgramError as error:
        raise error.placed(span) from None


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


def place_of(span: Span | None) -> dict[str, object]:
    if span is None:
        return {"file": None, "line": None, "column": None}
    return {"file": span.source.name, "line": span.line, "column": span.column}


def excerpt(span: Span, role: Role, mark: str, label: str) -> Iterator[tuple[Role, str]]:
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
    yield "plain", "\n"
    yield "arrow", f"{gutter}-->"
    place = printable(f"{span.source.name}:{span.line}:{span.column}")
    yield "plain", f" {place}\n{span.line} | {printable(shown)}\n"
    yield role, printable(f"{gutter} | {' ' * _columns(before)}{marks} {label}".rstrip())


def _columns(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
