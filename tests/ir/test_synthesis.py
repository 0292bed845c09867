"""The gate table and literal synthesis, against Qiskit's own linear algebra."""

import numpy as np
import pytest
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, Statevector, partial_trace, random_clifford
from scipy.linalg import expm
from scipy.stats import unitary_group

from lambdarho_ir import synthesis
from lambdarho_ir.circuit import Circuit, CircuitFault
from lambdarho_ir.gates import GATES, with_controls
from lambdarho_ir.synthesis import checking, states, unitaries
from lambdarho_ir.synthesis.recipe import gate, inverse, width_of
from lambdarho_targets.qiskit_circuit import to_qiskit
from tests.support import assert_close

ANGLES = (0.3, -1.1, 2.5)


def in_qiskit(recipe, width):
    """Reversed, so that Qiskit's matrices come out in our order of bits."""
    return to_qiskit(Circuit(width_of(recipe, width), 0, tuple(recipe))).reverse_bits()


def assert_same_up_to_phase(found, expected):
    assert_close(found * np.exp(-1j * np.angle(np.vdot(expected, found))), expected, 1e-10)


def assert_acts_as(recipe, matrix):
    """On a random vector, with spare wires that start and end in |0⟩."""
    circuit = in_qiskit(recipe, len(matrix).bit_length() - 1)
    vector = np.random.default_rng(0).normal(size=(len(matrix), 2)) @ [1, 1j]
    spares = np.eye(2**circuit.num_qubits // len(matrix), 1).ravel()
    found = Statevector(np.kron(vector, spares)).evolve(circuit).data
    assert_same_up_to_phase(found, np.kron(matrix @ vector, spares))


@pytest.mark.parametrize("name", GATES)
def test_the_table_has_qiskits_matrices_and_true_inverses(name):
    kind = GATES[name]
    angles = ANGLES[: kind.angles]
    theirs = get_standard_gate_name_mapping()[name].base_class(*angles)
    assert_close(kind.matrix(*angles), Operator(theirs).reverse_qargs().data, 1e-15)
    recipe = synthesis.control_gate(name, angles, 0, False)
    assert_acts_as([*recipe, *inverse(recipe)], np.eye(2**kind.qubits))


@pytest.mark.parametrize("name", GATES)
@pytest.mark.parametrize("controls", [1, 2, 4, 6])
@pytest.mark.parametrize("adjoint", [False, True])
def test_controlled_gates_keep_their_phase(name, controls, adjoint):
    angles = ANGLES[: GATES[name].angles]
    matrix = GATES[name].matrix(*angles)
    expected = with_controls(matrix.conj().T if adjoint else matrix, controls)
    assert_acts_as(synthesis.control_gate(name, angles, controls, adjoint), expected)


@pytest.mark.parametrize(("width", "controls"), [(1, 0), (2, 0), (4, 0), (1, 3), (2, 1), (2, 5)])
@pytest.mark.parametrize("seed", range(3))
def test_unitary_matrices(width, controls, seed):
    matrix = unitary_group.rvs(2**width, random_state=seed)
    assert_acts_as(synthesis.control_matrix(matrix, controls), with_controls(matrix, controls))


@pytest.mark.parametrize("noise", [0, 1e-12, 1e-8, 1e-5])
@pytest.mark.parametrize("seed", range(6))
def test_unitaries_near_a_clifford_gate(noise, seed):
    clifford = random_clifford(2 + seed % 2, seed).to_matrix()
    direction = np.random.default_rng(seed).normal(size=clifford.shape)
    matrix = clifford @ expm(1j * noise * (direction + direction.T))
    assert_acts_as(synthesis.control_matrix(matrix, 0), matrix)


@pytest.mark.parametrize("seed", range(40))
def test_kets_of_any_sparsity_with_noise_on_top(seed):
    rng = np.random.default_rng(seed)
    width = int(rng.integers(1, 8))
    indices = rng.choice(2**width, rng.integers(1, min(2**width, 40) + 1), replace=False)
    vector = np.zeros(2**width, dtype=complex)
    vector[indices] = rng.choice([1, -1, 1j, 0.3 + 0.2j, 1e-8], len(indices))
    vector /= np.linalg.norm(vector)
    recipe = synthesis.prepare_pure(width, {int(k): complex(vector[k]) for k in indices})
    found = Statevector(in_qiskit(recipe, width)).data.reshape(2**width, -1)
    assert_same_up_to_phase(found[:, 0], vector)


@pytest.mark.parametrize(("width", "rank"), [(1, 2), (2, 1), (2, 3), (3, 2), (3, 5), (4, 16)])
def test_a_mixed_state_takes_the_logarithm_of_its_rank_in_spare_wires(width, rank):
    root = np.random.default_rng(rank).normal(size=(2**width, rank, 2)) @ [1, 1j]
    density = root @ root.conj().T / np.linalg.norm(root) ** 2
    circuit = in_qiskit(synthesis.prepare_mixed(density), width)
    spares = range(circuit.num_qubits - width)
    assert len(spares) == np.ceil(np.log2(rank))
    assert_close(partial_trace(Statevector(circuit), spares).data, density, 1e-10)


def test_the_sparse_check_can_fail():
    ghz = {0: 0.5**0.5, 2**30 - 1: 0.5**0.5}
    recipe = synthesis.prepare_pure(30, ghz)
    assert len(recipe) == 30
    assert checking.pure_error(recipe[:-1], 30, ghz) > 0.1
    assert checking.pure_error([*recipe, gate("rz", 3, angle=1e-6)], 30, ghz) > 1e-7


def test_a_wrong_synthesis_never_gets_out(monkeypatch):
    monkeypatch.setattr(states, "_prepare", lambda *_: [gate("ry", 0, angle=1e-8)])
    monkeypatch.setattr(unitaries, "_shannon", lambda *_: [])
    with pytest.raises(CircuitFault):
        synthesis.prepare_pure(1, {0: 1})
    with pytest.raises(CircuitFault):
        synthesis.prepare_mixed(np.diag([1, 0j]))
    with pytest.raises(CircuitFault):
        unitaries.synthesize_unitary(GATES["u"].matrix(1e-8, 1, 2))
