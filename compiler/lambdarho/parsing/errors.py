"""Refusals of a text that was pasted from elsewhere."""

from lambdarho.base.diagnostics import Malformed, ProgramError
from lambdarho.base.source import Span


def raised_point(span: Span, code: str) -> ProgramError:
    remedy = f"write it with a point: `{span.typed.replace('·', '.')}`"
    return ProgramError(code, f"`{span.typed}` may be a decimal or a product", span, remedy)


def other_kind_of_file(span: Span, kind: str, remedy: str) -> ProgramError:
    return ProgramError("syntax", f"this is {kind}, and not a program for lrho", span, remedy)


def latex_lambda(span: Span) -> ProgramError:
    message = "`\\lambda` is LaTeX, which is not read here"
    return ProgramError("syntax", message, span, "write `\\x. t` or `λx. t`")


def latex_command(error: Malformed, command: Span, example: str) -> ProgramError:
    message = f"`{command.text}` is LaTeX, which is not read here"
    remedy = f"write it as in `{example}`, or paste the typeset signs"
    return error.amended(message=message, span=command, remedy=remedy, notes=(), kind=Malformed)


def other_notation(error: Malformed, span: Span, system: str) -> ProgramError:
    message = f"this is a matrix in the notation of {system}, which is not read here"
    remedy = "write each row in brackets, as in `[[0, 1], [1, 0]]`"
    return error.amended(message=message, span=span, remedy=remedy, notes=(), kind=Malformed)


def maybe_decimal_comma(error: ProgramError, remedy: str) -> ProgramError:
    if not (error.span and error.span.text == ","):
        remedy = f"{remedy}; if not, {error.remedy}"
    message = f"{error.message}, which may be due to a decimal comma"
    # The text is then wrong and not just unfinished, so the prompt does not wait for more of it.
    kind = Malformed if isinstance(error, Malformed) else None
    return error.amended(message=message, remedy=remedy, kind=kind)
