"""Using a value as a gate, a state or a term, with an error if it is not one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from lambdarho.base import measured as m
from lambdarho.base.cautions import Caution, listening, warn
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.literals import Amplitudes, Operation, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    linear,
    measured_errors,
    rounding,
    validity,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.kind_errors import wrong_kind
from lambdarho.calculi.rho.elaboration.numbers import as_width
from lambdarho.calculi.rho.elaboration.validity import Invalid
from lambdarho.calculi.rho.elaboration.values import (
    Bits,
    Callee,
    Item,
    Ket,
    Literal,
    Matrix,
    NeedsPositions,
    Pi,
    Quantity,
    RandomGate,
    Scaled,
    Step,
    Tuned,
    Value,
    unscaled,
)
from lambdarho_ir.gates import Array

ROTATIONS = ("rx", "ry", "rz", "p")


def literal_in(item: Item) -> Literal | None:
    """The ket, matrix or gate with its numbers multiplied in, or None for anything else."""
    weight, value = unscaled(item.value)
    if not isinstance(value, Ket | Matrix | Unitary):
        return None
    if weight == 1:
        return value
    if isinstance(value, Ket):
        return linear.scale_ket(value, weight)
    if isinstance(value, Unitary) and abs(abs(weight) - 1) <= validity.TOLERANCE:
        return replace(value, phase=value.phase * weight / abs(weight))
    if isinstance(value, Unitary) and value.placed:
        if (move := abs(abs(weight) - 1)) > rounding.MOVE:
            raise value_errors.scaled_gate(weight, item.span)
        warn(rounding.rounded("unitary", move, item.span))
        return replace(value, phase=value.phase * weight / abs(weight))
    return linear.scale_matrix(as_matrix(Item(value, item.span)), weight)


def as_matrix(item: Item) -> Matrix:
    literal = literal_in(item)
    if isinstance(literal, Matrix):
        return literal
    if isinstance(literal, Unitary):
        return linear.matrix_of(
            without_positions(literal, item.span, "stand in a matrix"), item.span
        )
    raise wrong_kind(item, "a matrix", "write a matrix as `|0><1|` or `[[0, 1], [0, 0]]`")


def without_positions(gate: Unitary, span: Span, purpose: str) -> Unitary:
    if gate.placed:
        raise value_errors.has_positions(purpose, span)
    return gate


def as_gate(item: Item) -> Unitary:
    literal = literal_in(item)
    if isinstance(literal, Unitary):
        return literal
    if not isinstance(literal, Matrix):
        remedy = "a gate is a name such as `H`, a unitary matrix, or gates joined by `>>` or `for`"
        raise wrong_kind(item, "a gate", remedy)
    try:
        return _gate_of(validity.nearest_unitary(literal))
    except Invalid as invalid:
        if not literal.choice and (mended := rounding.unitary(literal)):
            return _gate_of(mended.taken(literal.origin or item.span))
        raise value_errors.not_a_gate(invalid, literal.hint, item.span) from None


def gate_or_none(item: Item) -> Unitary | None:
    weight, value = unscaled(item.value)
    if isinstance(value, Unitary) and abs(abs(weight) - 1) > validity.TOLERANCE:
        return None
    literal = literal_in(item)
    if isinstance(literal, Matrix):
        try:
            return _gate_of(validity.nearest_unitary(literal))
        except Invalid:
            return None
    return literal if isinstance(literal, Unitary) else None


def is_state(item: Item) -> bool:
    """Whether this is a literal that is a valid state as it stands."""
    bare = unscaled(item.value)[1]
    literal = None if isinstance(bare, Unitary) and bare.placed else literal_in(item)
    if isinstance(literal, Ket):
        return _passes(validity.nearest_ket, literal)
    return isinstance(literal, Matrix) and _passes(validity.nearest_state, literal)


def is_nearly_gate(item: Item) -> bool:
    """Whether this is a matrix that `as_gate` would take, if need be with a warning."""
    matrix = literal_in(item) if isinstance(unscaled(item.value)[1], Matrix) else None
    return isinstance(matrix, Matrix) and not matrix.choice and bool(rounding.unitary(matrix))


def is_nearly_state(item: Item) -> bool:
    literal = literal_in(item) if isinstance(unscaled(item.value)[1], Ket | Matrix) else None
    if isinstance(literal, Ket):
        return bool(rounding.ket(literal))
    return isinstance(literal, Matrix) and bool(rounding.state(literal))


def is_valid(item: Item) -> bool:
    return is_state(item) or bool(gate_or_none(item))


def needs_its_number(scaled: Item, inner: Item) -> bool:
    """Whether the number before a literal belongs to it, and so is no weight."""
    if is_valid(inner):
        return False
    return not (is_nearly_state(inner) or is_nearly_gate(inner)) or is_valid(scaled)


def rounded_choice(item: Item) -> RandomGate | None:
    """For use as a function: the random choice that a sum is, if only rounding is in the way."""
    value = item.value
    if isinstance(value, Matrix) and value.choice and not gate_or_none(item):
        return value.choice()
    return None


def as_state(ket: Ket, span: Span) -> tuple[Amplitudes, ...]:
    try:
        return validity.nearest_ket(ket)
    except Invalid as invalid:
        if mended := rounding.ket(ket):
            return mended.taken(ket.origin or span)
        raise value_errors.not_a_state(invalid, span) from None


def as_term(item: Item) -> t.Term:
    value, span = item
    if literal := literal_in(item):
        return _literal_term(literal, span)
    match value:
        case Scaled():
            weight, inner = unscaled(value)
            if abs(weight - 1) > validity.TOLERANCE:
                if not (mended := rounding.weights([weight])):
                    raise value_errors.lone_weight(weight, span)
                mended.taken(span)
            return as_term(Item(inner, span))
        case RandomGate(weights, gates):
            return t.Sum(span, weights, tuple(t.Gate(span, gate) for gate in gates))
        case Pi(exponent) if exponent is not None:
            return measure_first(Item(exponent, span), span)
        case Tuned():
            return _tuned_term(value, span)
        case Bits() | Quantity():
            raise measured_errors.not_a_term(item)
        case NeedsPositions(name):
            raise value_errors.needs_positions(name, span)
        case int() | float() | complex() | Pi() | Callee() | Ket() | Matrix() | Unitary():
            remedy = "a state is written as a ket, such as `|0>`, or as a density matrix"
            raise wrong_kind(item, "a state or a function", remedy)
        case _:
            return value


def term_or_none(item: Item) -> t.Term | None:
    """A matrix that is only nearly valid is none, since it may be meant for `kraus`."""
    warnings: list[Caution] = []
    try:
        with listening(warnings.append):
            term = as_term(item)
    except ProgramError:
        return None
    return None if warnings else term


def measure_first(qubits: Item, span: Span) -> t.Measure:
    """`π^m`"""
    return t.Measure(span, tuple(range(as_width(qubits, "the number of measured qubits"))), False)


def is_operator(value: Value) -> bool:
    """Whether the value, at the head of an application, takes all that follows it."""
    operators = (Unitary, Matrix, RandomGate, Pi, t.Measure, t.Discard, t.Reset, t.Kraus, Tuned)
    return isinstance(unscaled(value)[1], operators)


def _passes(check: Callable[[Any], object], literal: Literal) -> bool:
    try:
        check(literal)
    except Invalid:
        return False
    return True


def _gate_of(factors: Sequence[Array]) -> Unitary:
    operations, first = [], 0
    for factor in factors:
        width = len(factor).bit_length() - 1
        operations.append(Operation(factor, tuple(range(first, first + width))))
        first += width
    return Unitary(first, tuple(operations))


def _tuned_term(gate: Tuned, span: Span) -> t.Term:
    steps = [_step_term(step, span) for step in gate.steps]
    operations = [op for step in gate.steps for op in step.gate.operations]
    used = [qubit for op in operations for qubit in op.controls + op.targets]
    if gate.width - 1 not in used:  # The state must still be as wide as the gate.
        steps.append(t.Gate(span, Unitary(gate.width, ())))
    return steps[0] if len(steps) == 1 else t.compose(span, steps)


def _step_term(step: Step, span: Span) -> t.Term:
    gate, exponent = step
    if exponent is None:
        return t.Gate(span, gate)
    op = gate.operations[0] if len(gate.operations) == 1 and not gate.signed else None
    if not (op and isinstance(op.base, str) and op.base in ROTATIONS):
        return t.Power(span, gate, exponent)
    if (unit := -op.angles[0] if op.adjoint else op.angles[0]) != 1:
        exponent = m.Arithmetic(span, "*", (m.Number(unit), exponent))
    return t.Rotation(span, replace(op, angles=(), adjoint=False), exponent)


def _literal_term(literal: Literal, span: Span) -> t.Term:
    if isinstance(literal, Unitary):
        return t.Gate(span, literal)
    if isinstance(literal, Ket):
        return t.State(span, as_state(literal, span))
    try:
        return t.State(span, validity.nearest_state(literal))
    except Invalid as no_state:
        try:
            return t.Gate(span, _gate_of(validity.nearest_unitary(literal)))
        except Invalid as no_gate:
            if literal.choice:
                return as_term(Item(literal.choice(), span))
            if state := rounding.state(literal):
                return t.State(span, state.taken(literal.origin or span))
            if gate := rounding.unitary(literal):
                return t.Gate(span, _gate_of(gate.taken(literal.origin or span)))
            raise value_errors.neither_state_nor_gate(
                no_state, no_gate, literal.hint, span
            ) from None
