"""The names that a file binds, and where each can be seen.

Each declaration is parsed on its own, so an error in one costs nothing elsewhere. In one that does
not parse, which is usually the one being typed, the binders are found by their look.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span, name_at
from lambdarho.calculi.registry import family_of
from lambdarho.formatting.concrete import parse
from lambdarho.formatting.trees import PATTERNS, Node, Part, Token, first_token, kind_of, sign_of

Kind = Literal[
    "definition",
    "parameter",
    "index",
    "variable",
    "outcome",
    "boxed variable",
    "type",
    "type variable",
]

PROSE = re.compile(r'(?:#|//).*|"[^"\n]*"?')
NAME = (
    r"(?![λπ'\d])"
    r"(?:[^\W²³¹¼-¾⁰-ⁿ⅐-⅞]|['\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0900-\u0eff])+"
)

_HEAD = re.compile(rf"(def|type)\s+({NAME})(?:\s*\(([^()=]*))?")
_IMPORT = re.compile(rf'import\s*("[^"\n]*")(?:\s*as\s+({NAME}))?')
_BINDERS = re.compile(
    r"(?:[\\λ]|(?<![\w'])let(?![\w']))([-+*\w'!\s(),:&⊗<⟨]{0,300})"
    r"|(?<![\w'])(?:letcase°?|for)\s+([\w']+)"
)
_ANNOTATED_OR_NOT = re.compile(rf"({NAME})(?:\s*:[^)]*)?")
_TYPES = frozenset(
    {"widths", "arrow", "forall", "function_type", "sum_type", "product_type", "type_name"}
)
_BINDS = PATTERNS | {"name", "binder"}
_KINDS: dict[str, Kind] = {"for": "index", "forall": "type variable"}


class Symbol(NamedTuple):
    name: str
    kind: Kind
    span: Span
    scope: range
    body: int = -1
    """Where the term starts in which a variable is bound."""
    whole: Span | None = None
    """Of a definition or type, from its keyword to its last token."""

    @property
    def is_type(self) -> bool:
        return self.kind in ("type", "type variable")

    @property
    def is_local(self) -> bool:
        return self.kind not in ("definition", "type")


class Outline(NamedTuple):
    symbols: list[Symbol]
    imports: list[Span]
    """The paths, with their quotes."""
    types: list[range]
    """The places where a type is written."""
    broken: list[range]
    """The declarations that do not parse."""


def outline_of(source: Source) -> Outline:
    found, family = Outline([], [], [], []), family_of(source)
    code = PROSE.sub(lambda m: m[0] if m[0][0] == '"' else " " * len(m[0]), source.plain)
    keywords = "def|type|import" if family == "rho" else "def"
    words = re.finditer(rf"""\"[^"\n]*"|(?<![\w'])({keywords})(?![\w'])""", code)
    for start, end in pairwise([0, *[word.start() for word in words if word[1]], len(code)]):
        if (imported := _IMPORT.match(code, start, end)) and family == "rho":
            found.imports.append(Span(source, *imported.span(1)))
            if imported[2]:
                name, whole = Span(source, *imported.span(2)), Span(source, *imported.span())
                scope = range(name.end, len(source.text) + 1)
                found.symbols.append(Symbol(name_at(name), "definition", name, scope, whole=whole))
            continue
        head = _HEAD.match(code, start, end)
        if head:
            found.symbols.extend(_declared(head, source, end))
        header = f"calculus {family} " if start and family != "rho" else ""
        try:
            tree = parse(Source("", header + code[start:end]))
        except ProgramError:
            found.broken.append(range(start, end + 1))
            found.symbols.extend(_guessed(code, Span(source, start, end)))
        else:
            _Walk(source, start - len(header), found).visit(tree, end, range(start, end + 1))
    return found


