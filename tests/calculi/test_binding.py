"""Values from Python in a program, against `qiskit.quantum_info`."""

import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit import quantum_info as qi
from qiskit.circuit import Parameter
from qiskit.circuit.library import CXGate, RXGate

import lambdarho
from tests.support import assert_close, density, matrix_text, projector, refusal

GATE = qi.random_unitary(4, seed=1)
KET = qi.random_statevector(8, seed=2)
MIXED = qi.random_density_matrix(8, rank=2, seed=3)
FLIP = np.array([[0, 1], [1, 0]])


def bound(text, **values):
    return lambdarho.parse(text, bind=values)


@pytest.mark.parametrize("state", [KET, MIXED], ids=["ket", "mixed"])
def test_qiskits_qubit_k_is_our_qubit_k(state):
    program = bound("U[2, 0] s", U=GATE, s=state)
    expected = qi.DensityMatrix(state).evolve(GATE, [2, 0])
    assert_close(program.evaluate().density, expected.reverse_qargs().data)
    first = bound("discard[1, 2] U[2, 0] s", U=GATE, s=state).evaluate().density
    assert_close(first, qi.partial_trace(expected, [1, 2]).data)
    assert program.verify().ok


def test_a_bound_operator_compiles_to_that_operator():
    compiled = bound("U", U=GATE).compile()
    assert compiled.inputs == compiled.outputs == [0, 1]
    assert qi.Operator(compiled.to_qiskit()).equiv(GATE)


def test_an_array_is_in_our_order_and_is_the_literal():
    program = bound("ctrl(U†) s", U=GATE.data, s=KET.data)
    controlled = np.block([[np.eye(4), np.zeros((4, 4))], [np.zeros((4, 4)), GATE.data.conj().T]])
    assert_close(program.evaluate().density, projector(*controlled @ KET.data))
    assert program.verify().ok
    assert program.equiv("U", matrix_text(GATE.data)).equivalent
    assert_close(bound("r", r=MIXED.data).evaluate().density, MIXED.data)


@pytest.mark.parametrize(
    ("value", "after"), [(qi.Pauli("XI"), "11"), (qi.SparsePauliOp("IX"), "00"), (CXGate(), "11")]
)
def test_other_qiskit_operators_are_not_taken_for_arrays(value, after):
    assert bound("G |10>", G=value).evaluate().probabilities == {after: pytest.approx(1)}


def test_numbers_and_lists():
    values = {"n": np.int64(2), "a": np.array(0.5), "p": Fraction(1, 4), "z": 1j, "k": [0.6, 0.8]}
    found = bound(
        "def f : n -o n = Ry(a) def main = f (k & (sqrt(p) |0> + z * sqrt(1-p) |1>))", **values
    )
    expected = density("Ry(0.5) ((0.6 |0> + 0.8 |1>) & (0.5 |0> + 1i * sqrt(0.75) |1>))")
    assert_close(found.evaluate().density, expected)


def test_the_data_is_copied_and_the_program_pickles():
    gate, ket = FLIP.astype(complex), np.array([1, 0j])
    program = bound("def f(k) = G[k] def main = f(0) s", G=gate, s=ket)
    gate[:], ket[:] = np.eye(2), [0.6, 0.8]
    for each in (program, pickle.loads(pickle.dumps(program))):
        assert each.evaluate().probabilities == {"1": 1}


def test_a_binding_replaces_a_definition_and_keeps_its_signature(tmp_path):
    (tmp_path / "a.lrho").write_text("def G : 1 -o 1 = I def flipped = G |0>")
    (tmp_path / "b.lrho").write_text('import "a.lrho" def main = flipped')
    assert lambdarho.load(tmp_path / "b.lrho").evaluate().probabilities == {"0": 1}
    program = lambdarho.load(tmp_path / "b.lrho", bind={"G": FLIP})
    assert program.evaluate().probabilities == {"1": 1}
    assert refusal("def G : 1 -o 1 = I def main = G |00>", bind={"G": GATE}).line == 1
    assert refusal("def G(k) = I def main = |0>", bind={"G": FLIP}).code == "name-clash"
    assert refusal("def n = 1 def main = |0>", bind={"n": 2}, define={"n": 3}).code == "name-clash"


