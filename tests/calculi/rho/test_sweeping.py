"""`evaluate(define=…)` gives what a fresh program would, and checks angles only once."""

import pickle
import runpy

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import DensityMatrix

import lambdarho
from lambdarho.calculi.rho.checked import CheckedFile
from tests.support import SAMPLES, assert_close

HEAD = 'import "std" def a = 0.1 def b = a/2 def n = 2 def turn(t, k) = Ry(t)[k] >> Rz(t^2)[k] '
ANGLES = [
    "Rx(a) Ry(b)[1] |0+>",
    "|00> |> turn(a, 0) |> turn(-b, 1) |> CNOT |> turn(a * b + pi, 0)",
    "ctrl(U(a, b, a - b))[1, 0] |0+>",
    "ctrl(inv(turn(a, 0)))[1, 0] |0+>",
    "pow(Rx(a) Rz(b), 3) |0>",
    "(Rx(sin(a) / 3) & P(mod(b, 0.25))) |0+>",
    "(1/4 Rx(a) + 3/4 Ry(b))[1] |00>",
    "|0>^n |> each(n, Ry(a)) |> depolarizing(0.1)",
    "let (m, y) = measure[0] (Ry(a) |00>) in y |> turn(m * a + b, 1)",
    "letcase y = π^1 (Ry(a) |0>) in {Rx(b) y, y}",
    "let (m, y) = (1, Ry(a) |0>) in if m then Rx(b) y else y",
    "|0> |> repeat (\\x. π^1 (Ry(1 + a^2) x)) until 1 |> Rx(b)",
]
MORE_THAN_ANGLES = [
    "|0> |> bit_flip(a^2)",
    "cos(a) |0> + sin(a) |1>",
    "if a < 0 then |1> else Rx(b) |00>",
    "if a < 0 then X |0> else Rx(b) |0>",
    "Rx(if a < 0 then 1 else b) |0>",
    "pow(T, floor(8 * a)) |+>",
    "ctrl(exp(1i * a) X) |+0>",
]


@pytest.fixture
def checks(monkeypatch):
    made, original = [], CheckedFile.__init__
    monkeypatch.setattr(CheckedFile, "__init__", lambda *args: made.append(original(*args)))
    return made


@pytest.mark.parametrize("body", ANGLES + MORE_THAN_ANGLES)
def test_each_point_is_what_a_fresh_program_gives(body, checks):
    program = lambdarho.parse(text := f"{HEAD} def main = {body}")
    before = program.evaluate().density
    for extra in ({}, {"b": 0.7}, {"b": "pi/3", "n": 3}):
        program.evaluate({"a": 0.5, **extra})
        for a in np.random.default_rng(1).uniform(-1, 1, 3):
            checks.clear()
            found = program.evaluate({"a": a, **extra})
            assert len(checks) == (body not in ANGLES)
            expected = lambdarho.parse(text, define={"a": a, **extra}).evaluate()
            assert found.type == expected.type
            assert_close(found.density, expected.density)
    assert_close(program.evaluate().density, before)


def test_against_qiskit():
    program = lambdarho.parse(f"{HEAD} def main = |000> |> turn(a, 2) |> ctrl(Rx(b))[2, 0]")
    for a, b in np.random.default_rng(2).uniform(-3, 3, (3, 2)):
        circuit = QuantumCircuit(3)
        circuit.ry(a, 2)
        circuit.rz(a**2, 2)
        circuit.crx(b, 2, 0)
        expected = DensityMatrix(circuit).reverse_qargs().data
        assert_close(program.evaluate({"a": a, "b": b}).density, expected)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Ry(t) |0>", {"bind": {"t": 1}}),
        ("def t = 1 def main = Ry(t) |0>", {"define": {"t": 2}}),
        ("calculus rho def t = 1 def main = Ry(t) |0>", {}),
        (
            'include "stdgates.inc"; input float t; qubit q; ry(t) q;',
            {"name": "a.qasm", "define": {"t": 1}},
        ),
    ],
)
def test_wherever_the_number_came_from(text, options):
    program = lambdarho.parse(text, **options)
    for t in (0.3, 2):
        assert program.evaluate({"t": t}).probabilities["1"] == pytest.approx(np.sin(t / 2) ** 2)
        program = pickle.loads(pickle.dumps(program))


@pytest.mark.parametrize(
    ("define", "code"),
    [
        ({"aa": 1.0}, "unknown-name"),
        ({"main": 1.0}, "wrong-kind"),
        ({"a": 0.0}, "division-by-zero"),
        ({"a": -1.0}, "wrong-number"),
        ({"a": float("nan")}, "unknown-name"),
    ],
)
def test_a_point_is_refused_as_a_fresh_program_is(define, code):
    text = "def a = 1 def main = Rx(1/sqrt(a)) |0>"
    with pytest.raises(lambdarho.ProgramError) as fresh:
        lambdarho.parse(text, define=define)
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.parse(text).evaluate(define)
    assert (caught.value.code, str(caught.value)) == (code, str(fresh.value))


def test_the_sample_finds_the_best_angles():
    # Farhi, Goldstone and Gutmann: on a ring, p layers cut (2p + 1)/(2p + 2) of the edges at best.
    found = runpy.run_path(str(SAMPLES / "qaoa.py"))["best"]
    assert -found.fun == pytest.approx(6 * 5 / 6, abs=1e-3)
