"""The refusals to draw a circuit."""

from lambdarho.base.diagnostics import ProgramError


def too_wide_to_draw(qubits: int, most: int) -> ProgramError:
    message = f"the circuit has {qubits:,} qubits, and a picture holds {most}"
    return ProgramError("too-large", message, None, "draw it as text, or draw a smaller case")
