"""Refusals of compile-time arithmetic."""

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration.values import Number, show_number


def division_by_zero(span: Span) -> ProgramError:
    remedy = "divide by a number other than 0"
    return ProgramError("division-by-zero", "division by zero", span, remedy)


def number_too_large(span: Span) -> ProgramError:
    remedy = "keep numbers below 1e307"
    return ProgramError("number-too-large", "this number is too large", span, remedy)


def not_real(number: Number, span: Span) -> ProgramError:
    message = f"expected a real number, but this is {show_number(number)}"
    return ProgramError("wrong-number", message, span, "remove the imaginary part")


def not_whole(what: str, number: Number, span: Span) -> ProgramError:
    message = f"{what} is a whole number, but this is {show_number(number)}"
    return ProgramError("wrong-number", message, span, "round it with `floor(…)`")


def below_least(what: str, whole: int, least: int, span: Span) -> ProgramError:
    message = f"{what} is at least {least}, but this is {show_number(whole)}"
    return ProgramError("wrong-number", message, span, f"use a number from {least} up")


def above_most(what: str, whole: int, most: int, span: Span) -> ProgramError:
    message = f"{what} is at most {most:,}, but this is {show_number(whole)}"
    return limits.exceeded("width", message, span, "use a smaller number")


def bare_pi(span: Span) -> ProgramError:
    remedy = "say how many qubits to measure, as in `π^1 t`, or scale with `π * t`"
    return ProgramError("syntax", "`π` needs a superscript here", span, remedy)


def numbers_side_by_side(span: Span) -> ProgramError:
    remedy = "write `*` between them"
    return ProgramError("syntax", "two numbers stand side by side", span, remedy)
