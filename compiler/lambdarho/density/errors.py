"""Refusals to work out a state."""

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.base.source import Span


def state_too_large(qubits: int, limit: str, span: Span) -> ProgramError:
    message = f"the exact state of these {qubits} qubits is too large to hold"
    remedy = "`lrho compile` never computes the state, and `lrho run` can sample wider ones"
    return limits.exceeded(limit, message, span, remedy)


def channel_too_large(inputs: int, outputs: int, outcomes: int, span: Span) -> ProgramError:
    what = f"a result of {count(outputs, 'qubit')}"
    if inputs:
        what = f"a function with {count(inputs, 'qubit')} of input and {outputs} of output"
    if outcomes > 1:
        what += f", for each of {outcomes:,} outcomes or more,"
    remedy = "let it keep fewer qubits or outcomes"
    return limits.exceeded("memory", f"the matrix of {what} is too large to hold", span, remedy)


def no_value(span: Span) -> ProgramError:
    message = "for an outcome that can occur, this is not a finite real number"
    return ProgramError("wrong-number", message, span, "keep that outcome away from it with `if`")


def too_many_outcomes(span: Span) -> ProgramError:
    message = f"the set of outcomes has more than {limits.current().outcomes:,} members here"
    return limits.exceeded("outcomes", message, span, "plain `lrho eval` gives their mixture")
