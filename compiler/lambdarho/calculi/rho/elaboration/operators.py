"""Application, `*` and `&`, each of which means something else for each kind of value."""

import operator
from collections.abc import Sequence
from itertools import groupby

from lambdarho.base import limits
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    gates,
    linear,
    measured_errors,
    number_errors,
    quantities,
    strings,
    tuned,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.coercions import (
    as_gate,
    as_matrix,
    as_state,
    as_term,
    gate_or_none,
    is_nearly_gate,
    is_nearly_state,
    is_operator,
    is_state,
    literal_in,
    rounded_choice,
)
from lambdarho.calculi.rho.elaboration.kind_errors import wrong_kind
from lambdarho.calculi.rho.elaboration.numbers import as_number, calculate, divide, is_number
from lambdarho.calculi.rho.elaboration.sums import is_numeric, same_width
from lambdarho.calculi.rho.elaboration.values import (
    Bits,
    Callee,
    Item,
    Ket,
    Matrix,
    Number,
    Pi,
    Quantity,
    Scaled,
    Tuned,
    Value,
    is_classical,
    is_literal,
    is_measured,
    unscaled,
)

_AS_THEY_ARE = (Unitary, Bits, Quantity)


def apply(items: Sequence[Item]) -> Item:
    """Values side by side. A gate or measurement at the head takes all that follows it."""
    if len(items) == 1:
        return items[0]
    span = items[0].span.to(items[-1].span)
    heads = 0
    while heads < len(items) - 1 and is_operator(items[heads].value):
        heads += 1
    operand = items[heads]
    if arguments := items[heads + 1 :]:
        if isinstance(unscaled(operand.value)[1], Ket):
            remedy = "to put states side by side, write `&` between them"
            raise wrong_kind(operand, "a function", remedy)
        term = as_term(operand)
        for argument in arguments:
            term = t.App(operand.span.to(argument.span), term, as_term(argument))
        operand = Item(term, term.span)
    return Item(pipe(operand, items[:heads][::-1], span) if heads else operand.value, span)


def pipe(start: Item, steps: Sequence[Item], span: Span) -> Value:
    """Apply each step in turn. Gates applied to a gate are their composition."""
    if all(is_literal(step.value) for step in steps) and (first := _gate_or_rounded(start)):
        return gates.in_sequence([first, *map(as_gate, steps)], span)
    if type(start.value) in (Tuned, Unitary, Matrix) and (found := _tuned([start, *steps])):
        return tuned.in_sequence(found, span)
    return t.Pipe(span, as_term(start), tuple(map(as_function, steps)))


def _gate_or_rounded(item: Item) -> Unitary | None:
    return gate_or_none(item) or (as_gate(item) if is_nearly_gate(item) else None)


def _tuned(items: Sequence[Item]) -> list[tuned.AnyGate]:
    """The gates, if all are gates and one depends on a measured value."""
    if not any(type(item.value) is Tuned for item in items):
        return []
    found = [i.value if isinstance(i.value, Tuned) else _gate_or_rounded(i) for i in items]
    return [gate for gate in found if gate] if all(found) else []


def as_function(item: Item) -> t.Term:
    if isinstance(item.value, Unitary):
        return t.Gate(item.span, item.value)
    if choice := rounded_choice(item):
        return as_term(Item(choice, item.span))
    bare = unscaled(item.value)[1]
    if isinstance(bare, Matrix | Unitary):
        return t.Gate(item.span, as_gate(item))
    if isinstance(bare, Ket):
        raise wrong_kind(item, "a function", "to add these qubits, write `\\x. x & |0>`")
    return as_term(item)


def multiply(factors: Sequence[tuple[bool, Sequence[Item]]], span: Span) -> Value:
    """Runs of values with `*` or `/` (True) before each. A leading number scales the rest."""
    if len(factors) == 1 == len(factors[0][1]) and type(factors[0][1][0].value) in _AS_THEY_ARE:
        return factors[0][1][0].value
    for _, items in factors:
        if type(items[0].value) in (Bits, Quantity):
            return _multiply_bits(factors, span)
    weight: Number | None = None
    product: Item | None = None
    for k, (divides, items) in enumerate(factors):
        if _leads_with_number(items, divides or len(factors) > 1, divides):
            number, items = items[0], items[1:]
            combine = divide if divides else operator.mul
            left = 1 if weight is None else weight
            weight = calculate(combine, number.span, left, as_number(number))
            if isinstance(number.value, Pi) and number.value.exponent is None and len(factors) == 1:
                raise number_errors.bare_pi(number.span)
            if items and items[0].span.text[0] == "√" and not divides:  # As in `2√2`.
                root, items = as_number(items[0]), items[1:]
                weight = calculate(operator.mul, number.span, weight, root)
            if items and _leads_with_number(items, False, False):
                both = number.span.to(items[0].span)
                raise number_errors.numbers_side_by_side(both)
        elif divides:
            raise wrong_kind(items[0], "a number to divide by", "only numbers can divide")
        if not items:
            continue
        if cut := _scaled_operand(items, factors[k + 1 :]):
            rest = Span(span.source, items[cut].span.start, span.end)
            operand = multiply([(False, items[cut:]), *factors[k + 1 :]], rest)
            items = [*items[:cut], Item(operand, rest)]
        head = items[0]
        if weight is not None and items[1:] and is_literal(head.value) and not gate_or_none(head):
            scaled = Item(Scaled(weight, head.value), head.span)
            if not is_nearly_gate(head) or gate_or_none(scaled):
                items, weight = [scaled, *items[1:]], None
        product = _times(product, apply(items)) if product else apply(items)
        if cut:
            break
    if product is None:
        return 1 if weight is None else weight
    return product.value if weight is None else Scaled(weight, product.value)


