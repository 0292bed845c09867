"""Running LALR tables over a text.

lark makes the tables, but its own driver takes nearly three times as long as this one,
and importing it would add a tenth to the time of a short command.
"""

from collections.abc import Callable
from typing import Any

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.parsing.grammars import Tables
from lambdarho.parsing.scanners import Scanners

Builder = Callable[..., Any]
"""Makes a node, from its span and its children. A child that is a token is the token's span."""

_END = "$END"


class Parser:
    """Only the terminals that a state can take are looked for, so that others may overlap them."""

    def __init__(self, tables: Tables, builder_of: Callable[[str], Builder]) -> None:
        self.tables = tables
        self._rules = [
            (lhs, size, builder_of(node) if node else None) for lhs, size, node in tables.rules
        ]
        self._scanners = Scanners(tables)

    def parse(self, whole: Span) -> Any:
        source, position, stop = whole
        text, actions, kept = source.plain, self.tables.actions, set(self.tables.kept)
        rules, scanners, last = self._rules, self._scanners, self.tables.last
        deepest = limits.current().nesting
        values: list[Any] = []
        # For each symbol: the state before it, and where it starts in `values` and in the text.
        # A rule's first symbol has just what the whole needs, so a reduction only drops the others.
        stack: list[tuple[int, int, int]] = []
        state = self.tables.first
        while True:
            if (found := scanners[state](text, position, stop)) is None:
                raise self._refusal(stack, state, Span(source, position, stop))
            kind = found.lastgroup or _END
            while (action := actions[state].get(kind)) is not None and action < 0:
                lhs, size, build = rules[~action]
                if size > 1:
                    del stack[1 - size :]
                elif not size:
                    stack.append((state, len(values), position))
                before, mark, start = stack[-1]
                state = actions[before][lhs]
                if build is None:
                    continue
                span = _new(Span, (source, start, position))
                if mark == len(values):
                    values.append(build(span))
                else:
                    values[mark:] = (build(span, *values[mark:]),)
            if action is None:
                if state == last:
                    return values[0]
                raise self._refusal(stack, state, Span(source, position, stop))
            start, position = found.span(kind)
            if len(stack) >= deepest:
                raise limits.too_deep(Span(source, start, position))
            stack.append((state, len(values), start))
            state = action
            if kind in kept:
                values.append(_new(Span, (source, start, position)))

    def _refusal(self, stack: list[tuple[int, int, int]], state: int, rest: Span) -> Exception:
        states = [*(before for before, _, _ in stack), state]
        terminals = [*self.tables.patterns, _END]
        return self.explain(rest, {name for name in terminals if self._takes(states, name)})

    def explain(self, rest: Span, expected: set[str]) -> Exception:
        """The error for a text whose rest starts with none of the expected terminals."""
        from lambdarho.parsing.syntax_errors import explain

        return explain(rest, expected, self.tables)

    def _takes(self, states: list[int], terminal: str) -> bool:
        """An LALR state may reduce on a terminal that then turns out not to fit."""
        actions, states = self.tables.actions, states.copy()
        while (action := actions[states[-1]].get(terminal)) is not None and action < 0:
            lhs, size, _ = self._rules[~action]
            del states[len(states) - size :]
            states.append(actions[states[-1]][lhs])
        return action is not None or (terminal == _END and states[-1] == self.tables.last)


_new = tuple.__new__  # Twice as quick as calling `Span`.
