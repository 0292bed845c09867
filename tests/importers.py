"""Our output as Qiskit reads it, so that our printers and our reader cannot share a mistake."""

import io

from qiskit import qasm2, qasm3, qpy

from lambdarho_targets.formats.qir_reading import read_qir
from lambdarho_targets.qiskit_circuit import to_qiskit

BRAKET_GATES = """include "stdgates.inc";
gate si a { sdg a; }
gate ti a { tdg a; }
gate v a { sx a; }
gate cnot a, b { cx a, b; }
gate ccnot a, b, c { ccx a, b, c; }
gate phaseshift(angle0) a { p(angle0) a; }
gate cphaseshift(angle0) a, b { cp(angle0) a, b; }
"""


def imported(form, data):
    if form == "qpy":
        return qpy.load(io.BytesIO(data))[0]
    if form == "qir":
        return to_qiskit(read_qir(data))
    if form == "braket":
        version, _, rest = data.partition("\n")
        return qasm3.loads(f"{version}\n{BRAKET_GATES}{rest}")
    return (qasm2 if form == "qasm2" else qasm3).loads(data)
