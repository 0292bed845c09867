"""Refusals to work out a state."""

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span


def state_too_large(qubits: int, limit: str, span: Span) -> ProgramError:
    message = f"the exact state of these {qubits} qubits is too large to hold"
    remedy = "`lrho compile` never computes the state, and `lrho run` can sample wider ones"
    return limits.exceeded(limit, message, span, remedy)


def no_value(span: Span) -> ProgramError:
    message = "for an outcome that can occur, this is not a finite real number"
    return ProgramError("wrong-number", message, span, "keep that outcome away from it with `if`")


def too_many_outcomes(span: Span) -> ProgramError:
    message = f"the set of outcomes has more than {limits.current().outcomes:,} members here"
    return limits.exceeded("outcomes", message, span, "plain `lrho eval` gives their mixture")