def _declared(head: re.Match[str], source: Source, end: int) -> Iterator[Symbol]:
    name = Span(source, *head.span(2))
    # Only a definition with parameters sees itself.
    scope = range(end + 1 if head[3] is None else name.end, len(source.text) + 1)
    whole = Span(source, head.start(), head.start() + len(head.string[head.start() : end].rstrip()))
    kind: Kind = "definition" if head[1] == "def" else "type"
    yield Symbol(name_at(name), kind, name, scope, whole=whole)
    if head[3]:
        for span in _names(head.string, Span(source, *head.span(3))):
            yield Symbol(name_at(span), "parameter", span, range(head.end(), end + 1))


def _guessed(code: str, declaration: Span) -> Iterator[Symbol]:
    source, start, end = declaration
    for found in _BINDERS.finditer(code, start, end):
        kind: Kind = "index" if found[0].startswith("for") else "variable"
        for span in _names(code, Span(source, *found.span(found.lastindex or 0))):
            if span.text != "_":
                yield Symbol(name_at(span), kind, span, range(found.end() + 1, end + 1))


def _names(code: str, within: Span) -> list[Span]:
    found = _ANNOTATED_OR_NOT.finditer(code, within.start, within.end)
    return [Span(within.source, *name.span(1)) for name in found]


class _Walk(NamedTuple):
    source: Source
    shift: int
    """From a place in the parsed text to that in the source."""
    found: Outline

    def visit(self, node: Node, end: int, annotated: range, *, in_type: bool = False) -> None:
        """The node reaches up to `end`, where the next token starts."""
        starts = [first_token(part).start + self.shift for part in node.parts]
        ends = [*starts[1:], end]
        if node.kind == "annotated":
            annotated = range(starts[0], end + 1)
        if node.kind in _TYPES and not in_type:
            self.found.types.append(range(starts[0], end + 1))
        for k, body in _bindings(node):
            scope = range(starts[body - 1] + 1, ends[body] + 1)
            for name, kind in _bound_by(node.parts[k], _KINDS.get(node.kind, "variable")):
                self._bind(name, kind, scope, starts[body])
                if node.kind == "forall":  # The annotated term may mention it too.
                    self._bind(name, kind, annotated, -1)
        for part, part_end in zip(node.parts, ends, strict=True):
            if isinstance(part, Node) and part.kind != "name":
                self.visit(part, part_end, annotated, in_type=in_type or node.kind in _TYPES)

    def _bind(self, name: Token, kind: Kind, scope: range, body: int) -> None:
        span = Span(self.source, start := name.start + self.shift, start + len(name.sign))
        self.found.symbols.append(Symbol(name_at(span), kind, span, scope, body))


def _bound_by(binder: Part, kind: Kind) -> Iterator[tuple[Token, Kind]]:
    """The names in a binder or a pattern."""
    if not isinstance(binder, Node) or binder.kind not in _BINDS:
        return
    if binder.kind in PATTERNS:
        for k, part in enumerate(binder.parts):
            is_outcome = binder.kind == "result_pattern" and k == 1
            if kind_of(part) != "name" or first_token(part).sign != "_":
                yield from _bound_by(part, "outcome" if is_outcome else kind)
    elif sign_of(binder.parts[0]) == "!":
        yield first_token(binder.parts[1]), "boxed variable"
    else:
        yield first_token(binder), kind


def _bindings(node: Node) -> list[tuple[int, int]]:
    """The index of each part that is a binder, with that of the part in which it is bound."""
    names = [k for k, part in enumerate(node.parts) if kind_of(part) in _BINDS]
    last = len(node.parts) - 1
    match node.kind:
        case "function" | "let" | "unpair" | "forall":
            return [(k, last) for k in names]
        case "for":
            opening = [sign_of(part) for part in node.parts].index("{")
            return [(1, k) for k in range(opening + 1, last) if isinstance(node.parts[k], Node)]
        case "letcase":
            return [(1, k) for k, part in enumerate(node.parts) if kind_of(part) == "arm"]
        case "match":
            return [(k, k + 2) for k in names]
        case _:
            return []
