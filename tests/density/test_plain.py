"""Noisy groups, which eval holds as plain matrices, against Qiskit."""

import pickle
import random

import numpy as np
import pytest
from qiskit.circuit.library import CCXGate, CXGate, MCXGate, RYGate, TGate
from qiskit.quantum_info import DensityMatrix, Kraus, Pauli, partial_trace, random_density_matrix

import lambdarho
from lambdarho.density import groups, paulis, plain, purity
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
    "CCX": CCXGate(),
    "amplitude_damping(0.36)": Kraus([np.diag([1, 0.8]), np.array([[0, 0.6], [0, 0]])]),
    "(0.7 CNOT + 0.3 (I & T))": Kraus(
        [0.7**0.5 * CXGate().to_matrix(), 0.3**0.5 * np.kron(TGate().to_matrix(), np.eye(2))]
    ),
}


def noisy(seed, width, count=70):
    """A term, and its state from Qiskit, with our qubit 0 as the leftmost of its labels."""
    draw, text = random.Random(seed), f"|+>^{width}"
    expected = DensityMatrix.from_label("+" * width)
    for name in draw.choices(list(STEPS), k=count):
        places = draw.sample(range(width), STEPS[name].num_qubits)
        text += f" |> {name}{places}"
        expected = expected.evolve(STEPS[name], [width - 1 - k for k in places])
    return text, expected


def program(text):
    return lambdarho.parse(f'import "std" def main = {text}')


@pytest.mark.parametrize(("seed", "width"), [(0, 5), (1, 6), (2, 6), (3, 7), (4, 7), (5, 8)])
def test_noise_between_gates(seed, width):
    text, expected = noisy(seed, width)
    found = program(text).evaluate()
    assert plain.Plain in {type(group) for group in found.state.groups}
    assert_close(found.density, expected.data)
    assert found.probabilities == pytest.approx(expected.probabilities_dict(), abs=1e-12)
    assert found.purity == pytest.approx(expected.purity().real)
    assert found.rank == (np.linalg.eigvalsh(expected.data) > 1e-12).sum()
    for part in found.parts:
        others = [width - 1 - k for k in range(width) if k not in part.qubits]
        assert_close(part.root @ part.root.conj().T, partial_trace(expected, others).data)
    assert_close(pickle.loads(pickle.dumps(program(text).evaluate())).density, expected.data)


@pytest.mark.parametrize(("seed", "width"), [(6, 5), (7, 7)])
def test_measuring_discarding_and_branching(seed, width):
    text, state = noisy(seed, width)
    top, zero, one = [width - 1], Kraus([np.diag([1, 0])]), Kraus([np.diag([0, 1])])
    sides = state.evolve(zero, top), state.evolve(one, top)
    expected = {
        f"{text} |> discard[1]": partial_trace(state, [width - 2]),
        f"{text} |> π^1": sides[0] + sides[1],
        f"letcase y = π^1 ({text}) in {{T[2] y, Ry(1)[1] y}}": (
            sides[0].evolve(TGate(), [width - 3]) + sides[1].evolve(RYGate(1), [width - 2])
        ),
        f"let a & b = {text} in b & a": DensityMatrix(
            state.data.reshape((2, 2 ** (width - 1)) * 2)
            .transpose(1, 0, 3, 2)
            .reshape(2**width, -1)
        ),
        f"let x = {text} in 1/4 (T x) + 3/4 (Ry(1)[1] x)": (
            0.25 * state.evolve(TGate(), top) + 0.75 * state.evolve(RYGate(1), [width - 2])
        ),
    }
    for term, wanted in expected.items():
        assert_close(program(term).evaluate().density, wanted.data)


def test_what_cannot_happen_is_not_listed():
    text = "(ghz(6) |> each(6, depolarizing(0.3))) & |0> |> CZ[0, 6] |> Ry(1)[6] |> Ry(-1)[6]"
    assert {bits[6] for bits in program(text).evaluate().probabilities} == {"0"}
    branch = f"let (b, x) = measure[6] ({text}) in Rx(1 / (1 - b)) x"
    assert program(branch).evaluate().termination == 1


@pytest.mark.parametrize("noise", ["depolarizing(0.2)", "amplitude_damping(0.36)"])
def test_a_sparse_state_has_its_rank_in_blocks(noise):
    text, expected = "Ry(1) |0>^8", DensityMatrix.from_label("0" * 8).evolve(RYGate(1), [7])
    for k in range(1, 8):
        text, expected = f"{text} |> CNOT[{k - 1}, {k}]", expected.evolve(CXGate(), [8 - k, 7 - k])
    text, expected = f"{text} |> T[3]", expected.evolve(TGate(), [4])
    for k in range(7):
        text, expected = f"{text} |> {noise}[{k}]", expected.evolve(STEPS[noise], [7 - k])
    found = program(text).evaluate()
    assert_close(found.density, expected.data)
    assert found.rank == (np.linalg.eigvalsh(expected.data) > 1e-12).sum()


def test_a_mixed_helper_qubit_is_folded_into_a_channel():
    helper, start = np.array([[0.75, 0.25j], [-0.25j, 0.25]]), np.array([0.6, 0.8j])
    text = "(0.6 |0> + 0.8i |1>) & [[0.75, 0.25i], [-0.25i, 0.25]] |> CNOT[1, 0] |> T |> CNOT"
    both = DensityMatrix(start).tensor(DensityMatrix(helper))
    both = both.evolve(CXGate(), [0, 1]).evolve(TGate(), [1]).evolve(CXGate(), [1, 0])
    assert_close(program(f"{text} |> discard[1]").evaluate().density, partial_trace(both, [0]).data)


def test_a_pass_leaves_alone_what_another_group_holds():
    columns = np.random.default_rng(1).normal(size=(32, 3)).astype(complex)
    first = plain.merged([groups.from_columns(range(5), columns)]).computed()
    later = first
    for qubits in [(0, 1, 2), (2, 3, 4), (0, 1, 4)]:
        later = plain.through(later, [CCXGate().to_matrix()], qubits)
    later.computed()
    assert_close(first.density(range(5)), columns @ columns.T)


def test_the_means_are_those_of_qiskit():
    state = random_density_matrix(8, seed=1)
    means = paulis.of_matrix((0, 1, 2), state.data)
    for digits in np.ndindex(4, 4, 4):
        label = "".join(paulis.LETTERS[digit] for digit in digits)
        assert means.values[digits] == pytest.approx(state.expectation_value(Pauli(label)))


def test_a_large_matrix_is_factored_to_its_rank():
    draw = np.random.default_rng(1)
    columns = (draw.normal(size=(1024, 5)) + 1j * draw.normal(size=(1024, 5))) / 100
    group = plain.merged([groups.from_columns(range(10), columns)])
    assert purity.of_group(group).rank == 5
    assert group.factored().rank < 32
    assert_close(group.factored().density(range(10)), columns @ columns.conj().T)
