"""From source to terms of Q, with the validity of Definition 3.2 checked on the way."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lambdarho.base.source import Source, Span
from lambdarho.calculi.bang import errors
from lambdarho.calculi.bang.terms import (
    BangLam,
    Box,
    Gate,
    Meas,
    New,
    Term,
)
from lambdarho.calculi.debruijn.reading import NamedGate, Reader
from lambdarho.calculi.debruijn.terms import App, Lam, Var
from lambdarho.calculi.given import Given

GRAMMAR = Path(__file__).with_name("grammar.lark"), "meas"
"""The file, and the keywords that it adds."""


@dataclass(slots=True)
class _Linear:
    bound: Span
    walls: int
    used: Span | None = None


class BangReader(Reader[Term]):
    def __init__(self, source: Source, overrides: Given) -> None:
        self._linear: list[_Linear | None] = []
        self._walls: list[tuple[Span, bool]] = []
        """The boxes and branches that are open, which a linear variable cannot enter."""
        super().__init__(source, *GRAMMAR, overrides)

    def constant(self, text: str) -> Term | None:
        return New() if text == "new" else None

    def gate(self, gate: NamedGate, span: Span) -> Term:
        if gate.unitary.width > 2:
            raise errors.gate_too_wide(gate.unitary.width, span)
        return Gate(gate)

    def application(self, function: Term, argument: Term, spans: tuple[Span, Span]) -> Term:
        return App(function, argument)

    def variable(self, index: int, span: Span) -> Term:
        if linear := self._linear[-1 - index]:
            if len(self._walls) > linear.walls:
                wall, is_branch = self._walls[linear.walls]
                raise errors.boxed(span, wall, is_branch=is_branch)
            if linear.used:
                raise errors.cloned(span, linear.used)
            linear.used = span
        return Var(index)

    def form(self, kind: str, parts: Sequence[Any], span: Span) -> Term:
        match kind:
            case "function":
                binders = [(b.children[-1], len(b.children) > 1) for b in parts[:-1]]
                return self._function(binders, lambda: self.term(parts[-1]))
            case "unpair":
                x, y, pair, body = parts
                value = self.term(pair)
                return App(value, self._function([(x, False), (y, False)], lambda: self.term(body)))
            case "box":
                with self._wall(span, is_branch=False):
                    return Box(self.term(parts[1]))
            case "meas":
                children = [self.term(parts[0])]
                for branch in parts[1:]:
                    with self._wall(branch.span, is_branch=True):
                        children.append(self.term(branch))
                return Meas(*children)
            case _:
                return self._pair(parts)

    def _function(self, binders: Sequence[tuple[Any, bool]], body: Callable[[], Term]) -> Term:
        if not binders:
            return body()
        name, banged = binders[0]
        linear = None if banged else _Linear(name.span, len(self._walls))
        with self._bound(name.text, linear):
            inner = self._function(binders[1:], body)
        if linear and not linear.used:
            raise errors.dropped(name.text, linear.bound)
        return BangLam(inner, name.text) if banged else Lam(inner, name.text)

    def _pair(self, parts: Sequence[Any]) -> Term:
        """⟨M, N⟩ is λf. f M N, and longer tuples nest to the right."""
        if len(parts) == 1:
            return self.term(parts[0])
        with self._bound("", None):
            body: Term = App(App(Var(0), self.term(parts[0])), self._pair(parts[1:]))
        return Lam(body, "f")

    @contextmanager
    def _bound(self, name: str, linear: _Linear | None) -> Iterator[None]:
        self._linear.append(linear)
        try:
            with self.binding([name]):
                yield
        finally:
            self._linear.pop()

    @contextmanager
    def _wall(self, span: Span, *, is_branch: bool) -> Iterator[None]:
        self._walls.append((span, is_branch))
        try:
            yield
        finally:
            self._walls.pop()
