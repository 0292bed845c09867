"""Arithmetic on measured values. Whatever is known already is worked out now."""

from collections.abc import Sequence

from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import measured_errors, number_errors, numbers
from lambdarho.calculi.rho.elaboration.values import Bits, Item, Quantity, Range, is_measured
from lambdarho.calculi.rho.terms import Reading

_TRUTH = (Bits(m.Constant(0, 1)), Bits(m.Constant(1, 1)))


def any_measured(items: Sequence[Item]) -> bool:
    return any([type(value) in (Bits, Quantity) and is_measured(value) for value, _ in items])


def as_quantity(item: Item) -> Quantity:
    """Any real number, measured or not."""
    value = item.value
    if isinstance(value, Quantity):
        return value
    if isinstance(value, Bits) and is_measured(value):
        return Quantity(m.Unsigned(value.reading), Range.NATURAL)
    number = numbers.as_real(item)
    if isinstance(number, float) and not (number.is_integer() and abs(number) < 2**53):
        return Quantity(m.Number(number), Range.REAL)
    within = Range.WHOLE if number < 0 else Range.BIT if number < 2 else Range.NATURAL
    return Quantity(m.Number(int(number)), within)


def whole_reading(item: Item, what: str) -> Reading:
    quantity = as_quantity(item)
    if quantity.range is Range.REAL:
        raise measured_errors.maybe_not_whole(what, item.span)
    return quantity.reading


def calculate(operator: str, items: Sequence[Item], span: Span) -> Quantity:
    operands = [as_quantity(item) for item in items]
    last = operands[-1].reading
    known = last.value if isinstance(last, m.Number) else None
    if operator in ("/", "mod") and known == 0:
        raise number_errors.division_by_zero(span)
    within = max(Range.NATURAL, *(operand.range for operand in operands))
    if operator == "floor":
        within = min(within, Range.WHOLE)
    elif operator == "mod" and within <= Range.WHOLE and operands[1].range <= Range.NATURAL:
        within = Range.BIT if known == 2 else Range.NATURAL
    elif operator not in ("+", "*", "mod") and not (
        operator == "^" and operands[1].range <= Range.NATURAL
    ):
        within = Range.REAL
    return Quantity(m.Arithmetic(span, operator, tuple(q.reading for q in operands)), within)


def multiply(factors: Sequence[tuple[bool, Item]], span: Span) -> Quantity:
    """Each factor but the first has `*` or `/` (True) before it."""
    product = factors[0][1]
    for divides, factor in factors[1:]:
        so_far = span if factor is factors[-1][1] else product.span.to(factor.span)
        product = Item(calculate("/" if divides else "*", [product, factor], so_far), so_far)
    return as_quantity(product)


def compare(left: Item, sign: str, right: Item) -> Bits:
    if is_measured(left.value) or is_measured(right.value):
        return Bits(m.Compare(sign, (as_quantity(left).reading, as_quantity(right).reading)))
    return _TRUTH[numbers.compare(left, sign, right)]
