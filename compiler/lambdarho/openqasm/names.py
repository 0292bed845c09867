"""Scopes."""

from __future__ import annotations

from typing import Generic, TypeVar

T = TypeVar("T")


class Names(Generic[T]):
    """What a block declares, within the blocks around it."""

    __slots__ = ("_found", "names", "outer")

    def __init__(self, names: dict[str, T], outer: Names[T] | None = None) -> None:
        self.names, self.outer = names, outer
        self._found: dict[str, T] = {}
        """What was found further out. Without it, time would grow with the square of the depth."""

    def get(self, name: str) -> T | None:
        scope: Names[T] | None = self
        while scope:
            if (found := scope.names.get(name) or scope._found.get(name)) is not None:
                self._found[name] = found
                return found
            scope = scope.outer
        return None

    def visible(self) -> list[str]:
        return [*self.names, *(self.outer.visible() if self.outer else ())]
