"""Why a result cannot be had in the form that was asked for."""

from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.base.limits import exceeded
from lambdarho.base.source import Span


def beyond_qasm2(problem: str) -> ProgramError:
    message = f"OpenQASM 2 cannot hold this circuit: {problem}"
    return ProgramError("profile", message, None, 'compile with `profile="flat"`')


def diagram_too_large(cells: int) -> ProgramError:
    message = f"a diagram of this circuit would have {cells:,} cells"
    return exceeded("drawing", message, None, "draw a smaller instance")


def density_too_large(qubits: int) -> ProgramError:
    message = f"the density matrix of these {qubits} qubits is too large to hold"
    return exceeded("memory", message, None, "read `parts` or `probabilities`, which are smaller")


def unreadable_observable(span: Span) -> ProgramError:
    message = "an observable is a sum of real multiples of words in I, X, Y and Z"
    return ProgramError("syntax", message, span, "write it as in `ZZI + 0.5 XXI` or `ZZ[0, 7]`")


def observable_weight(span: Span) -> ProgramError:
    message = "the coefficients of an observable must stay finite"
    return ProgramError("wrong-number", message, span, "write a finite number here")


def observable_width(given: int, width: int, span: Span | None) -> ProgramError:
    message = f"this observable is on {count(given, 'qubit')}, and the state has {width:,}"
    remedy = "give each qubit a letter, or name positions from 0, as in `Z[0]`"
    return ProgramError("width-mismatch", message, span, remedy)


def observable_positions(span: Span) -> ProgramError:
    message = "each letter of a product needs a qubit of its own"
    return ProgramError("positions", message, span, "write it as in `XZ[0, 2]` or `X[0] Z[2]`")


def function_has_no_mean(type_: str | None) -> ProgramError:
    message = f"this is a function, of type `{type_}`, and an observable needs a state"
    return ProgramError("needs-input", message, None, "apply it to a state")


def no_state_to_observe() -> ProgramError:
    message = "an observable needs a state, and the program does not end in one state of qubits"
    return ProgramError("no-state", message, None, "plain `lrho eval` shows what is known")
