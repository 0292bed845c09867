"""Loops that end so seldom that 1 − p rounds to 1, or nearly."""

import numpy as np
import pytest

import lambdarho
from tests.support import assert_close, projector

ZERO, ONE, PLUS = projector(1, 0), projector(0, 1), projector(1, 1)
each_angle = pytest.mark.parametrize("angle", ["1e-5", "3e-7", "1e-7", "1e-9"])


def recursion(body):
    return f"calculus bang def d = \\!x. {body} def main = d !d"


@each_angle
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(repeat (\\x. π^1 (Ry(ANGLE) x)) until 1) |0>", ONE),
        ("|0+> |> repeat Rx(ANGLE)[0] >> π^1 until 1", np.kron(ONE, PLUS)),
        (recursion("meas(Ry(ANGLE) new, x !x, new)"), ZERO),
        (
            recursion("meas(Ry(ANGLE) new, meas(Ry(2*ANGLE) new, x !x, X new), new)"),
            np.diag([1 / 5, 4 / 5]),
        ),
    ],
    ids=["repeat", "bystander", "recursion", "two exits"],
)
def test_a_rare_exit_is_taken_in_the_end(angle, text, expected):
    program = lambdarho.parse(text.replace("ANGLE", angle))
    result = program.evaluate()
    assert (result.termination, result.undecided) == (1, 0)
    assert_close(result.density, expected)
    assert program.verify(method="aer").verdict == "equal"


def test_an_exit_that_lies_beyond_a_rare_step():
    result = lambdarho.parse(recursion("meas(Ry(1e-8) new, x !x, meas(H new, x !x, X new))"))
    assert_close(result.evaluate().density, ONE)


@each_angle
@pytest.mark.parametrize(
    "text",
    [
        "|0+> |> repeat ctrl(Ry(ANGLE))[1, 0] >> π^1 until 1",
        "|0> |> repeat H >> Rz(ANGLE) >> H >> π^1 until 1",
        "\\x:1. x |> repeat Ry(ANGLE) >> π^1 until 1",
    ],
)
def test_a_correct_circuit_is_never_called_different(angle, text):
    verdict = lambdarho.parse(text.replace("ANGLE", angle)).verify(method="aer")
    assert verdict.verdict in ("equal", "undecided")
    assert verdict.ok or "seldom" in verdict.reason


@pytest.mark.parametrize("angle", ["1e-5", "1e-9"])
def test_what_cannot_be_told_in_q_is_undecided(angle):
    """Half of the state leaves at last, and half never does."""
    choose = "(\\!k. k c) meas(t, !(x !x), !(\\c. c))"
    body = f"\\!x c. ctrl(Ry({angle})) <c, new> (\\c t. {choose})"
    program = lambdarho.parse(f"calculus bang def d = {body} def main = d !d (H new)")
    result = program.evaluate()
    assert result.termination <= 1 / 2 <= result.termination + result.undecided + 1e-12
    assert result.undecided > 0
    assert program.verify().verdict == "undecided"


@pytest.mark.parametrize(
    ("program", "other"),
    [
        ("|0> |> repeat H >> π^1 until 1", "|0> |> repeat H >> T >> T† >> H >> π^1 until 1"),
        ("|0> |> repeat π^1 until 1", "|0> |> repeat Ry(1e-7) >> π^1 until 1"),
        (
            "|0> |> repeat Ry(1e-7) >> π^1 until 1",
            "|0+> |> (repeat ctrl(Ry(1e-7))[1, 0] >> π^1 until 1) |> discard[1]",
        ),
    ],
)
def test_a_wrong_circuit_is_never_called_equal(program, other):
    circuit = lambdarho.parse(other).compile(optimize=False).to_qasm3()
    assert not lambdarho.parse(program).verify(circuit, method="aer").ok


def test_a_circuit_that_never_ends_is_still_different():
    circuit = lambdarho.parse("|0> |> repeat π^1 until 1").compile().to_qasm3()
    assert lambdarho.parse("|0> |> repeat H >> π^1 until 1").verify(circuit).verdict == "different"


@each_angle
def test_what_cannot_be_told_of_a_loop_is_undecided(lrho, angle):
    text = f"|0+> |> repeat ctrl(Ry({angle}))[1, 0] >> π^1 until 1"
    found = lrho("eval", "--json", "-e", text).json
    assert found["termination"] < 1 / 2 < found["termination"] + found["undecided"]


def test_a_part_that_never_leaves_may_turn_meanwhile():
    body = "Ry(1)[1] >> ctrl(Rx(0.7))[1, 0] >> T[1] >> Ry(-1)[1] >> π^1"
    program = lambdarho.parse(f"|0+> |> repeat {body} until 1")
    assert program.evaluate().termination == pytest.approx((1 + np.sin(1)) / 2, abs=1e-12)
    assert program.verify(method="aer").ok
