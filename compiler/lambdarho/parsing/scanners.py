"""Finding the next token, among the terminals that a state of the parser can take.

One pattern for all of them scans fastest, but takes milliseconds to compile, which for the states
of a short program adds an eighth to a compile. So a state at first tries its terminals one by one.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import count
from typing import TypeAlias

from lambdarho.parsing.grammars import Tables

Scanner: TypeAlias = Callable[[str, int, int], re.Match[str] | None]
"""A match of the next token has that terminal's group last, and one of the end has none."""

_TOKENS_ONE_BY_ONE = 300


class Scanners(dict[int, Scanner]):
    """By state."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def __missing__(self, state: int) -> Scanner:
        patterns, symbols = self._tables.patterns, self._tables.actions[state]
        choices = [*(f"(?P<{n}>{patterns[n]})" for n in patterns if n in symbols), r"\Z"]
        blank, tokens = f"(?:{self._tables.blank})?+", count()

        def scan(text: str, start: int, stop: int) -> re.Match[str] | None:
            if next(tokens) < _TOKENS_ONE_BY_ONE:
                return _first(choices, _compiled(blank)(text, start, stop))
            self[state] = _compiled(f"{blank}(?:{'|'.join(choices)})")
            return self[state](text, start, stop)

        return self.setdefault(state, scan)


def _first(choices: Sequence[str], blank: re.Match[str] | None) -> re.Match[str] | None:
    assert blank
    for choice in choices:
        if found := _compiled(choice)(blank.string, blank.end(), blank.endpos):
            return found
    return None


@cache
def _compiled(pattern: str) -> Scanner:
    return re.compile(pattern).match
