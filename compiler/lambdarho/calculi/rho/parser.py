"""From text to surface syntax."""

from functools import cache
from pathlib import Path

from lambdarho.base.diagnostics import Errors
from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho import nodes
from lambdarho.calculi.rho import syntax as s
from lambdarho.parsing.driver import Parser
from lambdarho.parsing.grammars import Tables, tables_of
from lambdarho.parsing.recovery import parse_file

KEYWORDS = "calculus def type import in then else until let if for repeat letcase forall"


def parse(source: Source, errors: Errors | None = None) -> s.File:
    """With `errors`, a declaration that cannot be read is reported there and left out."""
    whole = Span(source, 0, len(source.text))
    file: s.File = parse_file(_parser(), source, errors) if errors else _parser().parse(whole)
    return file


def parse_expression(span: Span) -> s.Expr:
    """A part of a file in another calculus, which is known to hold no declaration."""
    body: s.Expr = _parser().parse(span).declarations[0].body
    return body


def tables() -> Tables:
    return _parser().tables


@cache
def _parser() -> Parser:
    tables = tables_of([Path(__file__).with_name("grammar.lark")], KEYWORDS)
    return Parser(tables, lambda node: getattr(nodes, node))
