"""Refusals to hold a state."""

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span


def state_too_large(qubits: int, limit: str, span: Span) -> ProgramError:
    message = f"the exact state of these {qubits} qubits is too large to hold"
    remedy = "`lrho compile` never computes the state, and `lrho run` can sample wider ones"
    return limits.exceeded(limit, message, span, remedy)
