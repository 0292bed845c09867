"""`+`: of numbers, kets or matrices, or a probabilistic sum."""

from collections.abc import Sequence

from lambdarho.base.literals import Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    linear,
    quantities,
    validity,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.coercions import (
    as_matrix,
    as_term,
    gate_or_none,
    is_state,
    literal_in,
)
from lambdarho.calculi.rho.elaboration.numbers import as_number, calculate
from lambdarho.calculi.rho.elaboration.validity import Invalid
from lambdarho.calculi.rho.elaboration.values import (
    Bits,
    Item,
    Ket,
    Matrix,
    Number,
    Pi,
    Quantity,
    RandomGate,
    Scaled,
    Value,
    is_literal,
    unscaled,
)

_CHOICE = (
    "for a random choice, give each gate its own weight, with a total of exactly 1: "
    "`1/3 I + 1/3 X + 1/3 Z`"
)
_NUMERIC = (int, float, complex, Pi, Bits, Quantity)


def is_numeric(item: Item) -> bool:
    return isinstance(item.value, _NUMERIC)


def add(items: Sequence[Item], span: Span) -> Value:
    if all(map(is_numeric, items)):
        if quantities.any_measured(items):
            return quantities.calculate("+", items, span)
        return calculate(lambda *terms: sum(terms), span, *map(as_number, items))
    bare = [unscaled(item.value)[1] for item in items]
    if all(isinstance(value, Ket) for value in bare):
        same_width(items, "added")
        return linear.add_kets([ket for i in items if isinstance(ket := literal_in(i), Ket)], span)
    if all(isinstance(value, Matrix | Unitary) for value in bare):
        if choice := _random_gate(items):
            return choice
        same_width(items, "added")
        total = linear.add_matrices([as_matrix(item) for item in items], span)
        return Matrix(total.factors, _CHOICE if isinstance(bare[0], Unitary) else None)
    weights, summands = zip(*map(_weighted, items), strict=True)
    parts = tuple(map(as_term, summands))
    try:
        return t.Sum(span, validity.nearest_weights(weights), parts)
    except Invalid as invalid:
        raise value_errors.invalid_weights(invalid, span) from None


def _weighted(item: Item) -> tuple[Number, Item]:
    """A summand's weight, which leaves to a literal the numbers that it needs to be valid."""
    weight: Number = 1
    while isinstance(item.value, Scaled):
        inner = Item(item.value.value, item.span)
        needs_it = is_literal(inner.value) and not isinstance(inner.value, Scaled)
        if needs_it and not (is_state(inner) or gate_or_none(inner)):
            break
        weight, item = weight * item.value.weight, inner
        if is_literal(item.value) and (is_state(item) or gate_or_none(item)):
            break
    return weight, item


def _random_gate(items: Sequence[Item]) -> RandomGate | None:
    weights, summands = zip(*map(_weighted, items), strict=True)
    choices = [gate for summand in summands if (gate := gate_or_none(summand))]
    try:
        valid = len(choices) == len(items)
        return RandomGate(validity.nearest_weights(weights), tuple(choices)) if valid else None
    except Invalid:
        return None


def same_width(items: Sequence[Item], verb: str) -> None:
    bare = [unscaled(item.value)[1] for item in items]
    widths = [linear.width_of(v) for v in bare if isinstance(v, Ket | Matrix | Unitary)]
    for item, value, width in zip(items, bare, widths, strict=True):
        if width != widths[0] and not (isinstance(value, Unitary) and value.placed):
            raise value_errors.widths_differ(verb, width, item.span, widths[0], items[0].span)
