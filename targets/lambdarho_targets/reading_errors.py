"""Why a Qiskit circuit cannot be read."""

from lambdarho_targets.errors import TargetError


class MatrixTooWide(TargetError):
    def __init__(self, name: str, qubits: int) -> None:
        message = f"`{name}` is a matrix on {qubits} qubits"
        super().__init__("too-large", message, "write it as smaller gates")
        self.qubits = qubits


def unsupported(what: str) -> TargetError:
    remedy = "use gates, `measure`, `reset`, and `if`, `switch`, `for` and `while` on clbits"
    return TargetError("wrong-kind", f"it has {what}", remedy)


def unbound_parameter() -> TargetError:
    remedy = "give it one with `assign_parameters`"
    return TargetError("wrong-kind", "it has a parameter with no value", remedy)


def too_many_gates(most: int) -> TargetError:
    return TargetError("too-large", f"it has more than {most:,} gates", "make it smaller")
