"""Refusals of a λρ file as a whole, or of what is asked of its program."""

from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, count, did_you_mean
from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.types import Measured, Type, show


def too_large_written_out(definition: t.Definition, name: str, limit: int) -> ProgramError:
    message = (
        f"with each definition written out, `{definition.name}` has more than "
        f"{limit:,} terms and gates"
    )
    return limits.exceeded(name, message, definition.span, "make it smaller")


def types_differ(types: Sequence[tuple[str, Type]], span: Span) -> ProgramError:
    shown = " and ".join(f"`{name} : {show(type_)}`" for name, type_ in types)
    remedy = "only terms of one type can be the same"
    return ProgramError("type-mismatch", f"the types of {shown} differ", span, remedy)


def not_one_term(source: Source) -> ProgramError:
    remedy = "name a definition, or write an expression"
    return ProgramError("syntax", "expected one term", Span(source, 0, 0), remedy)


def no_program(source: Source, declares: bool) -> ProgramError:
    remedy = "write an expression such as `H |0>`, or `def main = …`"
    why = "has only comments" if source.as_seen().text.strip() else "is empty"
    message = "there is no program here"
    message += "" if declares else f": the text {why}"
    return ProgramError("no-entry", message, Span(source, 0, 0), remedy)


def no_definition(name: str, own: Sequence[str], source: Source) -> ProgramError:
    remedy = f"add `def {name} = …`, or pick one with `--entry {next(reversed(own), 'NAME')}`"
    close = did_you_mean(name, own) if name != "main" else None
    message = f"there is no definition `{name}`"
    return ProgramError("no-entry", message, Span(source, 0, 0), close or remedy)


def unknown_calculus(header: str, known: Sequence[str], span: Span) -> ProgramError:
    remedy = did_you_mean(header, known) or f"the calculi are {', '.join(known)}"
    return ProgramError("unknown-calculus", f"there is no calculus `{header}`", span, remedy)


def too_many_numbers_in_type(span: Span) -> ProgramError:
    remedy = "write `(m, n)` for m measured qubits out of n"
    return ProgramError("syntax", "a type has at most two numbers", span, remedy)


def misplaced_keyword(span: Span) -> ProgramError:
    message = "`dtype=` and `dims=` stand only after the entries of a vector or a matrix"
    return ProgramError("syntax", message, span, "remove them")


def too_wide_to_write(width: int, span: Span | None) -> ProgramError:
    message = f"only states of up to {limits.WRITTEN_QUBITS} qubits are written out, not {width}"
    return ProgramError("too-large", message, span, "`lrho eval` takes wider states")


def not_rewritten(form: str, span: Span) -> ProgramError:
    message = f"traces and derivations follow the papers, which have no rule for {form}"
    remedy = "`lrho eval` gives this program's meaning, and `lrho check` its type"
    return ProgramError("not-in-calculus", message, span, remedy)


def too_many_rounds(span: Span) -> ProgramError:
    message = "a loop here takes too many rounds for its outcomes to be listed"
    return ProgramError("too-large", message, span, "plain `lrho eval` gives the limit")


def no_circuit(name: str, type_: Type, argument: Type, example: str, span: Span) -> ProgramError:
    what = "the result of a measurement" if isinstance(argument, Measured) else "a function"
    return ProgramError(
        "no-circuit",
        f"`{name}` has the type `{show(type_)}`, and a circuit cannot take {what} as its input",
        span,
        f"apply it to {what} of type `{show(argument)}`, as in `{example}`",
    )


def needs_input(
    name: str, signature: Signature, verb: str, example: str, span: Span
) -> ProgramError:
    message = f"`{name}` is a function, of type `{signature}`, and has no input to {verb} on"
    remedy = f"apply it to {count(len(signature.arguments), 'state')}, as in `{example}`"
    return ProgramError("needs-input", message, span, remedy)
