"""What numpy and Qiskit print is read back, and what was rounded is mended with a warning."""

import json

import numpy as np
import pytest
from qiskit.quantum_info import (
    DensityMatrix,
    Kraus,
    Operator,
    Statevector,
    random_density_matrix,
    random_quantum_channel,
    random_statevector,
    random_unitary,
)

import lambdarho
from lambdarho.formatting import format_text

U = "[[0.6, 0.8005], [-0.8, 0.6]]"
EXACT_U = "[[0.6, 0.8], [-0.8, 0.6]]"
KET = "(0.866 |0> + 0.5 |1>)"
EXACT_KET = "(sqrt(3)/2 |0> + 1/2 |1>)"


def density(text):
    return lambdarho.parse(text).evaluate().density


def assert_near(found, expected, within):
    assert np.abs(found - expected).max() < within


@pytest.mark.parametrize("digits", [8, 5, 4])
@pytest.mark.parametrize("show", [str, repr])
@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_what_numpy_prints(qubits, show, digits):
    for seed in range(3):
        gate, ket = random_unitary(2**qubits, seed), random_statevector(2**qubits, seed)
        mixed = random_density_matrix(2**qubits, rank=2, seed=seed)
        for state in (ket, mixed):
            with np.printoptions(precision=digits):
                program = lambdarho.parse(f"{show(state.data)} |> {show(gate.data)}")
            expected = DensityMatrix(state).evolve(gate).data
            assert_near(program.evaluate().density, expected, 10 ** (1 - digits))
            assert digits != 8 or not program.warnings
            assert digits != 4 or program.warnings


@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_what_qiskit_prints_keeps_its_qubits(qubits):
    gate = random_unitary(2**qubits, 1)
    for state in (random_statevector(2**qubits, 2), random_density_matrix(2**qubits, seed=3)):
        expected = DensityMatrix(state).evolve(gate).reverse_qargs().data
        assert_near(density(f"{gate} {state}"), expected, 1e-7)


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("[[0., 1.], [1., 0.]] |0>", "|1>"),
        (".6 |0> + .8 |1>", "0.6 |0> + 0.8 |1>"),
        ("[[1, 0], [0, 0.+1.j]] |+>", "S |+>"),
        ("[[0.6 -0.8]\n [0.8 0.6]] |0>", "0.6 |0> + 0.8 |1>"),
        ("[[0 -1j] [1j 0]] |+>", "|->"),
        ("[[ 1.e+00 -0.e+00]\n [ 0.e+00 -1.e+00]] |+>", "|->"),
        ("[[0.5+0.j  0. -0.5j]\n [0. +0.5j 0.5+0.j ]]", "S |+>"),
        ("array([[0., 1.],\n  [1., 0.]], dtype=float32)[1] |00>", "|01>"),
        ("X [0. 1. 0. 0.]", "|11>"),
        ("[0, 1, 0, 0] & |0>", "|010>"),
        ("def array(M) = M * M  def main = array([[0, 1], [1, 0]]) |0>", "|0>"),
        ("X[2 -1] |00>", "|01>"),
        ("X[1.5 -0.5] |00>", "|01>"),
        ("(\\x:1.1/2 x + 1/2 X x) ((\\y.1 y) |0>)", "I/2"),
        ("|0000> |> for k in [0, 2..4] # a list\n { X[k] }", "|1011>"),
        ("|000> |> for k in [0, 2] { X[k] }", "|101>"),
        ("def i = 0  def main = CNOT[i.. 2] |10>", "|11>"),
        ("|000> |> for k in 0..2 { X[k] }", "|110>"),
    ],
)
def test_a_way_to_write_numbers(pasted, plain):
    assert_near(density(pasted), density(plain), 1e-12)
    assert_near(density(format_text(pasted)), density(plain), 1e-12)


@pytest.mark.parametrize(
    "form",
    [
        "{ket}",
        "{u} |0>",
        "{u}[1] |+0>",
        "{u} {u} {ket}",
        "({u} {u}) |0>",
        "(H {u}) |0>",
        "ctrl({u})[1, 0] |0+>",
        "inv({u}) |0>",
        "pow({u}, 3) |0>",
        "({u} & H) ({ket} & {ket})",
        "{ket}^3",
        "{ket} & I/2",
        "(1/4 {u} + 3/4 X) |0>",
        "(1/4 {u} + 3/4 X)[1] |00>",
        "(1/4 {u}[1] + 3/4 X[0]) |00>",
        "(\\x. 1/4 {u} x + 3/4 x) |0>",
        "1/4 {ket} + 3/4 H |0>",
        "1/4 {ket} & H |0> + 3/4 H |00>",
        "def g : 1 -o 1 = {u}  def main = (g & g) |01>",
        "def s : 1 = {ket}  def main = s^2",
        "let (b, y) = measure[0] |+> in (Rx(b) {u}) y",
        "({third} I + {third} X + {third} Z) |0>",
        "({third} I + {third} X + {third} Z)[1] |00>",
        "({third} I[0] + {third} X[1] + {third} X[0]) |00>",
        "def noise = {third} I + {third} X + {third} Z  def main = |0> |> noise",
        "(\\x. {third} x + {third} H x + {third} X x) |0>",
        "{third} |00><00| + {third} |01><01| + {third} |11><11|",
        "[[{half}, {half}], [{half}, -{half}]][1] |00>",
        "({half} (X + Z)) |0>",
        "kraus({half} I, {half} X)[1] |00>",
        "calculus bang  {u} new",
    ],
)
def test_a_rounded_literal_stands_wherever_the_exact_one_does(form):
    program = lambdarho.parse(form.format(u=U, ket=KET, third="0.333", half="0.707"))
    exact = lambdarho.parse(form.format(u=EXACT_U, ket=EXACT_KET, third="1/3", half="sqrt(1/2)"))
    found, expected = program.evaluate(), exact.evaluate()
    assert_near(found.density, expected.density, 2e-3)
    assert np.trace(found.density) == pytest.approx(1, abs=1e-12)
    assert {caution.code for caution in program.warnings} == {"rounded"}
    assert not exact.warnings


