"""The refusals of Q: terms that are not valid, and programs that have no circuit."""

from collections.abc import Collection

from lambdarho.base import limits
from lambdarho.base.diagnostics import Note, ProgramError, count
from lambdarho.base.source import Span

_SHARE_IT = (
    "a variable of `\\x.` is used exactly once; bind it with `\\!x.`, and pass `!M`, to share it"
)
_CUT_IT = "`--unroll N` cuts each path after N measurements, and flags the shots that were cut"


def gate_too_wide(width: int, span: Span) -> ProgramError:
    message = f"Q has gates on one or two qubits, and this one has {width}"
    return ProgramError("not-in-calculus", message, span, "build it from smaller gates")


def boxed(use: Span, wall: Span, *, is_branch: bool) -> ProgramError:
    where = "in a branch of `meas`" if is_branch else "under `!`"
    message = f"`{use.text}` is linear, and cannot stand {where}"
    remedy = "let the box or branch be a function, and apply it to the variable outside"
    return ProgramError("boxed", message, use, remedy, [Note(wall, "inside this")])


def cloned(use: Span, first: Span) -> ProgramError:
    note = Note(first, "first used here")
    return ProgramError("cloned", f"`{use.text}` is used twice", use, _SHARE_IT, [note])


def dropped(name: str, binder: Span) -> ProgramError:
    return ProgramError("dropped", f"`{name}` is never used", binder, _SHARE_IT)


def register_unused(number: int | None, width: int, memory: Span) -> ProgramError:
    which = "some register" if number is None else f"`r{number}`"
    message = f"the memory has {count(width, 'qubit')}, and {which} is never used"
    remedy = "the term holds each of the registers r0, r1, … exactly once"
    return ProgramError("dropped", message, memory, remedy)


def memory_is_no_ket(memory: Span) -> ProgramError:
    remedy = "write it as in `[(|00> + |11>)/sqrt(2); <r0, r1>]`"
    return ProgramError("wrong-kind", "the memory of a program is a ket", memory, remedy)


def memory_in_a_term(span: Span) -> ProgramError:
    message = "this is a program with a memory, which cannot be part of a term"
    return ProgramError("wrong-kind", message, span, "put the whole term inside `[ψ; …]`")


def no_one_state(span: Span) -> ProgramError:
    message = "the program has no one state to compare a circuit with"
    remedy = "`lrho eval` shows what is undecided, and the width of each normal form"
    return ProgramError("no-circuit", message, span, remedy)


def widths_differ(widths: Collection[int], span: Span) -> ProgramError:
    message = f"the results differ in width: {' and '.join(map(str, sorted(widths)))} qubits"
    remedy = "a circuit has one set of outputs, so give every path the same number of qubits"
    return ProgramError("no-circuit", message, span, remedy)


def nothing_within_the_cut(span: Span) -> ProgramError:
    message = "no path of the program reaches a normal form within the cut"
    return ProgramError("endless-loop", message, span, "raise `--unroll`, if it can end at all")


def endless_path(span: Span) -> ProgramError:
    return ProgramError("endless-loop", "a path of this program can never end", span, _CUT_IT)


def unbounded(span: Span, *, is_cut: bool) -> ProgramError:
    message = (
        "the recursion here does not come back to a term that it has seen, within "
        f"{limits.current().configurations:,} measurements and "
        f"{limits.current().reduction:,} units of work"
    )
    remedy = "lower `--unroll`" if is_cut else _CUT_IT
    remedy += "; or raise `--limit configurations=N` or `--limit reduction=N`"
    return ProgramError("unbounded", message, span, remedy)
