"""`+`: of numbers, kets or matrices, or a probabilistic sum."""

from collections.abc import Callable, Sequence
from functools import partial

from lambdarho.base.literals import Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    linear,
    quantities,
    rounding,
    validity,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.coercions import (
    as_gate,
    as_matrix,
    as_term,
    gate_or_none,
    is_nearly_gate,
    is_valid,
    literal_in,
    needs_its_number,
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
        weights, summands = zip(*map(_weighted, items), strict=True)
        if choice := _random_gate(weights, summands):
            return choice
        nearly = _nearly_random(weights, summands, span)
        if nearly and any(isinstance(value, Unitary) and value.placed for value in bare):
            return nearly()  # Gates with positions have no matrix.
        same_width(items, "added")
        total = linear.add_matrices([as_matrix(item) for item in items], span)
        hint = _CHOICE if isinstance(bare[0], Unitary) else None
        return Matrix(total.factors, hint, span, nearly)
    weights, summands = zip(*map(_weighted, items), strict=True)
    parts = tuple(map(as_term, summands))
    return t.Sum(span, _probabilities(weights, span), parts)


def _probabilities(weights: Sequence[Number], span: Span) -> tuple[float, ...]:
    try:
        return validity.nearest_weights(weights)
    except Invalid as invalid:
        if mended := rounding.weights(weights):
            return mended.taken(span)
        raise value_errors.invalid_weights(invalid, span) from None


def _weighted(item: Item) -> tuple[Number, Item]:
    """A summand's weight, which leaves to a literal the numbers that it needs to be valid."""
    weight: Number = 1
    while isinstance(item.value, Scaled):
        inner = Item(item.value.value, item.span)
        needs_it = is_literal(inner.value) and not isinstance(inner.value, Scaled)
        if needs_it and needs_its_number(item, inner):
            break
        weight, item = weight * item.value.weight, inner
        if is_literal(item.value) and is_valid(item):
            break
    return weight, item


def _nearly_random(
    weights: Sequence[Number], summands: Sequence[Item], span: Span
) -> Callable[[], RandomGate] | None:
    if rounding.weights(weights) and all(gate_or_none(s) or is_nearly_gate(s) for s in summands):
        return partial(_rounded_gate, weights, summands, span)
    return None


def _rounded_gate(weights: Sequence[Number], summands: Sequence[Item], span: Span) -> RandomGate:
    return RandomGate(_probabilities(weights, span), tuple(map(as_gate, summands)))


def _random_gate(weights: Sequence[Number], summands: Sequence[Item]) -> RandomGate | None:
    choices = [gate for summand in summands if (gate := gate_or_none(summand))]
    try:
        valid = len(choices) == len(summands)
        return RandomGate(validity.nearest_weights(weights), tuple(choices)) if valid else None
    except Invalid:
        return None


def same_width(items: Sequence[Item], verb: str) -> None:
    bare = [unscaled(item.value)[1] for item in items]
    widths = [linear.width_of(v) for v in bare if isinstance(v, Ket | Matrix | Unitary)]
    for item, value, width in zip(items, bare, widths, strict=True):
        if width != widths[0] and not (isinstance(value, Unitary) and value.placed):
            raise value_errors.widths_differ(verb, width, item.span, widths[0], items[0].span)
