"""The wording of type errors."""

from collections.abc import Sequence

from lambdarho.base.diagnostics import Note, ProgramError, TypeMismatch, count
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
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

_OPEN_IT = "take the state out of the result with `letcase y = … in {_ => y}`"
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
    remedy = "a variable may hold qubits, which cannot be copied; a `def` can be used many times"
    if one == other:
        message = f"`{binder.name}` is used again in each round of `for`"
        return ProgramError("cloned", message, one, remedy, [Note(binder.span, "bound here")])
    first, second = sorted([one, other], key=lambda span: span.start)
    message = f"`{binder.name}` is used twice"
    return ProgramError("cloned", message, second, remedy, [Note(first, "first used here")])


def too_narrow(
    wording: str, have: Width, need: Width, span: Span, remedy: str, origin: Span | None
) -> ProgramError:
    """`{have}` and `{need}` in the wording stand for the two sides of the bound that fails."""
    have, need = solved(have), solved(need)
    message = wording.replace(
        "{have}", count(have, "qubit") if isinstance(have, int) else "too few qubits"
    ).replace("{need}", str(need) if isinstance(need, int) else "more")
    notes = [Note(origin, "required here")] if origin else []
    return ProgramError("width-mismatch", message, span, remedy, notes)


def not_in_calculus(
    span: Span, breach: str, notes: Sequence[Note], accepted_by: str | None
) -> ProgramError:
    remedy = "remove the header: only the full language accepts this program"
    if accepted_by:
        remedy = f"the header `calculus {accepted_by}` accepts this program"
    return ProgramError("not-in-calculus", breach, span, remedy, notes)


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
