"""What the table says of each gate holds of its matrix, and what it leaves unsaid does not."""

import numpy as np
import pytest
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford
from scipy.linalg import block_diag

from lambdarho_ir.gates import CONTROLLED, GATES

pytestmark = pytest.mark.parametrize("kind", GATES.values(), ids=GATES)


def matrix_of(kind):
    return kind.matrix(*(0.3, 0.7, 1.9)[: kind.angles])


def test_diagonal(kind):
    matrix = matrix_of(kind)
    assert kind.diagonal == np.allclose(matrix, np.diag(matrix.diagonal()))


def test_symmetric(kind):
    matrix, exchanged = matrix_of(kind), np.ix_([0, 2, 1, 3], [0, 2, 1, 3])
    assert kind.symmetric == (kind.qubits == 2 and np.allclose(matrix, matrix[exchanged]))


def test_clifford(kind):
    try:
        Clifford.from_matrix(matrix_of(kind))
    except QiskitError:
        assert not kind.clifford
    else:
        assert kind.clifford


def test_controlled_forms(kind):
    for controls in range(3):
        idle = np.eye(2**kind.qubits * (2**controls - 1))
        wanted = block_diag(idle, matrix_of(kind))
        wide = [other for other in GATES.values() if other.qubits == kind.qubits + controls]
        found = [other.name for other in wide if np.allclose(matrix_of(other), wanted)]
        listed = CONTROLLED.get((kind.base or kind.name, kind.controls + controls))
        assert found == ([listed] if listed else [])


def test_a_label_stands_for_one_matrix_on_the_targets(kind):
    def on_targets(gate):
        size = 2 ** (gate.qubits - gate.controls)
        return matrix_of(gate)[-size:, -size:]

    assert kind.label
    for other in GATES.values():
        assert (other.label == kind.label) == np.array_equal(on_targets(other), on_targets(kind))
    if kind.label.endswith("†"):
        (plain,) = (other for other in GATES.values() if other.label == kind.label[:-1])
        assert np.allclose(matrix_of(kind), matrix_of(plain).conj().T)
