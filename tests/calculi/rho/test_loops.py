"""`repeat … until`"""

import signal
import subprocess
import sys
import time

import numpy as np
import openqasm3
import pytest

import lambdarho
from tests import generator
from tests.support import assert_close, projector

ONE = projector(0, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("|0> |> repeat H >> π^1 until 1", ONE),
        ("|1> |> repeat H >> π^1 until 0", projector(1, 0)),
        ("|00> |> repeat H & H >> π^2 until 01", projector(0, 1, 0, 0)),
        # A sum that was cut off after a million rounds would be far off.
        ("|0> |> repeat Rx(3e-4) >> π^1 until 1", ONE),
        ("|0> |> repeat Rx(1e-5) >> π^1 until 1", ONE),
        # The second qubit flips in every round, and an odd number of rounds has probability 2/3.
        ("|00> |> repeat H & X >> π^1 until 1", np.kron(ONE, np.diag([1 / 3, 2 / 3]))),
        ("|0> |> repeat (repeat H >> π^1 until 0) >> H >> π^1 until 1", ONE),
        ("letcase y = π^1 |+> in {(repeat H >> π^1 until 1) y, y}", ONE),
        ("|+> |> repeat \\x. (1^1, |1>) until 1", ONE),
        ("|01> |> repeat \\x. π^1 (|+> & discard[1] x) until 1", np.kron(ONE, projector(1, 0))),
    ],
)
def test_the_exact_limit(text, expected):
    program = lambdarho.parse(text)
    assert program.evaluate().termination == 1
    assert_close(program.evaluate().density, expected)
    assert program.verify().ok
    assert program.verify(optimize=False).ok


@pytest.mark.parametrize(
    ("text", "termination"),
    [
        ("|0> |> repeat π^1 until 1", 0),
        ("|0+> |> repeat T[1] >> π^1 until 1", 0),
        ("Ry(pi/3) |0> |> repeat π^1 until 1", 1 / 4),
        ("|0+> |> repeat ctrl(H)[1, 0] >> π^1 until 1", 1 / 2),
        ("(\\unused. |0>) (|+> |> repeat π^1 until 1)", 1 / 2),
        ("1/3 |0> + 2/3 (|0> |> repeat π^1 until 1)", 1 / 3),
        ("|+> |> repeat (repeat π^1 until 0) >> H >> π^1 until 1", 1 / 2),
    ],
)
def test_a_loop_that_may_not_end_is_measured_verified_and_not_run(lrho, text, termination):
    program = lambdarho.parse(text)
    assert program.evaluate().termination == pytest.approx(termination, abs=1e-12)
    assert np.trace(program.evaluate().density) == pytest.approx(termination, abs=1e-12)
    assert program.verify().ok
    (error,) = lrho("run", "-e", text, "--json").json["errors"]
    assert error["code"] == "endless-loop"
    assert text[error["column"] - 1 :].startswith("repeat")


def test_a_loop_that_takes_too_many_rounds_is_not_run(lrho):
    finished = lrho("run", "-e", "(repeat (\\x. π^1 (Ry(1e-7) x)) until 1) |0>")
    assert "error[endless-loop]" in finished.err
    assert "4e+14 rounds" in finished.err


def test_an_endless_loop_on_a_wide_state_is_refused_too(lrho):
    assert "endless-loop" in lrho("run", "-e", "|0>^40 |> repeat π^1 until 1").err
    assert lrho("run", "-e", "|0>^40 |> repeat H >> π^1 until 1", "--shots", 3).status == 0


def test_a_function_whose_loop_ends_on_some_inputs_only():
    assert lambdarho.parse("\\x:2. x |> repeat CH[1, 0] >> π^1 until 1").verify().ok


def test_verify_sees_a_wrong_loop():
    program = lambdarho.parse("|00> |> repeat H & X >> π^1 until 1")
    text = program.compile().to_qasm3()
    assert "while (c[0] == false)" in text
    assert openqasm3.parse(text).statements
    assert not program.verify(text.replace("while", "if")).ok


LOOPING = [
    text for seed in range(90) if "repeat" in (text := generator.program(seed, depth=3, loops=True))
]


@pytest.mark.parametrize("k", range(len(LOOPING)))
def test_generated_loops(k):
    assert lambdarho.parse(LOOPING[k]).verify().distance < 1e-9


def test_shots_and_outcomes_of_a_loop():
    program = lambdarho.parse("|00> |> repeat H & X >> π^1 until 1")
    assert program.run(3000, seed=1).counts["11"] == pytest.approx(2000, abs=100)
    assert [m.probability for m in program.outcomes()] == pytest.approx([2 / 3, 1 / 3])
    trace = program.trace(max_steps=60)
    assert 0 < trace.unfinished < 0.01
    assert trace.unfinished + sum(p for p, _ in trace.results) == pytest.approx(1)


def test_ctrl_c_ends_a_run_that_aer_is_busy_with():
    script = """
import sys
from qiskit_aer import AerSimulator
from lambdarho.cli import main
run = AerSimulator.run
def announce(*arguments, **options):
    print("running", flush=True)
    return run(*arguments, **options)
AerSimulator.run = announce
sys.argv = ["lrho", "run", "-e", "|0> |> repeat Rx(1e-4) >> π^1 until 1"]
main()
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stdout.readline() == b"running\n"
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, b"")
        finally:
            process.kill()
