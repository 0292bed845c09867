"""Reading each format back into a Qiskit circuit, so that what is checked is what was written."""

import io

from qiskit import QuantumCircuit, qasm2, qpy

from lambdarho_targets.formats.qir_reading import read_qir
from lambdarho_targets.qiskit_circuit import to_qiskit
from lambdarho_targets.reading import declared, read_qasm

# Kept apart from the writer's table, so that a wrong name there cannot cancel out here.
_BRAKET_GATES = """include "stdgates.inc";
gate si a { sdg a; }
gate ti a { tdg a; }
gate v a { sx a; }
gate cnot a, b { cx a, b; }
gate ccnot a, b, c { ccx a, b, c; }
gate phaseshift(angle0) a { p(angle0) a; }
gate cphaseshift(angle0) a, b { cp(angle0) a, b; }
"""
_LISTS = ("inputs", "outputs", "outcome", "exhausted")


def read_back(form: str, data: str | bytes) -> tuple[QuantumCircuit, dict[str, list[int] | None]]:
    """The circuit, and what the data says of its inputs, outputs, outcome and exhausted bit."""
    if isinstance(data, bytes):
        (circuit,) = qpy.load(io.BytesIO(data))
        return circuit, {key: circuit.metadata.get(key) for key in _LISTS}
    if form == "qir":
        circuit = to_qiskit(read_qir(data))
    elif form == "qasm2":
        circuit = qasm2.loads(data)
    elif form == "braket":
        version, _, rest = data.partition("\n")
        circuit = read_qasm(f"{version}\n{_BRAKET_GATES}{rest}")
    else:
        circuit = read_qasm(data)
    return circuit, {key: declared(data, key) for key in _LISTS}
