"""QPY, Qiskit's binary format. The circuit's metadata says where the result is."""

import io

from qiskit import qpy

from lambdarho_ir.circuit import Circuit
from lambdarho_targets.qiskit_circuit import to_qiskit


def to_qpy(circuit: Circuit, type_: str) -> bytes:
    built = to_qiskit(circuit)
    built.name = "main"
    keys = ("inputs", "outputs", "outcome", "readout", "exhausted")
    built.metadata = {"type": type_} | {key: list(getattr(circuit, key)) for key in keys}
    # Qiskit's newest version would shut out every older Qiskit.
    qpy.dump(built, stream := io.BytesIO(), version=qpy.QPY_COMPATIBILITY_VERSION)
    return stream.getvalue()
