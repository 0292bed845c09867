"""Why a result cannot be had in the form that was asked for."""

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.limits import exceeded


def beyond_qasm2(problem: str) -> ProgramError:
    message = f"OpenQASM 2 cannot hold this circuit: {problem}"
    return ProgramError("profile", message, None, 'compile with `profile="flat"`')


def diagram_too_large(cells: int) -> ProgramError:
    message = f"a diagram of this circuit would have {cells:,} cells"
    return exceeded("drawing", message, None, "draw a smaller instance")


def density_too_large(qubits: int) -> ProgramError:
    message = f"the density matrix of these {qubits} qubits is too large to hold"
    return exceeded("memory", message, None, "read `parts` or `probabilities`, which are smaller")
