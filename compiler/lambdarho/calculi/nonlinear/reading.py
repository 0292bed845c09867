"""From source to terms of Λ(U), with their types inferred by Figure 4 on the way."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lambdarho.base.source import Source, Span
from lambdarho.calculi.debruijn.reading import NamedGate, Reader, Tree
from lambdarho.calculi.debruijn.terms import App, Lam, Var
from lambdarho.calculi.given import Given
from lambdarho.calculi.nonlinear import errors, types
from lambdarho.calculi.nonlinear.annotations import Annotations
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
    prefix = "inj"

    def __init__(self, source: Source, overrides: Given) -> None:
        self._context: list[Type] = []
        self._operators: dict[NamedGate, Operator] = {}
        self._annotations = Annotations()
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

    def whole(self, body: Tree, signature: Tree | None) -> Typed:
        self._annotations = Annotations()
        found = self._annotated(body, signature) if signature else self.term(body)
        self._annotations.require_general()
        return found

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
                return self._function(parts[:-1], parts[-1])
            case "let":
                value = self.term(parts[1])
                body = self._bound([parts[0]], [value.type], lambda: self.term(parts[2]))
                return Typed(App(Lam(body.term, _name_of(parts[0])), value.term), body.type)
            case "unpair":
                pair = self.term(parts[2])
                return self._unpair(pair, parts[2].span, parts[:2], lambda: self.term(parts[3]))
            case "annotated":
                return self._annotated(*parts)
            case "if":
                return self._match(parts[0], [(None, parts[2]), (None, parts[1])])
            case "match":
                return self._match(parts[0], [(parts[k], parts[k + 1]) for k in (1, 3)])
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

    def note(self, binder: Span, type_: Type) -> None:
        """Told of each variable as it is bound, for a subclass that shows their types."""

    def _annotated(self, written: Tree, type_: Tree) -> Typed:
        found = self.term(written)
        _require(found.type, self._annotations.type_of(type_), written.span)
        return found

    def _under(self, bound: Sequence[tuple[str, Type]], body: Callable[[], Typed]) -> Typed:
        self._context += [type_ for _, type_ in bound]
        try:
            with self.binding([name for name, _ in bound]):
                return body()
        finally:
            del self._context[-len(bound) :]

    def _bound(
        self, binders: Sequence[Tree], given: Sequence[Type], body: Callable[[], Typed]
    ) -> Typed:
        """The body under one variable for each binder. That of a pair is split at once."""
        names: list[str] = []
        pairs = []
        for binder, type_ in zip(binders, given, strict=True):
            inner = binder.children[0] if binder.kind == "pattern_group" else binder
            if inner.kind == "typed_name":
                _require(type_, self._annotations.type_of(inner.children[1]), inner.span)
            self.note(inner.span, type_)
            if inner.kind == "pair_pattern":
                pairs.append((inner, len(self._context) + len(names)))
            names.append("" if inner.kind == "pair_pattern" else _name_of(inner))

        def split(pairs: list[tuple[Tree, int]]) -> Typed:
            if not pairs:
                return body()
            pattern, level = pairs[0]
            pair = self.variable(len(self._context) - 1 - level, pattern.span)
            first, *rest = pattern.children
            second = pattern._replace(children=tuple(rest)) if rest[1:] else rest[0]
            return self._unpair(pair, pattern.span, [first, second], lambda: split(pairs[1:]))

        return self._under(list(zip(names, given, strict=True)), lambda: split(pairs))

    def _unpair(
        self, pair: Typed, span: Span, binders: Sequence[Tree], body: Callable[[], Typed]
    ) -> Typed:
        inner = self._bound(binders, _shaped(pair.type, "&", span), body)
        return Typed(Unpair(pair.term, inner.term, *map(_name_of, binders)), inner.type)

    def _function(self, binders: Sequence[Tree], body: Tree) -> Typed:
        parameter = Unknown()
        term, type_ = self._bound(
            binders[:1],
            [parameter],
            lambda: self._function(binders[1:], body) if binders[1:] else self.term(body),
        )
        return Typed(Lam(term, _name_of(binders[0])), Former("->", (parameter, type_)))

    def _match(self, written: Any, arms: Sequence[Sequence[Any]]) -> Typed:
        scrutinee = self.term(written)
        options = _shaped(scrutinee.type, "+", written.span)
        names, bodies = [x.text if x else "" for x, _ in arms], []
        for (x, body), name, type_ in zip(arms, names, options, strict=True):
            if x:
                self.note(x.span, type_)
            bodies.append(self._under([(name, type_)], partial(self.term, body)))
        zero, one = bodies
        _require(one.type, zero.type, arms[1][1].span)
        return Typed(Match(scrutinee.term, zero.term, one.term, names[0], names[1]), zero.type)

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


def _name_of(binder: Tree) -> str:
    while binder.kind in ("pattern_group", "typed_name"):
        binder = binder.children[0]
    return "p" if binder.kind == "pair_pattern" else binder.text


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