def test_a_binding_shadows_the_library_and_leaves_its_insides_alone():
    program = bound('import "std" def main = H (bell & ghz(2))', H=FLIP, bell=[1, 0])
    assert program.evaluate().probabilities == pytest.approx({"100": 0.5, "111": 0.5})


@pytest.mark.parametrize(
    ("value", "code", "words"),
    [
        ([[1, 1], [0, 1]], "invalid-matrix", "bound to `v`"),
        ([1, 1], "invalid-ket", "norm is 1.414"),
        ([0, 0], "invalid-ket", "norm is 0"),
        ([1, np.nan], "invalid-ket", "entry [1]"),
        ([[1, 0], [np.inf, 0]], "invalid-matrix", "entry [1, 0]"),
        (np.ones(3), "invalid-ket", "(3,)"),
        ([], "invalid-ket", "(0,)"),
        ([[1], [0]], "invalid-matrix", "ravel"),
        (np.ones((2, 2, 2)), "invalid-matrix", "(2, 2, 2)"),
        ([[1, 0], [0]], "wrong-kind", "regular"),
        (["1", "0"], "wrong-kind", "numbers"),
        ("|0>", "wrong-kind", "`str`"),
        (None, "wrong-kind", "`NoneType`"),
        (float("nan"), "number-too-large", "finite"),
        pytest.param(10**400, "number-too-large", "large", id="huge"),
        (qi.Statevector([1, 0, 0, 0], dims=[4]), "wrong-kind", "qubits"),
        (qi.Operator(np.ones((2, 4))), "wrong-kind", "qubits"),
        (qi.StabilizerState(QuantumCircuit(1)), "wrong-kind", "state"),
        (RXGate(Parameter("a")), "wrong-kind", "no operator"),
        (Parameter("a"), "wrong-kind", "`Parameter`"),
        (qi.Pauli("X" * 40), "too-large", "--limit matrix"),
        (np.broadcast_to(0.0, (2048, 2048)), "too-large", "--limit matrix"),
        (np.ones(8192), "too-large", "--limit amplitudes"),
    ],
)
def test_what_is_no_literal_is_refused(value, code, words):
    error = refusal("v", bind={"v": value})
    assert error.code == code
    assert words in str(error)


def test_a_nearly_valid_value_is_rounded_and_a_limit_can_be_raised():
    assert_close(bound("s", s=[1 + 5e-7, 0]).evaluate().density, projector(1, 0), 1e-15)
    wide = {"s": np.full(8192, 8192**-0.5)}
    assert lambdarho.parse("s", bind=wide, limits={"amplitudes": 8192}).type == "13"


@pytest.mark.parametrize("name", ["", "a b", "2a", "def", "a#b", "(a)", 3])
def test_what_is_no_name_is_refused(name):
    assert refusal("|0>", bind={name: 1}).code == "syntax"


@pytest.mark.parametrize(
    "text",
    [
        "calculus bang def a = 0 def main = U (Ry(a) new)",
        "calculus nonlinear sharing live def main = U (Ry(a) 0)",
    ],
)
def test_gates_and_numbers_in_the_other_calculi(text):
    gate = qi.random_unitary(2, seed=4)
    program = bound(text, U=gate, a=1.0)
    expected = abs(gate.data @ [np.cos(0.5), np.sin(0.5)]) ** 2
    assert_close(list(program.evaluate().probabilities.values()), expected)
    assert program.verify().ok


def test_the_other_calculi_refuse_states_and_clashes():
    assert refusal("calculus bang H s", bind={"s": [1, 0]}).code == "wrong-kind"
    assert (
        refusal("calculus bang def G = H def main = G new", bind={"G": FLIP}).code == "name-clash"
    )


def test_an_array_needs_no_qiskit():
    script = (
        "import sys, numpy, lambdarho\n"
        "lambdarho.parse('|0>').compile()\n"
        "assert 'lambdarho.calculi.python_values' not in sys.modules\n"
        "lambdarho.parse('G |0>', bind={'G': numpy.eye(2)}).compile()\n"
        "assert 'qiskit' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_numpy_scalars_are_numbers_and_a_class_is_no_gate():
    from qiskit.circuit.library import XGate

    program = lambdarho.parse("X[a] X[b] |01>", bind={"a": np.float32(1), "b": np.False_})
    assert program.evaluate().probabilities == {"10": 1}
    with pytest.raises(lambdarho.ProgramError, match="call it"):
        lambdarho.parse("G", bind={"G": XGate})
