"""One function for each node of the grammar, from its span and its children to surface syntax."""

import unicodedata
from typing import Any

from lambdarho.base.source import Span, name_at
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho import syntax as s

_CHAINS = ("|>", ">>", "+", "&")
_LEVELS = {"|>": 0, ">>": 1, "+": 2, "-": 2, "&": 3, "⊗": 3, "*": 4, "/": 4}
_COMPARISONS = {"≠": "!=", "≤": "<=", "≥": ">="}

_new = tuple.__new__  # Twice as quick as calling a named tuple's class.

Run = tuple[Any, ...]
"""Pieces, and between them the spans of operators."""


annotated, adjoint, if_, when = s.Annotated, s.Adjoint, s.If, s.When
places, printed, repeat, root = s.Places, s.Printed, s.Repeat, s.Root
range_, typed_name, result_pattern = s.Range, s.TypedName, s.ResultPattern


def name(span: Span) -> s.Name:
    return _new(s.Name, (span, name_at(span)))


def comparison(span: Span, left: s.Expr, sign: Span, right: s.Expr) -> s.Comparison:
    return s.Comparison(span, left, _COMPARISONS.get(sign.text, sign.text), right)


def for_(span: Span, name: s.Name, over: Any, *body: s.Expr | s.Range) -> s.For:
    return s.For(span, name, over, body)


def start(_: Span, *parts: Any) -> s.File:
    header, body = parts[0] if len(parts) == 2 else None, parts[-1]
    if isinstance(body, list):
        return s.File(header, body)
    return s.File(header, [s.Definition(s.Name(body.span, "main"), [], None, body)])


def header(_: Span, dialect: Span) -> s.Name:
    return name(dialect)


def declarations(_: Span, *items: Any) -> list[Any]:
    return list(items)


arms = row = parameters = declarations


def signature(_: Span, type_: s.TypeExpr | None = None) -> s.TypeExpr | None:
    return type_


def definition(
    _: Span, name: s.Name, parameters: list[s.Name], type_: s.TypeExpr | None, body: s.Expr
) -> s.Definition:
    return s.Definition(name, parameters, type_, body)


def alias(_: Span, name: s.Name, type_: s.TypeExpr) -> s.Alias:
    return s.Alias(name, type_)


def import_(_: Span, path: Span, name: s.Name | None = None) -> s.Import:
    return s.Import(path, path.typed[1:-1], name)


def expr(_: Span, *run: Any) -> s.Expr:
    return _by_precedence(run) if len(run) > 1 else run[0]


def function(span: Span, *parts: Any) -> s.Expr:
    body: s.Expr = parts[-1]
    for bound in reversed(parts[:-1]):
        body = _function(span, bound, body)
    return body


def _function(span: Span, bound: Any, body: s.Expr) -> s.Function:
    """What is bound is a name with its type or None, or else a pattern."""
    if isinstance(bound, s.TypedName):
        return s.Function(span, bound.name, bound.type, body)
    pattern, type_ = bound if type(bound) is tuple else (bound, None)
    return s.Function(span, pattern, type_, body)


def split(span: Span, *parts: s.Pattern) -> s.SplitPattern:
    return s.SplitPattern(span, parts)


def pattern_group(_: Span, inner: s.Pattern) -> s.Pattern:
    return inner


def binder(_: Span, *name_and_type: Any) -> tuple[Any, ...]:
    return name_and_type


def let(span: Span, binder: Any, value: s.Expr, body: s.Expr) -> s.Let:
    return s.Let(span, _function(span, binder, body), value)


def matrix(span: Span, *rows: list[s.Expr]) -> s.Matrix:
    return s.Matrix(span, list(rows))


def letcase(span: Span, keyword: Span, name: s.Name, value: s.Expr, arms: Any) -> s.Letcase:
    return s.Letcase(span, keyword.text != "letcase", name, value, arms)


def arm(_: Span, *parts: Any) -> s.Arm:
    return s.Arm(parts[0] if len(parts) == 2 else None, parts[-1])


