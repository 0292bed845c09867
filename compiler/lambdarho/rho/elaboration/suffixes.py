"""`a^n`, `G[i, j]` and `G†`."""

from collections.abc import Sequence

from lambdarho import limits
from lambdarho.diagnostics import ProgramError
from lambdarho.rho import terms as t
from lambdarho.rho.elaboration import gates, linear, numbers
from lambdarho.rho.elaboration.coercions import as_gate, literal_in, measure_first
from lambdarho.rho.elaboration.values import (
    Item,
    Ket,
    Matrix,
    NeedsPositions,
    Pi,
    RandomGate,
    Scaled,
    Value,
    wrong_kind,
)
from lambdarho.rho.literals import Unitary
from lambdarho.source import Span


def superscript(base: Item, exponent: Item, span: Span) -> Value:
    value = base.value
    if isinstance(value, Pi) and value.exponent is None:
        return Pi(numbers.as_number(exponent))
    if numbers.is_number(value):
        operands = numbers.as_number(base), numbers.as_number(exponent)
        return numbers.calculate(numbers.power, span, *operands)
    if isinstance(value, NeedsPositions) and value.name == "measure":
        return measure_first(exponent, span)
    literal = literal_in(base)
    if literal is None:
        remedy = "to apply a function several times, write `f >> f` or use `for`"
        raise wrong_kind(base, "a number, a ket or a gate before `^`", remedy)
    width = linear.width_of(literal)
    if isinstance(literal, Ket):
        copies = numbers.as_whole(exponent, "the number of copies", 1, limits.WIDTH // width)
        return Ket(literal.factors * copies)
    if value is gates.IDENTITY:
        return Unitary(numbers.as_width(exponent), ())
    if (arity := numbers.as_number(exponent)) != width:
        arity_text = numbers.show_number(arity)
        message = f"a superscript states the arity, which here is {width}, not {arity_text}"
        remedy = (
            f"for a power write `pow({base.span.text[:30]}, {arity_text})`, and for copies use `&`"
        )
        raise ProgramError("arity", message, span, remedy)
    return value


def at_positions(base: Item, items: Sequence[Item], span: Span) -> Value:
    positions: dict[int, None] = {}
    for item in items:
        position = numbers.as_whole(item, "a position", 0, limits.WIDTH - 1)
        if position in positions:
            message = f"position {position} is named twice"
            raise ProgramError("positions", message, item.span, "name each qubit at most once")
        positions[position] = None
    named = tuple(positions)
    match base.value:
        case NeedsPositions("measure"):
            return t.Measure(span, named, True)
        case NeedsPositions("discard"):
            return t.Discard(span, named)
        case NeedsPositions():
            return t.Reset(span, named)
        case RandomGate(weights, choices):
            return RandomGate(weights, tuple(gates.place(gate, named, span) for gate in choices))
        case Unitary() | Matrix() | Scaled():
            return gates.place(as_gate(base), named, span)
        case _:
            remedy = "only gates, `measure`, `discard` and `reset` take positions"
            raise wrong_kind(base, "a gate before these positions", remedy)


def adjoint(base: Item) -> Value:
    literal = literal_in(base)
    if isinstance(literal, Matrix):
        return Matrix(tuple(factor.conj().T for factor in literal.factors))
    return gates.inverse(as_gate(base))
