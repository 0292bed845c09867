"""From text to surface syntax."""

from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, TextSlice, Token, Transformer, UnexpectedInput, v_args

from lambdarho.diagnostics import ProgramError
from lambdarho.grammars import build_parser
from lambdarho.rho import syntax as s
from lambdarho.source import Source, Span
from lambdarho.syntax_errors import explain

# The parser is built once and shared, so its callbacks find the current text here.
_source: ContextVar[Source] = ContextVar("source")

_KEYWORDS = "calculus def type import in then else until let if for repeat letcase forall"
_LEVELS = (("|>",), (">>",), ("+", "-"), ("&", "⊗"))

Run = list[s.Piece | Token]


def parse(source: Source) -> s.File:
    return _parse(source, source.text)


def parse_expression(span: Span) -> s.Expr:
    """A part of a file in another calculus, which is known to hold no declaration."""
    (main,) = _parse(span.source, TextSlice(span.source.text, span.start, span.end)).declarations
    assert isinstance(main, s.Definition)
    return main.body


def _parse(source: Source, text: str | TextSlice[str]) -> s.File:
    token = _source.set(source)
    try:
        file: Any = _parser().parse(text)
    except UnexpectedInput as error:
        raise explain(error, source, _parser()) from None
    finally:
        _source.reset(token)
    assert isinstance(file, s.File)
    return file


@cache
def _parser() -> Lark:
    return build_parser([Path(__file__).with_name("grammar.lark")], _KEYWORDS, transformer=_Build())


def _span(first: Any, last: Any = None) -> Span:
    """From the start of one token or node to the end of another."""
    last = first if last is None else last
    start = first.start_pos if isinstance(first, Token) else first.span.start
    end = last.end_pos if isinstance(last, Token) else last.span.end
    return Span(_source.get(), start or 0, end or 0)


def _name(token: Token) -> s.Name:
    return s.Name(_span(token), str(token))


def _by_precedence(run: Run, level: int = 0) -> s.Expr:
    """Split a run at its loosest operator."""
    if len(run) == 1:
        only: Any = run[0]
        return only  # type: ignore[no-any-return]
    if level == len(_LEVELS):
        return _product(run)
    parts: list[Run] = [[]]
    for item in run:
        current = parts[-1]
        binary = current and not isinstance(current[-1], Token)
        if binary and isinstance(item, Token) and item in _LEVELS[level]:
            parts.append([item] if item == "-" else [])
        else:
            current.append(item)
    if len(parts) == 1:
        return _by_precedence(run, level + 1)
    operands = [_by_precedence(part, level + 1) for part in parts]
    return s.Chain(_span(run[0], run[-1]), _LEVELS[level][0], operands)


def _product(run: Run) -> s.Product:
    factors = [s.Factor(False, [])]
    for item in run:
        if not isinstance(item, Token):
            factors[-1].pieces.append(item)
        elif item == "-":
            factors[-1].pieces.append(s.Number(_span(item), "-1"))
            factors.append(s.Factor(factors[-1].divides, []))
        else:
            factors.append(s.Factor(item == "/", []))
    return s.Product(_span(run[0], run[-1]), factors)


