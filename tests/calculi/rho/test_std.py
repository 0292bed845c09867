"""The standard library, against Qiskit's circuit library and Aer's noise channels."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import MCXGate, QFTGate, ZGate, grover_operator
from qiskit.quantum_info import Choi, DensityMatrix, Operator, Statevector
from qiskit_aer import noise

import lambdarho
from tests.support import assert_close


def program(text):
    built = lambdarho.parse(f'import "std" def main = {text}')
    assert built.verify().ok
    return built.evaluate()


def ghz(n):
    return sum(Statevector.from_label(bit * n).data for bit in "01") / np.sqrt(2)


def w(n):
    return sum(Statevector.from_int(2**k, 2**n).data for k in range(n)) / np.sqrt(n)


@pytest.mark.parametrize(
    ("text", "vector"),
    [
        ("bell", ghz(2)),
        *((f"{state.__name__}({n})", state(n)) for state in (ghz, w) for n in (1, 2, 5)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_states(text, vector):
    assert_close(program(text).density, DensityMatrix(vector).data)


def diffuser(n):
    return Operator(grover_operator(QuantumCircuit(n)))


UNITARIES = {
    # Qiskit's qubit 0 is the least significant, so its controls are turned round to be ours.
    **{f"mcx({k})": Operator(MCXGate(k)).reverse_qargs() for k in (1, 2, 3)},
    "mcz(3)": Operator(ZGate().control(3, annotated=False)),
    **{f"qft({n})": Operator(QFTGate(n)) for n in (1, 2, 4)},
    "iqft(3)": Operator(QFTGate(3)).adjoint(),
    **{f"diffuser({n})": diffuser(n) for n in (1, 2, 3)},
}


@pytest.mark.parametrize("text", UNITARIES)
def test_gates_with_their_global_phase(text):
    matrix = UNITARIES[text].data
    (kraus,) = program(f"ctrl({text})").kraus
    assert_close(kraus.matrix[len(matrix) :, len(matrix) :], matrix)


CHANNELS = {
    "bit_flip": lambda p: noise.pauli_error([("X", p), ("I", 1 - p)]),
    "phase_flip": lambda p: noise.pauli_error([("Z", p), ("I", 1 - p)]),
    "depolarizing": lambda p: noise.depolarizing_error(p, 1),
    "amplitude_damping": noise.amplitude_damping_error,
}


@pytest.mark.parametrize("name", CHANNELS)
@pytest.mark.parametrize("p", [0, 0.3, 1])
def test_noise(name, p):
    assert_close(program(f"{name}({p})").choi, Choi(CHANNELS[name](p).to_quantumchannel()).data)


@pytest.mark.parametrize(
    "text", ["amplitude_damping_at(0.3, 1)", "amplitude_damping(0.3)[1]", "depolarizing(0.3)[1]"]
)
def test_noise_at_a_position(text):
    channel = CHANNELS[text.split("(")[0].removesuffix("_at")](0.3).to_quantumchannel()
    expected = DensityMatrix(w(2)).evolve(channel, [0])
    assert_close(program(f"{text} w(2)").density, expected.data)


def test_teleportation_is_the_identity():
    assert_close(program("teleport").choi, Choi(Operator(np.eye(2))).data)


@pytest.mark.parametrize("text", ["teleport |1>", "amplitude_damping_at(0.3, 1) |01>"])
def test_it_can_be_traced(lrho, text):
    assert lrho("trace", "-e", f'import "std" def main = {text}').status == 0


def test_its_names_can_be_shadowed_without_changing_it():
    text = 'import "std" def bell = |1> def X = I def main = teleport bell'
    assert lambdarho.parse(text).evaluate().probabilities == pytest.approx({"1": 1})
