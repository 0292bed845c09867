"""From source to terms of Λ(U), with their types inferred by Figure 4 on the way."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lambdarho.base.source import Source, Span
from lambdarho.calculi.debruijn.reading import NamedGate, Reader
from lambdarho.calculi.debruijn.terms import App, Lam, Var
from lambdarho.calculi.given import Given
from lambdarho.calculi.nonlinear import errors, types
from lambdarho.calculi.nonlinear.terms import (
    STAR,
    Gate,
    Inj,
    Match,
    Operator,
    Pair,
    Star,
    Term,
    Unpair,
    basis_value,
)
from lambdarho.calculi.nonlinear.types import BIT, UNIT, Former, Type, Unknown

GRAMMAR = Path(__file__).with_name("grammar.lark"), "if then else match inj0 inj1 sharing"
"""The file, and the keywords that it adds."""


class Typed(NamedTuple):
    term: Term
    type: Type


class NonlinearReader(Reader[Typed]):
    def __init__(self, source: Source, overrides: Given) -> None:
        self._context: list[Type] = []
        self._operators: dict[NamedGate, Operator] = {}
        super().__init__(source, *GRAMMAR, overrides)
        for mode in self.options.children:
            if mode.text not in ("always", "live"):
                raise errors.unknown_sharing(mode.text, mode.span)
        self.live = any(mode.text == "live" for mode in self.options.children)

    def constant(self, text: str) -> Typed | None:
        if text in ("0", "1"):
            return Typed(Inj(STAR, int(text), True), BIT)
        return Typed(STAR, UNIT) if text == "*" else None

    def reused(self, definition: Typed) -> Typed:
        return Typed(definition.term, types.copied(definition.type))

    def variable(self, index: int, span: Span) -> Typed:
        return Typed(Var(index), self._context[-1 - index])

    def gate(self, gate: NamedGate, span: Span) -> Typed:
        if gate not in self._operators:
            type_ = BIT
            for _ in range(gate.unitary.width - 1):
                type_ = Former("&", (BIT, type_))
            self._operators[gate] = Operator(gate.text, type_, type_, gate.unitary)
        return _operator(self._operators[gate])

    def application(self, function: Typed, argument: Typed, spans: tuple[Span, Span]) -> Typed:
        parameter, result = _shaped(function.type, "->", spans[0])
        _require(argument.type, parameter, spans[1])
        return Typed(App(function.term, argument.term), result)

    def form(self, kind: str, parts: Sequence[Any], span: Span) -> Typed:
        match kind:
            case "function":
                return self._function([name.text for name in parts[:-1]], parts[-1])
            case "let":
                name, value = parts[0].text, self.term(parts[1])
                body = self._under([(name, value.type)], parts[2])
                return Typed(App(Lam(body.term, name), value.term), body.type)
            case "unpair":
                x, y, written, body = parts[0].text, parts[1].text, *parts[2:]
                pair = self.term(written)
                left, right = _shaped(pair.type, "&", written.span)
                inner = self._under([(x, left), (y, right)], body)
                return Typed(Unpair(pair.term, inner.term, x, y), inner.type)
            case "if":
                return self._match(parts[0], [("", parts[2]), ("", parts[1])])
            case "match":
                return self._match(parts[0], [(parts[k].text, parts[k + 1]) for k in (1, 3)])
            case "inj":
                inner, tag = self.term(parts[1]), int(parts[0].text[-1])
                options = (Unknown(), inner.type) if tag else (inner.type, Unknown())
                return Typed(Inj(inner.term, tag, False), Former("+", options))
            case "pair":
                *others, last = [self.term(part) for part in parts]
                for left_ in reversed(others):
                    last = Typed(Pair(left_.term, last.term), Former("&", (left_.type, last.type)))
                return last
            case _:
                return self._patterns(parts, span)

    def _under(self, bound: Sequence[Sequence[Any]], body: Any) -> Typed:
        self._context += [type_ for _, type_ in bound]
        try:
            with self.binding([name for name, _ in bound]):
                return self.term(body)
        finally:
            del self._context[-len(bound) :]

    def _function(self, names: list[str], body: Any) -> Typed:
        bound = [(name, Unknown()) for name in names]
        term, type_ = self._under(bound, body)
        for name, parameter in reversed(bound):
            term, type_ = Lam(term, name), Former("->", (parameter, type_))
        return Typed(term, type_)

    def _match(self, written: Any, arms: Sequence[Sequence[Any]]) -> Typed:
        scrutinee = self.term(written)
        options = _shaped(scrutinee.type, "+", written.span)
        zero, one = [
            self._under([(x, type_)], body) for (x, body), type_ in zip(arms, options, strict=True)
        ]
        _require(one.type, zero.type, arms[1][1].span)
        return Typed(Match(scrutinee.term, zero.term, one.term, arms[0][0], arms[1][0]), zero.type)

    def _patterns(self, written: Sequence[Any], span: Span) -> Typed:
        columns, sides = [], []
        for side, column in (("left", written[0::2]), ("right", written[1::2])):
            patterns, type_ = [self.term(pattern) for pattern in column], Unknown()
            if not all(_is_basis(pattern.term) for pattern in patterns):
                raise errors.pattern_is_no_value(span)
            if not all(types.unify(type_, pattern.type) for pattern in patterns):
                raise errors.patterns_differ(side, span)
            values = [basis_value(pattern.term, {}) for pattern in patterns]
            if len(set(values)) < len(values):
                raise errors.pattern_repeated(side, span)
            is_open = any(isinstance(part, Unknown) for part in types.parts_of(type_))
            if is_open or types.count_values(type_) > len(values):
                raise errors.patterns_missing(side, type_, span)
            columns.append(values)
            sides.append(types.copied(type_))
        text = " ".join(span.text.split())
        return _operator(Operator(text, sides[0], sides[1], dict(zip(*columns, strict=True))))


def _operator(operator: Operator) -> Typed:
    return Typed(Gate(operator), Former("->", (operator.argument, operator.result)))


def _is_basis(term: Term) -> bool:
    return isinstance(term, Star | Pair | Inj) and all([_is_basis(c) for c in term.children])


def _shaped(type_: Type, sign: str, span: Span) -> tuple[Type, ...]:
    """The two sides of a type that must be a function, a pair or a sum."""
    _require(type_, shape := Former(sign, (Unknown(), Unknown())), span)
    return shape.parts


def _require(found: Type, expected: Type, span: Span) -> None:
    if not types.unify(found, expected):
        raise errors.type_mismatch(found, expected, span)
