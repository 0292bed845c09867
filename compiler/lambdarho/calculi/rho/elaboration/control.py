"""`if` and `for`, and the lists of numbers that `for` and positions take."""

import re
from collections.abc import Callable, Sequence

from lambdarho.base.diagnostics import Note, ProgramError
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    measured_errors,
    numbers,
    operators,
    strings,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.coercions import as_term
from lambdarho.calculi.rho.elaboration.values import Item, Pi, Value, is_classical
from lambdarho.calculi.rho.elaboration.walker import Walker

_DIGITS = re.compile("[0-9]+")


def branch(walker: Walker, expr: s.If) -> Value:
    """A condition that is known leaves the other side unread, which ends a recursion."""
    condition = strings.as_condition(walker.item(expr.condition))
    if isinstance(condition, bool):
        return walker.item(expr.then if condition else expr.otherwise).value
    then, otherwise = walker.item(expr.then), walker.item(expr.otherwise)
    if not (is_classical(then.value) or is_classical(otherwise.value)):
        return t.If(expr.span, condition, as_term(then), as_term(otherwise))
    if not all(is_classical(value) or isinstance(value, Pi) for value, _ in (then, otherwise)):
        raise measured_errors.sides_differ(then, otherwise)
    return strings.select(condition, then, otherwise, expr.span)


def guarded(walker: Walker, expr: s.When) -> t.Term:
    """`if c { f }`"""
    span, condition = expr.span, strings.as_condition(walker.item(expr.condition))
    if condition is False:
        return t.compose(span, [])
    step = operators.as_function(walker.item(expr.body))
    if condition is True:
        return t.compose(span, [step])
    binder = t.Binder(span, "x")
    applied = t.Pipe(expr.body.span, t.Var(span, binder), (step,))
    return t.Lam(span, binder, None, t.If(span, condition, applied, t.Var(span, binder)))


def unroll(walker: Walker, loop: s.For) -> t.Term:
    body = loop.body[0]
    if isinstance(body, s.Range) or len(loop.body) > 1:
        raise value_errors.list_outside_positions(body.span.to(loop.body[-1].span))
    steps: list[t.Term] = []
    _each_round(walker, loop, lambda: steps.append(operators.as_function(walker.item(body))))
    return t.compose(loop.span, steps)


def listed(walker: Walker, written: s.Positions | s.Places) -> list[Item]:
    """The members of a list, with its ranges and loops written out."""
    if isinstance(written, s.Positions):
        _extend(walker, items := list[Item](), written.items)
        return items
    source, start, end = written.span
    found = _DIGITS.finditer(source.text, start, end)
    return [Item(int(digits[0]), Span(source, *digits.span())) for digits in found]


def _extend(walker: Walker, items: list[Item], parts: Sequence[s.Expr | s.Range]) -> None:
    for part in parts:
        if isinstance(part, s.Range):
            items += [Item(index, part.span) for index in _range(walker, part)]
        elif isinstance(part, s.For):
            _extend_by_loop(walker, items, part)
        else:
            items.append(walker.item(part))


def _extend_by_loop(walker: Walker, items: list[Item], loop: s.For) -> None:
    _each_round(walker, loop, lambda: _extend(walker, items, loop.body))


def _range(walker: Walker, written: s.Range) -> range:
    start = numbers.as_whole(walker.item(written.start), "the start of a range")
    stop = numbers.as_whole(walker.item(written.stop), "the end of a range")
    walker.expansion.spend(max(0, stop - start), written.span)
    return range(start, stop)


def _each_round(walker: Walker, loop: s.For, work: Callable[[], None]) -> None:
    indices: Sequence[int]
    if isinstance(loop.over, s.Range):
        indices = _range(walker, loop.over)
    else:
        indices = [numbers.as_whole(item, "an index") for item in listed(walker, loop.over)]
        walker.expansion.spend(len(indices), loop.over.span)
    for index in indices:
        try:
            with walker.names.binding(loop.name.text, index):
                work()
        except ProgramError as error:
            raise error.noted(Note(loop.name.span, f"where {loop.name.text} = {index}")) from None
