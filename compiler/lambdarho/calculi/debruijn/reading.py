"""Reading the parts of a file that both calculi have: definitions, names, application and gates."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from lambdarho.base.diagnostics import Errors, ProgramError
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Source, Span, name_at
from lambdarho.calculi.debruijn import errors
from lambdarho.calculi.given import Given
from lambdarho.calculi.rho.elaboration.builtins import BORROWED
from lambdarho.calculi.rho.elaboration.coercions import as_gate
from lambdarho.calculi.rho.elaboration.constants import Constants
from lambdarho.calculi.rho.elaboration.values import Callee
from lambdarho.calculi.rho.errors import not_one_term
from lambdarho.parsing.driver import Parser
from lambdarho.parsing.grammars import Tables, tables_of
from lambdarho.parsing.recovery import parse_file

Read = TypeVar("Read")


class Tree(NamedTuple):
    """A node of the grammar. A child that is a token is its span."""

    kind: str
    span: Span
    children: tuple[Any, ...]

    @property
    def text(self) -> str:
        return name_at(self.span)


@dataclass(frozen=True, slots=True, eq=False)
class NamedGate:
    """A gate, and how the program writes it."""

    text: str
    unitary: Unitary


@cache
def _parser(grammar: Path, keywords: str) -> Parser:
    shared = Path(__file__).with_name("grammar.lark")
    tables = tables_of([shared, grammar], f"calculus def let in {keywords}")
    return Parser(tables, lambda kind: lambda span, *children: Tree(kind, span, children))


def tables_with(grammar: Path, keywords: str) -> Tables:
    return _parser(grammar, keywords).tables


def _is_arithmetic(tree: Tree) -> bool:
    nested = tree.kind in ("term", "group") and all([_is_arithmetic(c) for c in tree.children])
    return nested or tree.kind in ("name", "foreign")


class Reader(ABC, Generic[Read]):
    """Reads a file. A calculus says what it makes of each form, and so what `Read` is."""

    prefix: str
    """The form that is a sign and one atom, as `!M` is."""

    def __init__(self, source: Source, grammar: Path, keywords: str, overrides: Given) -> None:
        self.source = source
        self.scope: list[str] = []
        self.constants = Constants(overrides)
        self.definitions: dict[str, tuple[Read, Span]] = {}
        self._gates: dict[str, NamedGate] = {}
        self._grammar = grammar, keywords
        tree = parse_file(_parser(grammar, keywords), source, found := Errors())
        _, self.options, *items = tree.children
        for item in items:
            try:
                if item.kind == "definition":
                    self._define(*item.children)
                else:
                    self.definitions["main"] = self.whole(item, None), item.span
            except ProgramError as error:
                found.add(error.placed(item.span))
                if item.kind == "definition":
                    found.lose(item.children[0].text)
        found.finish()
        self.constants.require_all_overridden()

    @abstractmethod
    def form(self, kind: str, parts: Sequence[Any], span: Span) -> Read:
        """A rule of the calculus's own grammar."""

    @abstractmethod
    def variable(self, index: int, span: Span) -> Read: ...

    @abstractmethod
    def gate(self, gate: NamedGate, span: Span) -> Read: ...

    @abstractmethod
    def application(self, function: Read, argument: Read, spans: tuple[Span, Span]) -> Read: ...

    def constant(self, text: str) -> Read | None:
        """What a sign, a number or an undefined name means as a term, if anything."""
        return None

    def reused(self, definition: Read) -> Read:
        return definition

    def whole(self, body: Tree, signature: Tree | None) -> Read:
        """All of a definition, or of an expression."""
        return self.term(body)

    def expression(self, text: str) -> tuple[Read, Span]:
        """A term that may use the file's definitions."""
        source = Source.of(text, "<argument>")
        tree = _parser(*self._grammar).parse(span := Span(source, 0, len(source.plain)))
        if tree.kind != "expression":
            raise not_one_term(source)
        return self.whole(tree.children[0], None), span

    def entry(self, name: str) -> tuple[Read, Span]:
        if name not in self.definitions and self.constants.knows(name):
            raise errors.entry_is_a_number(name, self.source)
        if name not in self.definitions:
            raise errors.no_entry(name, self.definitions, self.source)
        return self.definitions[name]

    @contextmanager
    def binding(self, names: Sequence[str]) -> Iterator[None]:
        self.scope += names
        try:
            yield
        finally:
            del self.scope[len(self.scope) - len(names) :]

    def term(self, tree: Any) -> Read:
        if tree.kind != "term":
            return self._atom(tree, [])[0]
        rest, atoms = list(reversed(tree.children)), []
        while rest:
            atoms.append(self._atom(rest.pop(), rest))
        return reduce(self._applied, atoms)[0]

    def _applied(self, left: tuple[Read, Span], right: tuple[Read, Span]) -> tuple[Read, Span]:
        return self.application(left[0], right[0], (left[1], right[1])), left[1].to(right[1])

    def _define(self, written: Tree, *parts: Tree) -> None:
        signature, body = parts[0] if parts[1:] else None, parts[-1]
        if (name := written.text) in self.definitions:
            raise errors.defined_twice(name, written.span, self.definitions[name][1])
        is_number = _is_arithmetic(body) and self.constants.define(name, body.span)
        # A number such as 1 may be a term as well.
        with suppress(*[ProgramError] * (is_number and not signature)):
            self.definitions[name] = self.whole(body, signature), written.span

    def _atom(self, tree: Any, rest: list[Any]) -> tuple[Read, Span]:
        span = tree.span
        if tree.kind == "group":
            if len(tree.children) > 1:
                raise errors.pair_in_parentheses(span)
            return self.term(tree.children[0]), span
        if tree.kind == self.prefix:
            tree = self._with_whole_gate(tree, rest)
            span = tree.span
        if tree.kind not in ("name", "foreign"):
            return self.form(tree.kind, tree.children, span), span
        text = tree.text
        adjoint = bool(rest) and rest[-1].text == "†"
        if text in self.scope:
            return self.variable(self.scope[::-1].index(text), span), span
        if text in self.definitions and not adjoint:
            return self.reused(self.definitions[text][0]), span
        if (constant := self.constant(text)) is not None:
            return constant, span
        if tree.kind == "foreign" and not text.startswith("["):
            raise errors.not_a_term(text, span)
        if tree.kind == "name" and text not in BORROWED and not self.constants.knows(text):
            raise errors.unknown_name(text, [*self.scope, *self.definitions, *BORROWED], span)
        for suffix in self._suffixes(text, rest):
            span = span.to(suffix.span)
        for word in re.findall(r"[\w']+", name_at(span)):
            if word in self.scope or (word in self.definitions and not self.constants.knows(word)):
                raise errors.term_in_a_gate(word, span)
        text = " ".join(span.text.split())
        if text not in self._gates:
            self._gates[text] = NamedGate(text, as_gate(self.constants.item(span)))
        return self.gate(self._gates[text], span), span

    def _suffixes(self, name: str, rest: list[Any]) -> list[Any]:
        """Take from what follows a gate's name its arguments and its daggers."""
        takes_arguments = isinstance(BORROWED.get(name), Callee) and not self.constants.knows(name)
        found = [rest.pop()] if takes_arguments and rest and rest[-1].kind == "group" else []
        while rest and rest[-1].text == "†":
            found.append(rest.pop())
        return found

    def _with_whole_gate(self, tree: Tree, rest: list[Any]) -> Tree:
        """The grammar ends `!Ry(1)` at the name, since only the scope says what takes arguments."""
        sign, operand = tree.children
        if operand.kind == self.prefix:
            operand = self._with_whole_gate(operand, rest)
        elif operand.kind in ("name", "foreign") and operand.text not in self.scope:
            name = "" if operand.text in self.definitions else operand.text
            parts = operand, *self._suffixes(name, rest)
            operand = Tree("term", operand.span.to(parts[-1].span), parts)
        return Tree(tree.kind, tree.span.to(operand.span), (sign, operand))
