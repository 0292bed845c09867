"""Noisy groups, which eval holds as plain matrices, against Qiskit."""

import random

import numpy as np
import pytest
from qiskit.circuit.library import CXGate, MCXGate, RYGate, TGate
from qiskit.quantum_info import DensityMatrix, Kraus, Pauli, partial_trace

import lambdarho
from lambdarho.density import groups, plain
from tests.support import assert_close

DEPOLARIZING = Kraus([np.sqrt(0.85 if p == "I" else 0.05) * Pauli(p).to_matrix() for p in "IXYZ"])
STEPS = {
    "depolarizing(0.2)": DEPOLARIZING,
    "kraus([[1, 0], [0, 0.8]], [[0, 0.6i], [0, 0]])": Kraus(
        [np.diag([1, 0.8]), np.array([[0, 0.6j], [0, 0]])]
    ),
    "Ry(1)": RYGate(1),
    "T": TGate(),
    "CNOT": CXGate(),
    "mcx(3)": MCXGate(3),
}


@pytest.mark.parametrize("seed", range(6))
def test_noise_between_gates(seed, monkeypatch):
    calls, through = [], plain.through
    monkeypatch.setattr(plain, "through", lambda *given: calls.append(1) or through(*given))
    draw, text, expected = random.Random(seed), "|+>^6", DensityMatrix.from_label("+" * 6)
    for name in draw.choices(list(STEPS), k=90):
        places = draw.sample(range(6), STEPS[name].num_qubits)
        text += f" |> {name}{places}"
        expected = expected.evolve(STEPS[name], [5 - k for k in places])
    found = lambdarho.parse(f'import "std" def main = {text}').evaluate()
    assert calls
    assert_close(found.density, expected.data)
    assert {type(group) for group in found.state.groups} == {groups.Group}
    swapped = f'import "std" def main = let a & b = {text} in letcase _ = π^1 a in {{b, b}}'
    assert_close(lambdarho.parse(swapped).evaluate().density, partial_trace(expected, [5]).data)


def test_a_large_matrix_is_factored_to_its_rank():
    draw = np.random.default_rng(1)
    columns = (draw.normal(size=(1024, 5)) + 1j * draw.normal(size=(1024, 5))) / 100
    group = plain.through(groups.from_columns(range(10), columns), [np.eye(2)], [3]).factored()
    assert group.rank < 32
    assert_close(group.density(range(10)), columns @ columns.conj().T)