@v_args(inline=True)
class _Build(Transformer[Token, s.File]):
    """One method for each rule of the grammar."""

    def start(self, header: s.Name | None, body: Any) -> s.File:
        if isinstance(body, list):
            return s.File(header, body)
        return s.File(header, [s.Definition(s.Name(body.span, "main"), [], None, body)])

    def header(self, dialect: Token) -> s.Name:
        return _name(dialect)

    def declarations(self, *items: Any) -> list[Any]:
        return list(items)

    arms = declarations

    def definition(
        self, name: Token, parameters: list[s.Name] | None, type_: s.TypeExpr | None, body: s.Expr
    ) -> s.Definition:
        return s.Definition(_name(name), parameters or [], type_, body)

    def parameters(self, *tokens: Token) -> list[s.Name]:
        return [_name(token) for token in tokens[1:-1]]

    def alias(self, name: Token, type_: s.TypeExpr) -> s.Alias:
        return s.Alias(_name(name), type_)

    def import_(self, path: Token) -> s.Import:
        return s.Import(_span(path), path[1:-1])

    def expr(self, *run: s.Piece | Token) -> s.Expr:
        return _by_precedence(list(run))

    def function(self, keyword: Token, *rest: Any) -> s.Expr:
        body: s.Expr = rest[-1]
        span = _span(keyword, body)
        for name, type_ in reversed(rest[:-1]):
            body = s.Function(span, name, type_, body)
        return body

    def let(self, keyword: Token, binder: Any, value: s.Expr, body: s.Expr) -> s.Let:
        span = _span(keyword, body)
        return s.Let(span, s.Function(span, binder[0], binder[1], body), value)

    def if_(
        self, keyword: Token, left: s.Expr, sign: Token, right: s.Expr, then: s.Expr, other: s.Expr
    ) -> s.If:
        return s.If(_span(keyword, other), left, str(sign), right, then, other)

    def annotated(self, opening: Token, body: s.Expr, type_: s.TypeExpr, end: Token) -> s.Annotated:
        return s.Annotated(_span(opening, end), body, type_)

    def matrix(self, *items: Any) -> s.Matrix:
        return s.Matrix(_span(items[0], items[-1]), list(items[1:-1]))

    def row(self, *items: Any) -> list[s.Expr]:
        return list(items[1:-1])

    def letcase(
        self, keyword: Token, name: Token, scrutinee: s.Expr, arms: list[s.Arm], end: Token
    ) -> s.Letcase:
        return s.Letcase(_span(keyword, end), keyword != "letcase", _name(name), scrutinee, arms)

    def arm(self, *items: Any) -> s.Arm:
        return s.Arm(_name(items[0]) if len(items) == 2 else None, items[-1])

    def for_(
        self, keyword: Token, name: Token, start: s.Expr, stop: s.Expr, body: s.Expr, end: Token
    ) -> s.For:
        return s.For(_span(keyword, end), _name(name), start, stop, body)

    def repeat(self, keyword: Token, body: s.Expr, label: Token) -> s.Repeat:
        return s.Repeat(_span(keyword, label), body, _name(label))

    def ket(self, token: Token) -> s.Ket:
        return s.Ket(_span(token), token[1:-1])

    def outer(self, token: Token) -> s.Ket:
        ket, bra = token[1:-1].replace("⟩", ">").split(">")
        return s.Ket(_span(token), ket, bra.lstrip()[1:])

    def name(self, token: Token) -> s.Name:
        return _name(token)

    def number(self, token: Token) -> s.Number:
        return s.Number(_span(token), str(token))

    def group(self, *items: Any) -> s.Group:
        inner = list(items[1:-1])
        if len(inner) == 1 and isinstance(inner[0], s.Group) and len(inner[0].items) == 1:
            inner = inner[0].items
        return s.Group(_span(items[0], items[-1]), inner)

    def power(self, caret: Token, minus: Token | None, exponent: s.Expr) -> s.Power:
        return s.Power(_span(caret, exponent), minus is not None, exponent)

    def positions(self, *items: Any) -> s.Positions:
        return s.Positions(_span(items[0], items[-1]), list(items[1:-1]))

    def adjoint(self, dagger: Token) -> s.Adjoint:
        return s.Adjoint(_span(dagger))

    def binder(self, name: Token, type_: s.TypeExpr | None) -> tuple[s.Name, s.TypeExpr | None]:
        return _name(name), type_

    def arrow(self, argument: s.TypeExpr, result: s.TypeExpr) -> s.TypeForm:
        return s.TypeForm(_span(argument, result), "-o", argument, result)

    def forall(self, keyword: Token, *rest: Any) -> s.TypeExpr:
        body: s.TypeExpr = rest[-1]
        for name in reversed(rest[:-1]):
            body = s.TypeForm(_span(keyword, body), "forall", _name(name), body)
        return body

    def widths(self, *run: Any) -> s.TypeExpr:
        for signs in ("+-", "*"):
            for k in range(len(run) - 2, 0, -2):
                if run[k] in signs:
                    left, right = self.widths(*run[:k]), self.widths(*run[k + 1 :])
                    return s.TypeForm(_span(left, right), str(run[k]), left, right)
        only: s.TypeExpr = run[0]
        return only

    def type_group(self, *items: Any) -> s.TypeExpr:
        span, inner = _span(items[0], items[-1]), items[1:-1]
        if len(inner) > 2:
            remedy = "write `(m, n)` for m measured qubits out of n"
            raise ProgramError("syntax", "a type has at most two numbers", span, remedy)
        return s.TypeForm(span, ",", *inner) if len(inner) == 2 else self.widths(*inner)
