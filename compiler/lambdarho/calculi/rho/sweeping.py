"""A program at other values of its numbers, without being checked again.

It is checked once with those numbers left open, as if they had been measured. The language lets
such a number be an angle, but no width, position or weight, so all its values give one type.
"""

import math
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace

from lambdarho.base import measured as m
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Bound, Given, Open
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.calculus import Rho
from lambdarho.calculi.rho.elaboration import numbers
from lambdarho.calculi.rho.elaboration.builtins import BUILTINS
from lambdarho.calculi.rho.elaboration.values import Callee, Item, Number, substituted

_OPERATORS: dict[str, Callable[..., Number]] = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "/": numbers.divide,
    "^": numbers.power,
}

_Values = Mapping[t.Binder, m.Number]


class _NoAngle(Exception):
    """The value decides more than an angle, so the program has to be read with it."""


class OpenProgram:
    def __init__(self, source: Source, entry: str, given: Given, names: list[str]) -> None:
        """Raises a `ProgramError` if one of the numbers has to be known."""
        self._binders = {name: t.Binder(Span(source, 0, 0), name) for name in names}
        opened: dict[str, Open | Bound] = {}
        for name, binder in self._binders.items():
            bound = isinstance(given.get(name), Bound)
            opened[name] = Bound(name, Open(binder)) if bound else Open(binder)
        self._checked = Rho(source, entry, {**given, **opened})
        self._term = self._checked.main.term()

    def at(self, values: Mapping[str, float]) -> Rho | None:
        """What to evaluate for these values, or None if they need a check of their own."""
        known = {self._binders[name]: m.Number(value) for name, value in values.items()}
        try:
            body = _closed(self._term, known)
        except (_NoAngle, ProgramError):
            return None
        point, main = copy(self._checked), self._checked.main
        definition = replace(main.definition, body=body, reads=())
        point.main = replace(main, definition=definition, opens=False)
        return point


def _closed(term: t.Term, values: _Values) -> t.Term:
    match term:
        case t.Gate():
            return term
        case t.Ref(span, definition):
            reads = tuple([binder for binder in definition.reads if binder not in values])
            if reads == definition.reads:
                return term
            body = _closed(definition.body, values)
            return t.Ref(span, replace(definition, body=body, reads=reads))
        case t.Rotation(span, op, angle):
            if not isinstance(angle := _worked_out(angle, values), m.Number):
                return t.Rotation(span, op, angle)
            turn = replace(op, angles=(float(angle.value),))
            return t.Gate(span, Unitary(max(op.controls + op.targets) + 1, (turn,)))
        case t.Name(span, binder, value, body):
            if isinstance(value := _worked_out(value, values), m.Number):
                return _closed(body, {**values, binder: value})
            outer = {other: number for other, number in values.items() if other is not binder}
            return t.Name(span, binder, value, _closed(body, outer))
        case _:
            if (reading := t.reading_in(term)) and not values.keys().isdisjoint(m.leaves(reading)):
                raise _NoAngle
            return t.with_children(term, lambda child: _closed(child, values))


def _worked_out(reading: t.Reading, values: _Values) -> t.Reading:
    """A number, unless something that is really measured is part of it."""
    found: dict[t.Reading, Number] = {}
    for node in m.in_order(reading):
        if isinstance(node, m.Number):
            found[node] = node.value
        elif isinstance(node, m.Leaf) and node.name in values:
            found[node] = values[node.name].value
        elif (operands := m.operands(node)) and all(operand in found for operand in operands):
            if not isinstance(node, m.Arithmetic):
                raise _NoAngle
            found[node] = _calculated(node, [found[operand] for operand in operands])
    if reading not in found:
        return substituted(reading, values)
    if isinstance(number := found[reading], complex):
        raise _NoAngle
    return m.Number(number)


def _calculated(node: m.Arithmetic[t.Binder], operands: list[Number]) -> Number:
    if isinstance(function := BUILTINS.get(node.operator), Callee):
        result = function.call([Item(operand, node.span) for operand in operands], node.span)
        return numbers.as_number(Item(result, node.span))
    return numbers.calculate(_OPERATORS[node.operator], node.span, *operands)