def _multiply_bits(factors: Sequence[tuple[bool, Sequence[Item]]], span: Span) -> Value:
    """A product in which a string, or a measured number, stands where a number would."""
    late = next((items[0] for _, items in factors if is_measured(items[0].value)), None)
    if late is None:
        return multiply([(by, [_plain(items[0]), *items[1:]]) for by, items in factors], span)
    for _, items in factors:
        if len(items) > 1 and is_classical(items[0].value) and is_classical(items[1].value):
            raise number_errors.numbers_side_by_side(items[0].span.to(items[1].span))
        if len(items) > 1 and isinstance(items[1].value, Callee):
            raise wrong_kind(items[1], "a number", "write `*` between numbers")
        if len(items) > 1 or not is_numeric(items[0]):
            raise measured_errors.known_too_late("a weight", late.span)
    return quantities.multiply([(divides, items[0]) for divides, items in factors], span)


def _plain(item: Item) -> Item:
    return Item(as_number(item), item.span) if isinstance(item.value, Bits) else item


def _scaled_operand(items: Sequence[Item], later: Sequence[tuple[bool, Sequence[Item]]]) -> int:
    """Where a gate's operand starts, if numbers scale it: `H 1/2 I`, `H (|0> + |1>)/sqrt(2)`."""
    for cut in range(1, len(items)):
        if not is_operator(items[cut - 1].value):
            break
        operand = items[cut]
        if _leads_with_number(items[cut:], False, False):
            return cut
        last = cut == len(items) - 1 and isinstance(operand.value, Ket | Matrix)
        if last and later and all(len(run) == 1 and is_number(run[0].value) for _, run in later):
            return 0 if is_state(operand) or gate_or_none(operand) else cut
    return 0


def _leads_with_number(items: Sequence[Item], in_arithmetic: bool, divides: bool) -> bool:
    first = items[0].value
    if isinstance(first, Pi) and first.exponent is not None:
        return divides or (in_arithmetic and len(items) == 1)
    return is_number(first)


def _times(left: Item, right: Item) -> Item:
    span = left.span.to(right.span)
    if found := _tuned([right, left]):
        if not any(gate.placed for gate in found):
            inner, outer = (Unitary(gate.width, ()) for gate in found)
            same_width([Item(outer, left.span), Item(inner, right.span)], "multiplied")
        return Item(tuned.in_sequence(found, span), span)
    first, second = literal_in(left), literal_in(right)
    remedy = "`*` scales, or multiplies matrices; write `f t` to apply, and `&` for a tensor"
    if not isinstance(first, Matrix | Unitary):
        raise wrong_kind(left, "a number or a matrix", remedy)
    if second is None:
        raise wrong_kind(right, "a number or a matrix", remedy)
    both_gates = isinstance(first, Unitary) and isinstance(second, Unitary)
    if not (both_gates and any(isinstance(g, Unitary) and g.placed for g in (first, second))):
        same_width([left, right], "multiplied")
    if both_gates:
        return Item(gates.in_sequence([as_gate(right), as_gate(left)], span), span)
    if isinstance(second, Ket):
        return Item(linear.multiply_ket(as_matrix(left), second, span), span)
    return Item(linear.multiply_matrices(as_matrix(left), as_matrix(right), span), span)


def tensor(items: Sequence[Item], span: Span) -> Value:
    """A number in a factor scales the whole, unless that factor needs it to be a state."""
    if not (all_literal := all(is_literal(item.value) for item in items)):
        if all(is_classical(item.value) for item in items):
            return strings.join(items, span)
        if found := _tuned(items):
            return tuned.side_by_side(found, span)
        runs = [list(run) for _, run in groupby(items, key=lambda item: is_literal(item.value))]
        items = [item for run in runs for item in _as_one_if_needed(run)]
    all_gates = all(isinstance(unscaled(item.value)[1], Unitary) for item in items)
    weight: Number = 1
    factors = []
    for item in items:
        while isinstance(item.value, Scaled):
            inner = Item(item.value.value, item.span)
            needs_it = not all_gates and is_literal(inner.value) and not is_state(inner)
            if needs_it and (all_literal or not is_nearly_state(inner) or is_state(item)):
                break
            weight, item = calculate(operator.mul, span, weight, item.value.weight), inner
        factors.append(item)
    value = _tensor(factors, span)
    return value if weight == 1 else Scaled(weight, value)


def _as_one_if_needed(run: list[Item]) -> list[Item]:
    """Neighbouring literals that are a state only together: `1/4 I & I & x`."""
    if len(run) == 1 or not is_literal(run[0].value):
        return run
    if all(is_state(item) or is_state(Item(unscaled(item.value)[1], item.span)) for item in run):
        return run
    span = run[0].span.to(run[-1].span)
    return [Item(tensor(run, span), span)]


def _tensor(items: Sequence[Item], span: Span) -> Value:
    literals = [literal for item in items if (literal := literal_in(item))]
    if len(literals) < len(items):
        return t.Tensor(span, tuple(map(as_term, items)))
    if sum(map(linear.width_of, literals)) > limits.current().width:
        raise value_errors.literal_too_wide(span)
    if len(kets := [ket for ket in literals if isinstance(ket, Ket)]) == len(items):
        return Ket(tuple(factor for ket in kets for factor in ket.factors))
    if len(named := [gate for gate in literals if isinstance(gate, Unitary)]) == len(items):
        return gates.side_by_side(named, span)
    matrices = []
    for item, literal in zip(items, literals, strict=True):
        if isinstance(literal, Ket):
            factors = as_state(literal, item.span)  # Only then does it stand for its projector.
            matrices.append(linear.outer(factors, factors, item.span))
        else:
            matrices.append(as_matrix(item))
    return Matrix(tuple(factor for matrix in matrices for factor in matrix.factors))
