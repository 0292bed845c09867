"""One version of an open file, and what is known about it. Each part is found when it is needed."""

import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.source import Source, Span, name_at
from lambdarho.calculi.given import is_circuit
from lambdarho.calculi.registry import family_of
from lambdarho.calculi.rho.elaboration.modules import LIBRARY
from lambdarho.formatting.reading import readings
from lambdarho.formatting.roles import imported_path
from lambdarho.lsp.inferred import Describe, describer
from lambdarho.lsp.symbols import NAME, PROSE, Outline, Symbol, outline_of
from lambdarho.lsp.vocabulary import Description

_WORD = re.compile(f"π|{NAME}")
_HEAD = re.compile(r"(?:(?!def\b)[^=#]){0,300}(?==)")
_MOST_COMMENT_LINES = 40


class Document:
    def __init__(self, text: str, name: str, path: Path | None) -> None:
        self.text = text
        self.given = Source.of(text, name, path)

    @cached_property
    def source(self) -> Source:
        """The text as the compiler reads it."""
        return readings(self.given)[0]

    @cached_property
    def family(self) -> str:
        return family_of(self.source)

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.source)

    @cached_property
    def imported(self) -> dict[Path, tuple[Span, list[Symbol]]]:
        """For each file that the imports reach, the first import that does, and what it brings."""
        found: dict[Path, tuple[Span, list[Symbol]]] = {}
        for line in self.outline.imports:
            pending, scope = [line], range(line.end, len(self.source.text) + 1)
            while pending:
                with suppress(ProgramError):
                    other = read_source(target_of(pending.pop()))
                    if other.path and (path := other.path.resolve()) not in found:
                        if is_circuit(other.name):
                            found[path] = line, []
                            continue
                        inner = outline_of(readings(other)[0])
                        shared = [s for s in inner.symbols if not s.is_local and s.name != "main"]
                        found[path] = line, [symbol._replace(scope=scope) for symbol in shared]
                        pending += inner.imports
        return found

    def is_own(self, span: Span) -> bool:
        return span.source.name == self.given.name

    def in_prose(self, offset: int) -> bool:
        """Whether the place is in a comment or a path."""
        text = self.source.plain
        found = PROSE.finditer(text, text.rfind("\n", 0, offset) + 1, offset)
        return any(m.end() == offset and not re.fullmatch('".*"', m[0]) for m in found)

    def word_at(self, offset: int) -> Span | None:
        """The name that the place is in, or else the one that ends there."""
        text = self.source.plain
        touching = None
        for word in _WORD.finditer(text, text.rfind("\n", 0, offset) + 1):
            if word.start() > offset:
                break
            touching = Span(self.source, *word.span()) if offset <= word.end() else None
        return None if self.in_prose(offset) else touching

    def is_type_at(self, offset: int) -> bool | None:
        """None if that part of the text does not parse."""
        if any(offset in place for place in self.outline.types):
            return True
        return None if any(offset in place for place in self.outline.broken) else False

    def visible(self, offset: int) -> dict[tuple[str, bool], Symbol]:
        """By name, and by whether it is a type."""
        brought = [symbol for _, symbols in self.imported.values() for symbol in symbols]
        seen = [symbol for symbol in brought + self.outline.symbols if offset in symbol.scope]
        seen.sort(key=lambda s: (s.is_local, s.span.source.path != LIBRARY, s.scope.start))
        return {(symbol.name, symbol.is_type): symbol for symbol in seen}

    def symbol_of(self, word: Span) -> Symbol | None:
        for symbol in self.outline.symbols:
            if symbol.span.start == word.start:
                return symbol
        visible, is_type = self.visible(word.start), self.is_type_at(word.start)
        # A number may stand in a type, as a width.
        order = {True: (True, False), False: (False,), None: (False, True)}[is_type]
        return next(filter(None, [visible.get((name_at(word), each)) for each in order]), None)

    def describe(self, symbol: Symbol) -> Description:
        inferred = self._describe(symbol)
        if symbol.is_local:
            return Description(symbol.name + (inferred or ""), self._role(symbol))
        if inferred is None or inferred.startswith("("):
            # The parameters and the signature as they are written.
            written = _HEAD.match(symbol.span.source.text, symbol.span.end)
            inferred = re.sub(r"\s+", " ", written[0].rstrip()) if written else inferred
        keyword = "type" if symbol.is_type else "def"
        return Description(f"{keyword} {symbol.name}{inferred or ''}", _comment_above(symbol.span))

    @cached_property
    def _describe(self) -> Describe:
        return describer(self.source)

    def _role(self, symbol: Symbol) -> str:
        if symbol.kind == "variable" and self.family == "bang":
            return "" if symbol.body < 0 else "A linear variable, which is used exactly once."
        return {
            "parameter": "A parameter: a measured value, or else known at compile time.",
            "outcome": "A measured value, which may be used any number of times.",
            "index": "The index of a loop, known at compile time.",
            "boxed variable": "The contents of a box, which may be copied or dropped.",
            "type variable": "A type variable.",
        }.get(symbol.kind, "")


def target_of(path: Span) -> Path:
    """The file that an import names."""
    return imported_path(path.typed[1:-1], path.source)


def _comment_above(name: Span) -> str:
    text, lines = name.source.text, list[str]()
    start = text.rfind("\n", 0, name.start) + 1
    if text[start : name.start].strip() not in ("def", "type"):
        return ""
    while start and len(lines) < _MOST_COMMENT_LINES:
        end, start = start - 1, text.rfind("\n", 0, start - 1) + 1
        if not (comment := re.match(r"\s*(?:#+|//+)(.*)", text[start:end])):
            break
        lines.append(comment[1].strip())
    return " ".join(filter(None, reversed(lines)))
