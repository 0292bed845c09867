"""Warnings: what is accepted, but not just as it was written."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from lambdarho.base.diagnostics import Role, excerpt, place_of, printable
from lambdarho.base.source import Span


class Caution(NamedTuple):
    """One warning. It prints as `lrho` would print it."""

    code: str
    message: str
    span: Span | None
    remedy: str
    move: float | None = None
    """For a literal that was rounded, how far an entry moved at most."""

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def to_json(self) -> dict[str, object]:
        head = {"code": self.code, "message": self.message}
        return {**head, **place_of(self.span), "remedy": self.remedy, "move": self.move}

    def pieces(self) -> Iterator[tuple[Role, str]]:
        yield "warning", printable(f"warning[{self.code}]: {self.message}")
        if self.span:
            yield from excerpt(self.span, "warning", "^", "")
        yield "plain", "\n"
        yield "help", "help:"
        yield "plain", printable(f" {self.remedy}")

    def __str__(self) -> str:
        return "".join(text for _, text in self.pieces())

    def __repr__(self) -> str:
        return f"<Caution {self.code} at {self.line}:{self.column}: {self.message}>"


class UnusedBinding(UserWarning):
    """What Python's `warnings` is given for a name in `bind=` that the program never mentions."""


_listener: ContextVar[Callable[[Caution], object] | None] = ContextVar("listener", default=None)


def warn(caution: Caution) -> None:
    if listener := _listener.get():
        listener(caution)


@contextmanager
def listening(listener: Callable[[Caution], object]) -> Iterator[None]:
    """Hand each warning to this function alone, once for each place."""
    seen = set()

    def once(caution: Caution) -> None:
        if (key := _key(caution)) not in seen:
            seen.add(key)
            listener(caution)

    token = _listener.set(once)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def gathered(kept: list[Caution]) -> Iterator[None]:
    """If the work succeeds, add its new warnings to the list, and pass them on."""
    found: list[Caution] = []
    with listening(found.append):
        yield
    known = set(map(_key, kept))
    for caution in found:
        if _key(caution) not in known:
            kept.append(caution)
            warn(caution)


def _key(caution: Caution) -> object:
    """A file may be read twice, and a place in a loop may be rounded by many amounts."""
    span = caution.span
    return (span.source.name, span.source.text, span[1:]) if span else caution.message
