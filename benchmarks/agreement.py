"""Checking that we and the peers give the same answer."""

import re
import sys

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit_aer import AerSimulator

TOLERANCE = 1e-9
_SHOTS = 16


def require_agreement(title, ours, *theirs):
    """The largest distance between our answer and a peer's. The run ends if they differ."""
    distance = max(float(np.linalg.norm(ours - other)) for other in theirs)
    if not distance <= TOLERANCE:
        sys.exit(f"{title}: the answers differ, by {distance:.2g}")
    return distance


def state_of_qasm(text, outputs):
    return _state(qasm3.loads(text), outputs)


def state_of_qir(text, outputs):
    """Q# lays out each `if` as a conditional jump, the arm, and a plain jump."""
    qubits, bits = (
        int(re.search(rf'"required_num_{what}"="(\d+)"', text)[1]) for what in ("qubits", "results")
    )
    circuit, arm, last_read = QuantumCircuit(qubits, bits), None, None
    for line in text[text.index("define ") : text.index("\n}")].splitlines():
        places = [int(k or 0) for k in re.findall(r"inttoptr \(i64 (\d+)|null", line)]
        if "read_result" in line:
            (last_read,) = places
        elif "br i1" in line:
            arm = circuit.if_test((circuit.clbits[last_read], True))
            arm.__enter__()
        elif "br label" in line and arm:
            arm.__exit__(None, None, None)
            arm = None
        elif "mresetz" in line:
            circuit.measure(*places)
            circuit.reset(places[0])
        elif call := re.search(r"__quantum__qis__(\w+)__body", line):
            angles = map(float, re.findall(r"double ([^,]+),", line))
            getattr(circuit, call[1])(*angles, *places)
    return _state(circuit, outputs)


def _state(circuit, outputs):
    """An average over shots, which is exact here: every branch of a right circuit agrees."""
    circuit.save_density_matrix(outputs)
    simulator = AerSimulator(method="statevector", seed_simulator=1)
    return np.asarray(simulator.run(circuit, shots=_SHOTS).result().data()["density_matrix"])
