"""Dilations against Qiskit's reading of the same Kraus operators."""

import numpy as np
import pytest
from qiskit import quantum_info
from scipy.stats import unitary_group

from lambdarho_ir.circuit import Circuit, CircuitFault
from lambdarho_ir.gates import GATES
from lambdarho_ir.synthesis import dilate, dilations
from lambdarho_ir.synthesis.recipe import width_of
from lambdarho_targets.qiskit_circuit import to_qiskit
from tests.support import assert_close

PAULIS = [np.eye(2), *(GATES[name].matrix() for name in "xyz")]
DAMPING = [np.diag([1, 0.8]), np.array([[0, 0.6], [0, 0]])]


def random_channel(count, size):
    return list(
        unitary_group.rvs(count * size, random_state=count)[:, :size].reshape(count, -1, size)
    )


@pytest.mark.parametrize(
    "operators",
    [
        DAMPING,
        [np.diag([1, 0]), np.diag([0, 1])],
        [np.diag([1, 0]), np.array([[0, 1], [0, 0]]), np.zeros((2, 2))],
        [np.diag([1, (1 - 1e-14) ** 0.5]), np.array([[0, 1e-7], [0, 0]])],
        [w**0.5 * pauli for w, pauli in zip([0.7, 0.1, 0.05, 0.15], PAULIS, strict=True)],
        [0.6 * PAULIS[0], 0.8j * PAULIS[2]],
        *(random_channel(*shape) for shape in [(1, 2), (2, 2), (3, 2), (5, 2), (1, 4), (3, 4)]),
    ],
)
def test_a_dilation_is_the_channel(operators):
    size, spares = len(operators[0]), (len(operators) - 1).bit_length()
    width, recipe = size.bit_length() - 1, dilate(operators)
    assert width_of(recipe, width) <= width + spares
    circuit = to_qiskit(Circuit(width + spares, 0, tuple(recipe))).reverse_bits()
    before = quantum_info.random_density_matrix(size, seed=1)
    zeros = quantum_info.DensityMatrix.from_int(0, 2**spares)
    after = (before.tensor(zeros) if spares else before).evolve(circuit)
    found = quantum_info.partial_trace(after, range(spares)) if spares else after
    assert_close(found.data, before.evolve(quantum_info.Kraus(operators)).data, 1e-11)


def test_a_random_flip_takes_one_controlled_gate():
    assert [step.name for step in dilate([0.8 * PAULIS[0], 0.6 * PAULIS[1]])][1:] == ["cx"]


def test_a_wrong_dilation_is_caught(monkeypatch):
    monkeypatch.setattr(dilations, "multiplex", lambda *_: [])
    with pytest.raises(CircuitFault):
        dilate(random_channel(4, 2))
