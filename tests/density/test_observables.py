"""Means of observables, on each form of a state, against Qiskit."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import (
    Pauli,
    SparsePauliOp,
    StabilizerState,
    Statevector,
    random_clifford,
)

import lambdarho
from lambdarho.density import stabilizers
from lambdarho.results.observables import terms_of
from tests.density.test_fusion import random_steps
from tests.density.test_plain import noisy, program


def random_sum(seed, width):
    draw = random.Random(seed)
    return [("".join(draw.choices("IIXYZ", k=width)), draw.uniform(-2, 2)) for _ in range(12)]


def written(terms):
    return " + ".join(f"{weight!r} {letters}" for letters, weight in terms)


@pytest.mark.parametrize(("width", "count"), [(4, 4), (4, 30), (7, 12), (7, 60)])
def test_a_noisy_state(width, count):
    (text, state), terms = noisy(count, width, count), random_sum(count, width)
    found, expected = (
        program(text).evaluate(),
        state.expectation_value(SparsePauliOp.from_list(terms)),
    )
    assert found.expect(written(terms)) == pytest.approx(expected, abs=1e-12)
    theirs = SparsePauliOp.from_list([(letters[::-1], weight) for letters, weight in terms])
    assert found.expect(theirs) == pytest.approx(expected, abs=1e-12)


def test_a_vector_too_wide_for_a_matrix():
    (steps, circuit), terms = random_steps(1, 14, 90), random_sum(1, 14)
    terms += [("I" * k + letter + "I" * (13 - k), k) for k in range(14) for letter in "XYZ"]
    found = program(" |> ".join(["|0>^14", *steps])).evaluate()
    assert found.density is None
    expected = Statevector(circuit).expectation_value(SparsePauliOp.from_list(terms))
    assert found.expect(written(terms)) == pytest.approx(expected, abs=1e-10)


def test_qubit_k_of_qiskit_is_qubit_k():
    circuit = QuantumCircuit(3)
    circuit.ry(1, 0)
    circuit.cx(0, 1)
    circuit.rx(0.4, 2)
    observable = SparsePauliOp(["IXX", "YII", "IIZ"], [1, 2, 3])
    found = lambdarho.parse("G |000>", bind={"G": circuit}).evaluate().expect(observable)
    assert found == pytest.approx(Statevector(circuit).expectation_value(observable))


def test_many_groups():
    found = program("|0>^300 |> for k in 0..300 { Ry(k / 100)[k] }").evaluate()
    expected = np.cos(0.07) * np.sin(2.99) / 2 - 3 + np.sin(0.02) * np.cos(0.01)
    assert found.expect("1/2 * ZX[7, 299] − 3 + X[2] Z[1]") == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_generators(seed):
    clifford = random_clifford(3, seed=seed)
    generators = clifford.to_labels(mode="S")
    for digits in np.ndindex(4, 4, 4):
        label = "".join("IXYZ"[digit] for digit in digits)
        expected = StabilizerState(clifford).expectation_value(Pauli(label))
        assert stabilizers.mean(generators, terms_of(label, 3)) == expected


def test_a_state_that_is_known_by_its_stabilisers():
    found = program("ghz(60) |> S[1] |> X[2]").evaluate()
    assert found.state is None
    assert found.expect(f"XY{'X' * 58} + 2 ZZ[0, 2] + 4 ZZ[0, 59] + 8 Z[5] + 16 {'X' * 60}") == 3
    assert program("ghz(60) |> discard[0]").evaluate().expect(f"{'X' * 59} + 2 ZZ[3, 4]") == 2


@pytest.mark.parametrize(
    ("text", "code", "at"),
    [
        ("", "syntax", 0),
        ("ZZ +", "syntax", 4),
        ("ZQ", "syntax", 1),
        ("zz", "syntax", 0),
        ("ZZ 2", "syntax", 3),
        ("2 *", "syntax", 3),
        ("1i ZZ", "syntax", 1),
        ("Z[-1]", "syntax", 1),
        ("XX + Z", "width-mismatch", 5),
        ("Z[2]", "width-mismatch", 0),
        ("Z[0] X[0]", "positions", 5),
        ("ZZ[1]", "positions", 0),
        ("1/0 ZZ", "wrong-number", 0),
        ("1e308 ZZ + 1e308 ZZ", "wrong-number", 11),
    ],
)
def test_a_bad_observable(text, code, at):
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.parse("|01>").evaluate().expect(text)
    assert (caught.value.code, caught.value.span.start) == (code, at)
    assert "<observable>" in str(caught.value)


def test_what_has_no_mean():
    found = lambdarho.parse("|01>").evaluate()
    with pytest.raises(ValueError, match="real coefficients"):
        found.expect(SparsePauliOp(["ZZ"], [1j]))
    with pytest.raises(lambdarho.ProgramError, match="on 1 qubit, and the state has 2"):
        found.expect(SparsePauliOp(["Z"]))
    with pytest.raises(TypeError, match="not ndarray"):
        found.expect(np.eye(4))
    with pytest.raises(lambdarho.ProgramError, match="needs a state"):
        lambdarho.parse("H").evaluate().expect("Z")


def test_the_command(lrho):
    command = ("eval", "-e", "|1> & Ry(1) |0>", "--expect")
    assert lrho(*command, "-ZI + 2 XI").out == "expectation: 1\n"
    assert lrho(*command, "ZX", "--json").json["expectation"] == pytest.approx(-np.sin(1))
    assert lrho(*command, "ZI", "--outcomes").out.endswith("\nexpectation: -1\n")
    assert lrho(*command, "Z", "--json").json["errors"][0]["code"] == "width-mismatch"
    half = lrho("eval", "-e", "|+> |> repeat π^1 until 1", "--expect", "Z").out
    assert half == "termination: 0.5\nexpectation: -0.5\n"
