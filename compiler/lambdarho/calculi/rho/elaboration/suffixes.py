"""`a^n`, `G[i, j]` and `G†`."""

import math
from collections.abc import Sequence
from dataclasses import replace

from lambdarho.base import limits
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    gates,
    linear,
    numbers,
    quantities,
    strings,
    tuned,
    validity,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.coercions import (
    as_gate,
    as_term,
    gate_or_none,
    literal_in,
    measure_first,
    rounded_choice,
)
from lambdarho.calculi.rho.elaboration.kind_errors import wrong_kind
from lambdarho.calculi.rho.elaboration.values import (
    Item,
    Ket,
    Matrix,
    NeedsPositions,
    Pi,
    RandomGate,
    Scaled,
    Tuned,
    Value,
    is_classical,
    is_measured,
)


def superscript(base: Item, exponent: Item, span: Span) -> Value:
    value = base.value
    if isinstance(value, Pi) and value.exponent is None:
        return Pi(numbers.as_number(exponent, "the number of measured qubits"))
    if numbers.is_number(value) or is_classical(value):
        if is_measured(value) or is_measured(exponent.value):
            return quantities.calculate("^", [base, exponent], span)
        operands = numbers.as_number(base), numbers.as_number(exponent)
        return numbers.calculate(numbers.power, span, *operands)
    if isinstance(value, NeedsPositions) and value.name == "measure":
        return measure_first(exponent, span)
    if isinstance(value, Tuned):
        superscript(Item(Unitary(value.width, (), placed=value.placed), base.span), exponent, span)
        return value
    literal = literal_in(base)
    if literal is None:
        remedy = "to apply a function several times, write `f >> f` or use `for`"
        raise wrong_kind(base, "a number, a ket or a gate before `^`", remedy)
    placed = literal.placed if isinstance(literal, Unitary) else ()
    width = len(placed) or linear.width_of(literal)
    if isinstance(literal, Ket):
        copies = numbers.as_whole(
            exponent, "the number of copies", 1, limits.current().width // width
        )
        return Ket(literal.factors * copies)
    if value is gates.IDENTITY:
        return Unitary(numbers.as_width(exponent), ())
    if (arity := numbers.as_number(exponent, "an arity")) != width:
        raise value_errors.wrong_arity(base.span, arity, width, bool(gate_or_none(base)), span)
    return value


def at_positions(base: Item, items: Sequence[Item], span: Span) -> Value:
    if type(base.value) is not Unitary and is_classical(base.value):
        if isinstance(base.value, float | complex) and base.value not in (0, 1):
            raise value_errors.positions_after_a_number(span)
        return strings.pick(base, items, span)
    positions: dict[int, None] = {}
    for item in items:
        position = numbers.as_whole(item, "a position", 0, limits.current().width - 1)
        if position in positions:
            raise value_errors.position_twice(position, item.span)
        positions[position] = None
    named = tuple(positions)
    match rounded_choice(base) or base.value:
        case Unitary() as gate:
            return gates.place(gate, named, span)
        case NeedsPositions("discard" | "reset") if not named:
            return gates.IDENTITY
        case _ if not named:
            raise value_errors.no_positions(span)
        case NeedsPositions("measure"):
            return t.Measure(span, named, True)
        case NeedsPositions("discard"):
            return t.Discard(span, named)
        case NeedsPositions():
            return t.Reset(span, named)
        case RandomGate(weights, choices):
            return RandomGate(weights, tuple(gates.place(gate, named, span) for gate in choices))
        case Matrix() as matrix if not gate_or_none(base):
            # A number in front may yet make it unitary, as in `1/sqrt(2) [[1, 1], [1, -1]][2]`.
            size = math.prod(validity.scales_of(matrix))
            unitary = gate_or_none(Item(Scaled(1 / size, matrix), span)) if size else None
            placed = gates.place(unitary or as_gate(base), named, span)
            return Scaled(size, placed) if unitary else placed
        case Tuned() as tuned_gate:
            return tuned.place(tuned_gate, named, span)
        case t.Kraus(positions=own) as channel if own == tuple(range(len(own))):
            if len(named) != len(own):
                raise value_errors.position_count(len(own), len(named), span, "channel")
            return replace(channel, span=span, positions=named)
        case value if isinstance(value, t.Term | Pi):
            return _function_at(as_term(base), named, span)
        case _:
            return gates.place(as_gate(base), named, span)


def _function_at(function: t.Term, positions: tuple[int, ...], span: Span) -> Value:
    if gate := gates.chain(function, function.span):
        return gates.place(gate, positions, span)
    binder = t.Binder(span, "x")
    return t.Lam(span, binder, None, t.At(span, function, positions, t.Var(span, binder)))


def adjoint(base: Item) -> Value:
    literal = literal_in(base)
    if isinstance(literal, Matrix):
        return Matrix(tuple(factor.conj().T for factor in literal.factors), origin=literal.origin)
    return tuned.inverse(tuned.demand(base))
