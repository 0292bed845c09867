"""What names mean at a place in a file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import field
from typing import Generic, NamedTuple, TypeVar

from lambdarho.base.diagnostics import did_you_mean
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import name_errors
from lambdarho_ir.records import dataclass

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
            raise name_errors.defined_twice(name, earlier.span, defined_at, blame)


@dataclass(slots=True)
class Scope(Generic[Meaning]):
    """Local names, over the first `visible` declarations of a file, over the built-in names."""

    table: Table[Meaning]
    visible: int
    builtins: Mapping[str, Meaning]
    local: dict[str, Meaning] = field(default_factory=dict)

    def find(self, name: str) -> Meaning | None:
        if name in self.local:
            return self.local[name]
        for entries in (self.table.entries, self.table.library):
            if (entry := entries.get(name)) and entry.order < self.visible:
                return entry.meaning
        return self.builtins.get(name)

    def closest(self, name: str) -> str | None:
        """A remedy that offers a visible name in the place of this unknown one."""
        known = [*self.builtins, *self.table.library, *self.table.entries, *self.local]
        visible = [other for other in known if self.find(other) is not None]
        return did_you_mean(name, visible) if name not in ("i", "j", "main") else None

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