def ket(span: Span) -> s.Ket:
    return s.Ket(span, span.text[1:-1])


def outer(span: Span) -> s.Ket:
    ket, bra = span.text[1:-1].replace("⟩", ">").split(">")
    return s.Ket(span, ket, bra.lstrip()[1:])


def number(span: Span) -> s.Number:
    return s.Number(span, span.text)


def group(span: Span, *items: Any) -> s.Group:
    if type(items[-1]) is Span:  # As in `array([…], dtype=float32)`.
        if not isinstance(items[0], s.Matrix | s.Printed):
            raise errors.misplaced_keyword(items[-1])
        return s.Group(span, items[:1])
    if len(items) == 1 and isinstance(inner := items[0], s.Group) and len(inner.items) == 1:
        return s.Group(span, inner.items)
    return s.Group(span, items)


def power(span: Span, *parts: Any) -> s.Power:
    return s.Power(span, len(parts) == 2, parts[-1])


def raised(span: Span) -> s.Power:
    text = unicodedata.normalize("NFKC", span.text.removeprefix("⁻"))
    exponent = s.Number(span, text) if text.isdigit() else s.Name(span, text)
    return s.Power(span, span.text[0] == "⁻", exponent)


def positions(span: Span, *items: s.Expr | s.Range) -> s.Positions:
    return s.Positions(span, items)


def arrow(span: Span, argument: s.TypeExpr, result: s.TypeExpr) -> s.TypeForm:
    return s.TypeForm(span, "-o", argument, result)


def forall(span: Span, *parts: Any) -> s.TypeExpr:
    body: s.TypeExpr = parts[-1]
    for name in reversed(parts[:-1]):
        body = s.TypeForm(span, "forall", name, body)
    return body


def widths(_: Span, *run: Any) -> s.TypeExpr:
    return _widths(run)


def type_group(span: Span, *inner: s.TypeExpr) -> s.TypeExpr:
    if len(inner) > 2:
        raise errors.too_many_numbers_in_type(span)
    return s.TypeForm(span, ",", *inner) if len(inner) == 2 else inner[0]


def _by_precedence(run: Run) -> s.Expr:
    """Split a run at its loosest operator."""
    first, last = run[0], run[-1]
    if len(run) == 1:
        return first  # type: ignore[no-any-return]
    span = (first if type(first) is Span else first.span).to(last.span)
    if Span not in map(type, run):
        return _new(s.Product, (span, (_new(s.Factor, (False, run)),)))
    signs = {k: item.text for k, item in enumerate(run) if type(item) is Span}
    levels = {k: _LEVELS[sign] for k, sign in signs.items() if k and k - 1 not in signs}
    loosest = min(levels.values(), default=len(_CHAINS))
    if loosest == len(_CHAINS):
        return _product(span, run)
    operands, start = [], 0
    for k, level in levels.items():
        if level == loosest:
            operands.append(_by_precedence(run[start:k]))
            start = k if signs[k] == "-" else k + 1
    return s.Chain(span, _CHAINS[loosest], [*operands, _by_precedence(run[start:])])


def _product(span: Span, run: Run) -> s.Product:
    factors: list[tuple[bool, list[s.Piece]]] = [(False, [])]
    for item in run:
        if type(item) is not Span:
            factors[-1][1].append(item)
        elif item.text == "-":
            factors[-1][1].append(s.Number(item, "-1"))
            factors.append((factors[-1][0], []))
        else:
            factors.append((item.text == "/", []))
    return s.Product(span, [s.Factor(*factor) for factor in factors])


def _widths(run: Run) -> s.TypeExpr:
    for signs in ("+-", "*"):
        for k in range(len(run) - 2, 0, -2):
            if run[k].text in signs:
                left, right = _widths(run[:k]), _widths(run[k + 1 :])
                return s.TypeForm(left.span.to(right.span), run[k].text, left, right)
    only: s.TypeExpr = run[0]
    return only
