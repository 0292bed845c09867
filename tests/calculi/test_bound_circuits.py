"""Qiskit circuits in `bind=`, against `quantum_info` and the interpreter of the tests."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit import quantum_info as qi
from qiskit.circuit import Gate, Parameter, library
from qiskit.circuit.random import random_circuit as random_qiskit

import lambdarho
from lambdarho_targets.qiskit_circuit import to_qiskit
from tests.calculi.qasm.test_generated import assert_means
from tests.circuits import interpret, random_circuit

RANDOM = qi.random_unitary(4, seed=5)
KET = qi.random_statevector(8, seed=6).data


def holding(operation):
    circuit = QuantumCircuit(operation.num_qubits, global_phase=0.3)
    circuit.append(operation, np.roll(range(operation.num_qubits), 1).tolist())
    return circuit


def assert_is_operator(circuit):
    """Under a control, which shows the phase, and among measurements, which takes another path."""
    values = {"G": circuit, "M": qi.Operator(circuit)}
    both = "def m = M def main = G"
    assert lambdarho.parse(both, bind=values).equiv("ctrl(G)", "ctrl(M)", method="aer").equivalent
    if circuit.num_qubits <= 3:
        dynamic = circuit.copy()
        dynamic.reset(0)
        program = lambdarho.parse(both, bind=values | {"G": dynamic})
        assert program.equiv("G", "M >> reset[0]").equivalent


@pytest.mark.parametrize("seed", range(10))
def test_random_unitary_circuits_keep_their_operator(seed):
    circuit = random_qiskit(3 + seed % 2, 4, seed=seed)
    circuit.global_phase = seed / 3
    assert_is_operator(circuit)


OPERATIONS = {
    "unitary": lambda: library.UnitaryGate(RANDOM),
    "controlled unitary": lambda: library.UnitaryGate(RANDOM).control(1, annotated=False),
    "open controls": lambda: library.RYGate(1).control(2, ctrl_state=1, annotated=False),
    "cu": lambda: library.CUGate(1, 2, 3, 0.5, ctrl_state=0),
    "controlled cu": lambda: library.CUGate(1, 2, 3, 0.5).control(1, annotated=False),
    "controlled phase": lambda: library.GlobalPhaseGate(1).control(2, annotated=False),
    "annotated": lambda: library.SXGate().power(-3, annotated=True).control(2, ctrl_state=2),
    "root": lambda: library.iSwapGate().power(0.5, annotated=True).inverse(annotated=True),
    "own gate": lambda: holding(library.ECRGate()).to_gate().control(1, annotated=False),
    "clifford": lambda: qi.random_clifford(3, seed=1),
    "permutation": lambda: library.PermutationGate([2, 0, 3, 1]),
    "qft": lambda: library.QFTGate(3),
    "pauli": lambda: library.PauliGate("XYZ"),
    "diagonal": lambda: library.DiagonalGate(np.exp(1j * np.arange(8) ** 2).tolist()),
    "evolution": lambda: library.PauliEvolutionGate(qi.SparsePauliOp(["XY", "ZI"]), 0.7),
    "multiplexor": lambda: library.UCGate([qi.random_unitary(2, seed=k).data for k in range(4)]),
    "preparation": lambda: library.StatePreparation(KET),
    "unpreparation": lambda: library.StatePreparation(KET).inverse(),
    "label": lambda: library.StatePreparation("+r"),
    "isometry": lambda: library.Isometry(RANDOM.data[:, :2], 0, 0),
    "many targets": lambda: library.MCMTGate(library.HGate(), 1, 2),
}


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("name", OPERATIONS)
def test_each_kind_of_operation_keeps_its_operator(name):
    assert_is_operator(holding(OPERATIONS[name]()))


@pytest.mark.parametrize("seed", range(12))
def test_a_structured_state_with_noise_is_prepared_as_given(seed):
    rng = np.random.default_rng(seed)
    ket = rng.integers(-1, 2, 16) + np.eye(16)[0] * 2 + 1e-8 * rng.normal(size=16)
    ket /= np.linalg.norm(ket)
    circuit = QuantumCircuit(4)
    (circuit.initialize if seed % 2 else circuit.prepare_state)(ket)
    density = lambdarho.parse("G |0000>", bind={"G": circuit}).evaluate().density
    assert np.abs(density - qi.DensityMatrix(ket).reverse_qargs().data).max() < 1e-11


@pytest.mark.parametrize("seed", range(100, 120))
def test_random_dynamic_circuits(seed):
    circuit = random_circuit(seed, loops=seed % 2 == 0, size=4, wires=2, bits=3)
    circuit = replace(circuit, inputs=(0, 1), outputs=(0, 1), outcome=(0, 1, 2))
    assert_means(lambdarho.parse("G", bind={"G": to_qiskit(circuit)}), interpret(circuit))


def test_a_switch_and_a_for_loop():
    circuit = QuantumCircuit(3, 2)
    circuit.measure([0, 1], [0, 1])
    with circuit.switch(circuit.cregs[0]) as case:
        with case(1, 3):
            circuit.x(2)
        with case(case.DEFAULT), circuit.for_loop(range(3)) as k:
            circuit.ry(k, 2)
    program = lambdarho.parse("G |100>", bind={"G": circuit})
    assert program.type == "(2, 3)"
    same = "\\x:3. let (b, y) = π^2 x in (b, (if b[0] then X[2] else Ry(3)[2]) y)"
    assert pickle.loads(pickle.dumps(program)).equiv("G", same).equivalent


@pytest.mark.parametrize("width", [6, 100])
def test_a_ladder_stays_a_ladder(width):
    circuit = QuantumCircuit(width, width)
    for k in range(width - 1):
        circuit.cx(k, k + 1)
    stats = lambdarho.parse("G", bind={"G": circuit}).compile().stats
    assert stats.gates == stats.two_qubit_gates == width - 1
    circuit.measure(range(width), range(width))
    program = lambdarho.parse(f"G (H |0>^{width})", bind={"G": circuit})
    assert set(program.run(50, seed=1).outcomes) == {"0" * width, "1" * width}
    assert program.verify().ok


def test_what_cannot_be_read_is_refused():
    unbound, leaving = QuantumCircuit(1, 1), QuantumCircuit(1, 1)
    unbound.measure(0, 0)
    unbound.rx(Parameter("a"), 0)
    with leaving.while_loop((0, False)):
        leaving.break_loop()
    for value, words in [
        (unbound, "parameter with no value"),
        (leaving, "`break_loop`"),
        (Gate("opaque", 1, []), "`opaque`"),
        (library.RXGate(float("nan")), "not finite"),
        (library.UnitaryGate(np.ones((2, 2)), check_input=False), "not unitary"),
        (library.PauliEvolutionGate(qi.SparsePauliOp(["X" * 30, "Z" + "I" * 29])), "limit matrix"),
    ]:
        with pytest.raises(lambdarho.ProgramError, match=words):
            lambdarho.parse("G", bind={"G": value})