def test_a_rounded_channel():
    channel = Kraus(random_quantum_channel(4, rank=3, seed=1))
    with np.printoptions(precision=4):
        program = lambdarho.parse(f"kraus({', '.join(map(str, channel.data))}) |+0>")
    expected = DensityMatrix(Statevector.from_label("+0")).evolve(channel)
    assert_near(program.evaluate().density, expected.data, 1e-3)
    assert len(program.warnings) == 1
    assert program.verify().ok


@pytest.mark.parametrize(
    "text",
    [
        "kraus(sqrt(0.999) I, sqrt(0.001) X) |0>",
        "(0.999 I + 0.001 X) |0>",
        "def K = [[sqrt(0.999), 0], [0, 1]]  def main = kraus(K, sqrt(0.001) |1><0|) |0>",
        "(\\x. 0.999 x + 0.001 X x) |0>",
        "0.999 |0><0| + 0.001 |1><1|",
        "sqrt(0.999) |0> + sqrt(0.001) |1>",
    ],
)
def test_what_is_valid_as_a_whole_is_not_rounded_in_its_parts(text):
    program = lambdarho.parse(text)
    assert program.evaluate().probabilities["1"] == pytest.approx(0.001, abs=1e-14)
    assert program.definitions.get("K", "matrix") == "matrix"
    assert not program.warnings


def test_the_nearest_unitary_is_taken_and_the_move_is_told_once():
    program = lambdarho.parse(f"def g =\n  {U}\ndef main = g")
    (operator,) = program.evaluate().kraus
    left, _, right = np.linalg.svd(written := np.array(json.loads(U)))
    assert Operator(operator.matrix).equiv(left @ right, atol=1e-12)
    for each in (program, lambdarho.parse(f"def g =\n  {U}\ndef main = g g[1] g |00>")):
        (caution,) = each.warnings
        assert (caution.line, caution.column) == (2, 3)
        assert caution.move == pytest.approx(np.abs(left @ right - written).max())


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("1.0011 |0>", "invalid-ket", "its norm"),
        ("[[1.0011, 0], [0, 1]] |0>", "invalid-matrix", "not unitary"),
        ("[[0.5, 0], [0, 0.4975]]", "invalid-matrix", "its trace"),
        ("\\x. 0.5 x + 0.4975 H x", "invalid-weights", "add up"),
        ("kraus(0.705 I, 0.705 X)", "invalid-matrix", "not a channel"),
        ("[0 1; 1 0] |0>", "syntax", "MATLAB"),
        ("H [0, 1; 1, 0]", "syntax", "MATLAB"),
        ("def g = {{0, 1}, {1, 0}}", "syntax", "Mathematica"),
        (str(np.eye(64)), "syntax", "set_printoptions"),
        (repr(np.eye(64)), "syntax", "set_printoptions"),
        ("[[1 0 0] [0 1 0]]", "invalid-matrix", "2 rows, of length 3"),
        ("[[] []]", "invalid-matrix", "of length 0"),
        ("[0.6 0.8 0.]", "invalid-ket", "3 numbers"),
        ("[0.6 -0.8j]", "invalid-ket", "put commas"),
        ("[1/sqrt(2), 1/sqrt(2)]", "syntax", "plain numbers"),
        ("1/sqrt(2) [1, -1]", "wrong-kind", "write it as a sum"),
        ("[0. 0.]", "invalid-ket", "its norm"),
        ("[1.2.3 0.]", "syntax", "`1.2.3` is not a number"),
        ("[1e999 0.]", "number-too-large", ""),
        ("(|0>, dtype=float)", "syntax", "only after the entries"),
        ("Statevector(H)", "wrong-kind", "a vector"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal(text, code, words):
    with pytest.raises(lambdarho.ProgramError) as caught:
        density(text)
    assert caught.value.code == code
    assert words in str(caught.value)


@pytest.mark.parametrize("command", ["check", "eval", "compile", "verify"])
def test_a_command_warns_on_standard_error_and_in_its_json(lrho, command):
    finished = lrho(command, "--json", "-e", " 1.0009 |0>")
    assert finished.status == 0
    assert finished.err.count("warning[rounded]") == 1
    assert "<text>:1:2" in finished.err
    (listed,) = json.loads(finished.out)["warnings"]
    assert (listed["line"], listed["column"], listed["move"]) == (1, 2, pytest.approx(9e-4))
    assert json.loads(lrho(command, "--json", "-e", "1.0000009 |0>").out)["warnings"] == []


def test_a_program_that_is_an_invalid_matrix_says_so():
    assert "invalid-matrix" in repr(lambdarho.parse("[[1, 2], [3, 4]]"))


def test_each_file_of_several_has_its_own_warnings(lrho, tmp_path):
    (exact := tmp_path / "exact.lrho").write_text("|0>")
    (rounded := tmp_path / "rounded.lrho").write_text(KET)
    lines = lrho("verify", "--json", exact, rounded).out.splitlines()
    assert [len(json.loads(line)["warnings"]) for line in lines] == [0, 1]
