"""λ and `let`, with their patterns."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial

from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import measured_errors
from lambdarho.calculi.rho.elaboration.coercions import as_term
from lambdarho.calculi.rho.elaboration.values import (
    Bits,
    Item,
    Quantity,
    Tuned,
    Value,
    held_by,
    is_classical,
    is_measured,
    substituted,
    with_values,
)
from lambdarho.calculi.rho.elaboration.walker import Meaning, Walker
from lambdarho.calculi.rho.types import Qubits


def function(walker: Walker, expr: s.Function) -> t.Lam:
    pattern = expr.pattern
    if isinstance(pattern, s.Name):
        annotation = walker.types.read(expr.type) if expr.type else None
        binder = t.Binder(pattern.span, pattern.text)
        with walker.names.binding(binder.name, binder):
            return t.Lam(expr.span, binder, annotation, walker.term(expr.body))
    binder = t.Binder(pattern.span, "x")
    return t.Lam(expr.span, binder, None, _matched(walker, expr, t.Var(pattern.span, binder)))


def let(walker: Walker, expr: s.Let) -> Value:
    """A run of `let`s that name numbers and bits is taken at once, to substitute only once."""
    named: list[tuple[Span, t.Binder, t.Reading]] = []
    rest: s.Expr = expr
    with ExitStack() as scope:
        while isinstance(rest, s.Let):
            value, (_, name, annotation, body) = walker.item(rest.value), rest.function
            if annotation or not isinstance(name, s.Name) or not is_classical(value.value):
                result = Item(_bound(walker, rest, as_term(value)), rest.span)
                break
            meaning = value.value
            if isinstance(meaning, Bits | Quantity) and is_measured(meaning):
                named.append((rest.span, binder := t.Binder(name.span, name.text), meaning.reading))
                meaning = held_by(binder, meaning)
            scope.enter_context(walker.names.binding(name.text, meaning))
            rest = body
        else:
            result = walker.item(rest)
    if not named or is_classical(result.value) or isinstance(result.value, Tuned):
        values: dict[t.Binder, t.Reading] = {}
        for _, binder, reading in named:
            values[binder] = substituted(reading, values)
        return with_values(result.value, values)
    term = as_term(result)
    for span, binder, reading in reversed(named):
        term = t.Name(span, binder, reading, term)
    return term


def _bound(walker: Walker, expr: s.Let, value: t.Term) -> t.Term:
    if isinstance(expr.function.pattern, s.Name):
        return t.App(expr.span, function(walker, expr.function), value)
    return _matched(walker, expr.function, value)


def _matched(walker: Walker, expr: s.Function, value: t.Term) -> t.Term:
    """The function's body, under its pattern's view of the value."""
    pattern = expr.pattern
    meanings: dict[str, Meaning] = {}
    layers: list[Callable[[t.Term], t.Term]] = []

    def bind(name: s.Name, *, measured: bool = False) -> t.Binder:
        binder = t.Binder(name.span, name.text)
        if name.text in meanings:
            raise measured_errors.bound_twice(name)
        if name.text != "_":
            meanings[name.text] = Bits(m.Leaf(binder)) if measured else binder
        return binder

    if isinstance(pattern, s.ResultPattern):
        span, outcome, pattern = pattern
        if not isinstance(outcome, s.Name):
            raise measured_errors.outcome_pattern(outcome.span)
        bits = bind(outcome, measured=True)
        state = bind(pattern) if isinstance(pattern, s.Name) else t.Binder(pattern.span, "y")
        layers.append(partial(t.Open, span, value, bits, state))
        value = t.Var(pattern.span, state)
        walker.expansion.opens = True
    if not isinstance(pattern, s.Name):
        names, widths = _parts(walker, pattern)
        layers.append(partial(t.Split, pattern.span, value, tuple(map(bind, names)), widths))
    with ExitStack() as scope:
        for name, meaning in meanings.items():
            scope.enter_context(walker.names.binding(name, meaning))
        term = walker.term(expr.body)
    for layer in reversed(layers):
        term = layer(term)
    return term


def _parts(walker: Walker, pattern: s.Pattern) -> tuple[Sequence[s.Name], tuple[int | None, ...]]:
    """A part without a width is one qubit, but for the last such, which takes the rest."""
    names: list[s.Name] = []
    widths: list[int | None] = []
    pending, rest = [pattern], None
    while pending:
        match part := pending.pop():
            case s.SplitPattern():
                pending += reversed(part.parts)
            case s.ResultPattern():
                raise measured_errors.result_in_state(part.span)
            case s.TypedName():
                type_ = walker.types.read(part.type)
                if not (isinstance(type_, Qubits) and isinstance(type_.width, int)):
                    raise measured_errors.part_without_width(part.type.span)
                names.append(part.name)
                widths.append(type_.width)
            case _:
                rest = len(names)
                names.append(part)
                widths.append(1)
    if rest is not None:
        widths[rest] = None
    return names, tuple(widths)
