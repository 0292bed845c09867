"""What each form asks of the widths of its states, once the types of its parts are known.

With `records`, an outcome may be wider than its state, and the papers' m ≤ n is only preferred.
"""

from typing import assert_never

from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.types import (
    Arrow,
    Measured,
    Qubits,
    Type,
    Unknown,
)
from lambdarho.calculi.rho.typing import errors
from lambdarho.calculi.rho.typing.constraints import Constraints, Reason
from lambdarho.calculi.rho.typing.shapes import instance_of
from lambdarho.calculi.rho.typing.unification import unify
from lambdarho.calculi.rho.widths import Width, fresh_width, minus

_WIDER = "use a wider state, as in `x & |0>`, or name other positions; they count from 0"


def primitive(term: t.Primitive, width: Width, constraints: Constraints) -> Type:
    def needs(least: Width, what: str, remedy: str = _WIDER, *, soft: bool = False) -> None:
        message = f"the state has {{have}}, but {what} needs {{need}}"
        constraints.require(width, least, Reason(term.span, message, remedy, soft=soft))

    match term:
        case t.Gate() | t.Power():
            needs(term.unitary.width, "the gate")
        case t.Rotation():
            needs(max(term.operation.controls + term.operation.targets) + 1, "the gate")
        case t.Kraus():
            needs(max(term.positions) + 1, "the channel")
        case t.Measure():
            needs(max(term.positions) + 1, "the measurement")
            return Measured(len(term.positions), width)
        case t.Reset():
            needs(max(term.positions) + 1, "`reset`")
        case t.Discard():
            needs(max(term.positions) + 1, "`discard`")
            remedy = "at least one qubit must be left; to drop a whole state, leave it unused"
            needs(len(term.positions) + 1, "`discard`", remedy)
            return Qubits(minus(width, len(term.positions)))
        case t.Repeat():
            needs(term.bits, "the outcome after `until`", soft=True)
        case _:
            assert_never(term)
    return Qubits(width)


def known(term: t.Known, width: Width, constraints: Constraints, records: bool) -> Type:
    bits = term.bits or fresh_width()
    if isinstance(term.state, t.State):
        remedy = "in `(b^m, ρ)`, b is below 2^m, and m is at most the width of ρ"
        message = "the state has {have}, but this outcome needs {need}"
        too_wide = Reason(term.span, message, remedy, soft=records)
        constraints.require(width, term.outcome.bit_length(), too_wide)
        constraints.require(width, bits, too_wide)
    message = "this outcome has {bits}, but its number needs {need}"
    too_few = Reason(term.span, message, "in `(b^m, t)`, b is below 2^m")
    constraints.require(bits, term.outcome.bit_length(), too_few)
    return Measured(bits, width)


def letcase(term: t.Letcase, found: Type, constraints: Constraints, records: bool) -> Width:
    """The width of the variable."""
    if not isinstance(found, Measured):
        raise errors.not_measured(found, term.scrutinee.span)
    if term.bits and not constraints.equate(found.bits, term.bits, term.span):
        raise errors.branch_count(found, term)
    if term.bits != 1:  # Every state has one qubit.
        message = "the state has {have}, but these branches need {need}"
        reason = Reason(term.span, message, _WIDER, soft=records)
        constraints.require(found.width, found.bits, reason)
    return found.width


def split(term: t.Split, width: Width, constraints: Constraints) -> list[Width]:
    """The width of each part."""
    stated = sum(part or 0 for part in term.widths)
    if None in term.widths:
        message = "the state has {have}, but this pattern needs {need}"
        reason = Reason(term.span, message, "each part has at least one qubit")
        constraints.require(width, stated + 1, reason)
    elif not constraints.equate(width, stated, term.span):
        raise errors.parts_do_not_add_up(width, stated, term.span)
    return [part or minus(width, stated) for part in term.widths]


def at(term: t.At, function: Type, width: Width, constraints: Constraints) -> Type:
    function, part, given = instance_of(function), Qubits(len(term.positions)), Unknown()
    fits = unify(function, Arrow(part, given), constraints, term.span)
    result = instance_of(given)
    kept = Qubits(result.width) if isinstance(result, Measured) else result
    if not (fits and unify(kept, part, constraints, term.span)):
        raise errors.not_for_positions(function, len(term.positions), term.span)
    reason = Reason(term.span, "the state has {have}, but the function needs {need}", _WIDER)
    constraints.require(width, max(term.positions) + 1, reason)
    return Measured(result.bits, width) if isinstance(result, Measured) else Qubits(width)
