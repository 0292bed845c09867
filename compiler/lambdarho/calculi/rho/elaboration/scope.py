"""What names mean at a place in a file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from lambdarho.base.diagnostics import Note, ProgramError, did_you_mean
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s

Meaning = TypeVar("Meaning")


class Entry(NamedTuple, Generic[Meaning]):
    meaning: Meaning
    span: Span
    """Where it is defined, which also tells one import by two routes from a clash."""
    order: int


@dataclass(slots=True)
class Table(Generic[Meaning]):
    """A file's declarations of one kind, in order."""

    entries: dict[str, Entry[Meaning]] = field(default_factory=dict)
    library: dict[str, Entry[Meaning]] = field(default_factory=dict)
    """What `import "std"` brought. Like a built-in name, it may be shadowed."""

    @property
    def size(self) -> int:
        return len(self.entries) + len(self.library)

    def declare(self, name: str, meaning: Meaning, defined_at: Span, blame: Span) -> None:
        earlier = self.entries.get(name)
        if earlier is None:
            self.entries[name] = Entry(meaning, defined_at, self.size)
        elif earlier.span != defined_at:
            notes = [Note(earlier.span, "first defined here")]
            if blame != defined_at:
                notes.append(Note(defined_at, "and again here"))
            message = f"`{name}` is defined twice"
            raise ProgramError("name-clash", message, blame, "rename one of them", notes)


@dataclass(slots=True)
class Scope(Generic[Meaning]):
    """Local names, over the first `visible` declarations of a file, over the built-in names."""

    table: Table[Meaning]
    visible: int
    builtins: dict[str, Meaning]
    local: dict[str, Meaning] = field(default_factory=dict)

    def find(self, name: str) -> Meaning | None:
        if name in self.local:
            return self.local[name]
        for entries in (self.table.entries, self.table.library):
            if (entry := entries.get(name)) and entry.order < self.visible:
                return entry.meaning
        return self.builtins.get(name)

    def unknown(self, name: s.Name, what: str, remedy: str) -> ProgramError:
        known = [*self.builtins, *self.table.library, *self.table.entries, *self.local]
        visible = [other for other in known if self.find(other) is not None]
        close = did_you_mean(name.text, visible) if name.text not in ("i", "j", "main") else None
        message = f"unknown {what} `{name.text}`"
        return ProgramError("unknown-name", message, name.span, close or remedy)

    @contextmanager
    def binding(self, name: str, meaning: Meaning) -> Iterator[None]:
        shadowed = self.local.get(name)
        self.local[name] = meaning
        try:
            yield
        finally:
            if shadowed is None:
                del self.local[name]
            else:
                self.local[name] = shadowed
