"""The wording of type errors."""

from collections.abc import Sequence

from lambdarho.base.diagnostics import Note, ProgramError, TypeMismatch, count
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import measured_errors
from lambdarho.calculi.rho.types import (
    Arrow,
    Measured,
    Qubits,
    Type,
    TypePrinter,
    TypeVariable,
    parts,
    resolve,
    show,
)
from lambdarho.calculi.rho.widths import Width, solved

_OPEN_IT = "take the state out of the result with `let (b, y) = … in y`"
_MEASURE_IT = "measure first, as in `π^1 t`"
_APPLY_IT = "apply the function to its argument, or check the parentheses"


def mismatch(found: Type, expected: Type, span: Span, *, piped: bool = False) -> ProgramError:
    name = TypePrinter()
    if piped:
        message = f"this function takes `{name(expected)}`, but is given `{name(found)}`"
    else:
        message = f"expected the type `{name(expected)}`, but this has the type `{name(found)}`"
    return ProgramError("type-mismatch", message, span, _remedy(resolve(found), resolve(expected)))


def not_a_state(found: Type, span: Span) -> ProgramError:
    message = f"expected a state, but this gives `{show(found)}`"
    return ProgramError("type-mismatch", message, span, _remedy(found, Qubits(1)))


def not_measured(found: Type, span: Span) -> ProgramError:
    message = f"`letcase` needs the result of a measurement, but this has the type `{show(found)}`"
    return ProgramError("type-mismatch", message, span, _remedy(found, Measured(1, 1)))


def not_a_result(found: Type, span: Span) -> ProgramError:
    message = f"this pattern needs the result of a measurement, but is given `{show(found)}`"
    remedy = _remedy(found, Measured(1, 1))
    if isinstance(found, Qubits):
        remedy = f"split a state with `let a & b = …`; for an outcome, {_MEASURE_IT}"
    return ProgramError("type-mismatch", message, span, remedy)


def parts_do_not_add_up(width: Width, stated: int, span: Span) -> ProgramError:
    have = _counted(width, "qubit", "another number of qubits")
    message = f"the state has {have}, but the parts of this pattern have {stated}"
    remedy = "leave one part without a width, and it takes the rest"
    return ProgramError("width-mismatch", message, span, remedy)


def not_for_positions(found: Type, positions: int, span: Span) -> ProgramError:
    message = (
        f"at {count(positions, 'position')} a function has the type `{positions} -o {positions}` "
        f"or `{positions} -o (m, {positions})`, but this has the type `{show(found)}`"
    )
    remedy = "give one position for each qubit of a function that keeps its width"
    if not isinstance(resolve(found), Arrow):
        remedy = "positions follow a gate or a function; take a state apart with `let a & b = …`"
    return ProgramError("type-mismatch", message, span, remedy)


def lengths_differ(one: Width, other: Width, span: Span) -> ProgramError:
    first, second = (w if isinstance(w := solved(side), int) else None for side in (one, other))
    return measured_errors.lengths_differ(first, second, span)


def wrong_length(binder: t.Binder, have: Width, need: Width, span: Span) -> ProgramError:
    message = (
        f"`{binder.name}` has {_counted(have, 'bit', 'one length')} here, "
        f"but is used as {_counted(need, 'bit', 'another')}"
    )
    remedy = "pick bits with `b[…]`, or set a length with `bits(b, m)`"
    return ProgramError("width-mismatch", message, span, remedy, [Note(binder.span, "bound here")])


def not_a_function(found: Type, span: Span) -> ProgramError:
    message = f"this is applied like a function, but has the type `{show(found)}`"
    remedy = "check the number of arguments; states are put side by side with `&`"
    return ProgramError("type-mismatch", message, span, remedy)


def branch_count(found: Measured, term: t.Letcase) -> ProgramError:
    assert term.bits
    bits = solved(found.bits)
    measured = count(bits, "qubit") if isinstance(bits, int) else "another number"
    message = f"these branches are for {count(term.bits, 'bit')}, but {measured} of the state "
    message += "is measured" if bits == 1 else "are measured"
    remedy = "measuring m qubits takes 2^m branches, or labels of m bits: `{00 => a, _ => b}`"
    note = Note(term.scrutinee.span, f"this has the type `{show(found)}`")
    return ProgramError("branch-count", message, term.span, remedy, [note])


def escaped(variable: TypeVariable, span: Span) -> ProgramError:
    message = f"this must work for every type `{variable.name}`, which would escape its `forall`"
    remedy = "a variable that is itself polymorphic needs an annotation: `\\b:(forall X. …). …`"
    return ProgramError("type-escape", message, span, remedy)


def unlike_the_first(error: TypeMismatch, first: Span, type_: Type) -> ProgramError:
    """Say that the expected type came from the first branch or summand."""
    notes = [*error.notes, Note(first, f"this one has the type `{show(type_)}`")]
    remedy = "give all branches, and all terms of a sum, the same type"
    return error.amended(remedy=remedy, notes=notes)


def not_a_round(error: TypeMismatch) -> ProgramError:
    return error.amended(remedy="a round has the type `n -o (m, n)`, for m bits after `until`")


def cloned(binder: t.Binder, one: Span, other: Span) -> ProgramError:
    remedy = "qubits cannot be copied; to use the parts of a state apart, split it: `let a & b = …`"
    if one == other:
        message = f"`{binder.name}` is used again in each round of `for`"
        return ProgramError("cloned", message, one, remedy, [Note(binder.span, "bound here")])
    first, second = sorted([one, other], key=lambda span: span.start)
    message = f"`{binder.name}` is used twice"
    return ProgramError("cloned", message, second, remedy, [Note(first, "first used here")])


def too_narrow(
    wording: str, have: Width, need: Width, span: Span, remedy: str, origin: Span | None
) -> ProgramError:
    """`{have}` and `{need}` in the wording stand for the two sides of the bound that fails.

    `{bits}` is `{have}` for a measured value.
    """
    have, need = solved(have), solved(need)
    message = (
        wording.replace("{have}", _counted(have, "qubit", "too few qubits"))
        .replace("{bits}", _counted(have, "bit", "too few bits"))
        .replace("{need}", str(need) if isinstance(need, int) else "more")
    )
    notes = [Note(origin, "required here")] if origin else []
    return ProgramError("width-mismatch", message, span, remedy, notes)


def not_in_calculus(
    span: Span, breach: str, notes: Sequence[Note], accepted_by: str | None
) -> ProgramError:
    remedy = "remove the header: only the full language accepts this program"
    if accepted_by:
        remedy = f"the header `calculus {accepted_by}` accepts this program"
    return ProgramError("not-in-calculus", breach, span, remedy, notes)


def _counted(width: Width, unit: str, otherwise: str) -> str:
    return count(known, unit) if isinstance(known := solved(width), int) else otherwise


def _remedy(found: Type, expected: Type) -> str:
    if any(isinstance(part, TypeVariable) for side in (found, expected) for part in parts(side)):
        return "a term under `forall X` must work whatever X is; check the annotation"
    match found, expected:
        case Qubits(), Qubits():
            return "make the widths agree: add qubits with `& |0>`, or drop some with `discard[…]`"
        case Measured(), Qubits():
            return _OPEN_IT
        case Qubits(), Measured():
            return _MEASURE_IT
        case Arrow(), Qubits() | Measured():
            return _APPLY_IT
        case _:
            return "change the term or the annotation; `lrho check` prints a definition's type"
