"""The fidelity and trace distance that `equiv` gives, against Qiskit."""

import numpy as np
import pytest
from qiskit.circuit.library import CXGate, RYGate
from qiskit.quantum_info import (
    Choi,
    DensityMatrix,
    Operator,
    SuperOp,
    process_fidelity,
    state_fidelity,
)

import lambdarho
from lambdarho.verification import dense
from lambdarho.verification.meanings import Computed
from tests.density.test_plain import STEPS, noisy


def compared(left, right, **options):
    return lambdarho.parse('import "std"').equiv(left, right, **options)


def half_norm(matrix):
    return np.linalg.norm(matrix, "nuc") / 2


@pytest.mark.parametrize(("width", "count"), [(4, 5), (4, 40), (6, 40)])
def test_two_states(width, count):
    (left, rho), (right, sigma) = noisy(1, width, count), noisy(2, width, count)
    found = compared(left, right)
    # Qiskit takes square roots of rounding errors.
    assert found.fidelity == pytest.approx(state_fidelity(rho, sigma), abs=1e-6)
    assert found.trace_distance == pytest.approx(half_norm(rho.data - sigma.data))


def test_a_noisy_gate_against_its_ideal():
    ideal = Operator(CXGate()).compose(RYGate(1), [1])
    real = SuperOp(ideal).compose(STEPS["amplitude_damping(0.36)"], [0])
    found = compared("CNOT >> Ry(1)[1]", "CNOT >> Ry(1)[1] >> amplitude_damping(0.36)")
    assert found.fidelity == pytest.approx(process_fidelity(real, ideal))
    assert found.trace_distance == pytest.approx(half_norm(Choi(real).data - Choi(ideal).data) / 4)


def test_outcomes_are_told_apart():
    found = compared("π^1 |+0>", "π^1 (|0> & Ry(1) |0>)")
    zero, turned = np.diag([1, 0]), np.outer(*[[np.cos(0.5), np.sin(0.5)]] * 2)
    assert found.fidelity == pytest.approx(np.cos(0.5) ** 2 / 2)
    assert found.trace_distance == pytest.approx(half_norm(zero / 2 - turned) + 1 / 4)


def test_the_ends_of_the_scale():
    same, apart = compared("teleport", "I"), compared("|01>", "|11>")
    assert (same.fidelity, same.trace_distance) == pytest.approx((1, 0), abs=1e-12)
    assert (apart.fidelity, apart.trace_distance) == pytest.approx((0, 1), abs=1e-12)
    proved = compared("H", "X", method="symbolic")
    assert (proved.fidelity, proved.trace_distance) == (None, None)


def test_states_of_low_rank_from_the_command(lrho):
    left, right = "Ry(1)[3] |0>^9", "bit_flip(0.2)[3] (T[3] (H[3] |0>^9))"
    found = lrho("equiv", "-e", 'import "std"', left, right, "--json").json
    rho = DensityMatrix.from_label("0").evolve(RYGate(1))
    sigma = DensityMatrix.from_label("+").evolve(STEPS["T"])
    sigma = 0.8 * sigma + 0.2 * sigma.evolve(Operator.from_label("X"))
    assert found["fidelity"] == pytest.approx(state_fidelity(rho, sigma))
    assert found["trace_distance"] == pytest.approx(half_norm(rho.data - sigma.data))


def test_mixed_qubits_do_not_hide_a_difference():
    rest = " & I/2" * 8
    found = compared(f"|0>{rest}", f"|1>{rest}", tolerance=0.1)
    assert (found.verdict, found.trace_distance) == ("different", pytest.approx(1))
    assert found.distance == pytest.approx(2**0.5 / 16)
    near = f"bit_flip(0.09) |0>{rest}", f"bit_flip(0.11) |0>{rest}"
    assert [compared(f"|0>{rest}", t, tolerance=0.1).equivalent for t in near] == [True, False]


def test_nor_do_they_in_a_circuit_whose_loop_may_run_out():
    zero, one = (np.kron(np.diag(own), np.eye(256) / 256) for own in ([1, 0], [0, 1]))
    signature = lambdarho.parse("|0>^9")._calculus.signature
    for ended, ok in [(zero, True), (one, False)]:
        circuit = Computed({0: 0.9 * ended, 1: 0.1 * one}, signature)
        circuit.flagged = True
        verdict = dense.compared(Computed({None: zero}, signature), circuit, 0.1)
        assert (verdict.ok, verdict.distance < 0.1) == (ok, True)
