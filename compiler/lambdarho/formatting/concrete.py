"""Parsing any calculus to a tree of all its tokens.

Q and Λ(U) leave numbers and gates to the λρ parser. Here these get the nodes that λρ gives them,
so that one set of rules serves all three.
"""

import re
from functools import cache, partial
from typing import Any

from lambdarho.base.source import Source, Span
from lambdarho.calculi.registry import family_of
from lambdarho.formatting.trees import Node, Part, Token, first_token, kind_of, sign_of
from lambdarho.parsing.driver import Parser
from lambdarho.parsing.grammars import Tables

_SPLICED = frozenset({"declarations", "signature", "arms", "range_"})
_RENAMED = {"term": "expr", "if_": "if", "for_": "for", "import_": "import"}
_FOREIGN = {"π": "name", "†": "adjoint"}
_LEAVES = ("name", "number", "root", "group")
_PLACE = re.compile("[0-9]+|[^ ]")


def parse(source: Source) -> Node:
    """Raises the first syntax error. Deep nesting needs `limits.deep_stack`."""
    size = len(source.plain)
    reached = 0

    def taken(start: int, end: int) -> Token:
        nonlocal reached
        gap, reached = source.text[reached:start], end
        sign, typed = source.plain[start:end], source.text[start:end]
        return Token(f'"{typed[1:-1]}"' if sign.startswith('"') else sign, typed, gap, start)

    def converted(raw: Any) -> list[Part]:
        if isinstance(raw, Span):
            return [taken(raw.start, raw.end)]
        kind, span, *children = raw
        if kind == "places":
            places = _PLACE.finditer(source.plain, span.start, span.end)
            return [Node("positions", [_place(taken(*found.span())) for found in places])]
        if kind == "foreign" and span.text[0] == "[":
            (run,) = converted(_parser("rho").parse(span)[2])
            return run.parts if isinstance(run, Node) else [run]
        parts = [part for child in children for part in converted(child)]
        if kind in _SPLICED or not parts:
            return parts
        if kind == "foreign":
            return [_foreign(first_token(parts[0]))]
        if kind == "outer":
            parts = [_closed_up(first_token(parts[0]))]
        return [Node(_RENAMED.get(kind, kind), _with_operands(parts) if kind == "term" else parts)]

    _, _, *children = _parser(family_of(source)).parse(Span(source, 0, size))
    return Node("start", [*[p for child in children for p in converted(child)], taken(size, size)])


def tables_for(family: str) -> Tables:
    if family == "rho":
        from lambdarho.calculi.rho.parser import tables

        return tables()
    from lambdarho.calculi.bang import reading as bang
    from lambdarho.calculi.debruijn.reading import tables_with
    from lambdarho.calculi.nonlinear import reading as nonlinear

    return tables_with(*(bang.GRAMMAR if family == "bang" else nonlinear.GRAMMAR))


@cache
def _parser(family: str) -> Parser:
    tables = tables_for(family)
    return Parser(tables._replace(kept=list(tables.patterns)), lambda kind: partial(_raw, kind))


def _raw(*kind_span_and_children: Any) -> tuple[Any, ...]:
    return kind_span_and_children


def _place(token: Token) -> Part:
    """`[0, 1]` is one token to the parser and `[ 0, 1 ]` is five, but they get one tree."""
    return Node("expr", [Node("number", [token])]) if token.sign.isdigit() else token


def _closed_up(outer: Token) -> Token:
    return outer._replace(sign="".join(outer.sign.split()), typed="".join(outer.typed.split()))


def _foreign(token: Token) -> Part:
    if token.sign in "+-*/^√":
        return token
    raised = token.sign[0] in "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ"
    return Node(_FOREIGN.get(token.sign, "raised" if raised else "number"), [token])


def _with_operands(run: list[Part]) -> list[Part]:
    """Give each `√` and `^` the leaf that follows it."""
    after: list[Part] = []
    for part in reversed(run):
        sign = sign_of(part)
        size = 2 if sign == "^" and after and sign_of(after[-1]) == "-" else 1
        if sign in ("√", "^") and len(after) >= size and kind_of(after[-size]) in _LEAVES:
            operand = [after.pop() for _ in range(size)]
            part = Node("root" if sign == "√" else "power", [part, *operand])
        after.append(part)
    return after[::-1]
