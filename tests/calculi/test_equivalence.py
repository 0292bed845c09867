"""`equiv` where there is no circuit: on results as arguments, in Q, and in Λ(U)."""

import numpy as np
import pytest

import lambdarho
from tests.support import SAMPLES

TAKING = """
def keep = \\r. letcase x = r in {x, x}
def redo = \\r:(1, 1). letcase x = r in {|0>, |1>}
def late = \\z. letcase x = z in {π^1 |+>, π^1 |+>}
def early = (\\y. \\z. letcase x = z in {y, y}) (π^1 |+>)
def fix = \\q:1. \\r:(2, 2). letcase x = r in {q & x, q & x, Z q & x, q & x}
def idle = \\q:1. \\r:(2, 2). letcase x = r in {q & x, q & x, q & x, q & x}
"""


def test_results_are_compared_with_their_outcomes():
    program = lambdarho.parse(TAKING)
    assert program.equiv("π^1 |+>", "π^1 |->").equivalent
    assert program.equiv("(0^1, |0>)", "(1^1, |0>)").verdict == "different"


def test_the_two_ends_of_romeros_fork_mean_the_same():
    """§5.1."""
    found = lambdarho.parse(TAKING).equiv("late", "early")
    assert (found.verdict, found.type) == ("equal", "(1, 1) -o (1, 1)")


@pytest.mark.parametrize(
    ("header", "left", "right"),
    [("", "keep", "redo"), ("", "fix", "idle"), ("calculus rho2°", "fix", "idle")],
)
def test_an_input_that_holds_a_result_can_be_pasted(header, left, right):
    found = lambdarho.parse(header + TAKING).equiv(left, right, method="aer")
    assert found.verdict == "different"
    one, other = (
        lambdarho.parse(f"{header}{TAKING} def main = {name} {found.difference.input}").evaluate()
        for name in (left, right)
    )
    assert np.abs(one.density - other.density).max() > 0.1


def test_without_pairs_a_result_always_agrees_with_its_outcome():
    assert lambdarho.parse("calculus rho2°" + TAKING).equiv("keep", "redo").equivalent


Q = """calculus bang
def omega = (\\!x. x !x) !(\\!x. x !x)
def coin = \\!x. meas(H new, X new, x !x)
def grow = \\!x. H (x !x)
"""


@pytest.mark.parametrize(
    ("left", "right", "verdict"),
    [
        ("H (H new)", "new", "equal"),
        ("H new", "Z (H new)", "different"),
        ("coin !coin", "[|1>; r0]", "equal"),
        ("CNOT <H new, new>", "[(|00> + |11>)/sqrt(2); <r1, r0>]", "equal"),
        ("meas(H new, new, <new, new>)", "meas(H new, <new, new>, new)", "equal"),
        ("new", "<new, new>", "different"),
        ("<<new, new>, new>", "<new, <new, new>>", "different"),
        ("meas(H new, new, omega)", "new", "different"),
        ("omega", "new", "different"),
        ("omega", "H omega", "equal"),
        ("\\x. x", "(\\f. f) (\\y. y)", "equal"),
        ("\\x. x", "\\x. H (H x)", "undecided"),
        ("grow !grow", "omega", "undecided"),
    ],
)
def test_q(left, right, verdict):
    program = lambdarho.parse(Q, limits={"reduction": 2000})
    assert program.equiv(left, right).verdict == verdict


@pytest.mark.parametrize(
    ("sharing", "left", "right", "verdict"),
    [
        ("live", "H (H 0)", "0", "equal"),
        ("always", "H (H 0)", "0", "different"),
        ("always", "H (H 0)", "if H 0 then 0 else 1", "equal"),
        ("live", "H 0", "Z (H 0)", "different"),
        ("live", "inj0 (X 0)", "inj0 1", "equal"),
        ("live", "inj0 *", "inj1 0", "different"),
        ("live", "turn (inj0 *)", "inj1 0", "equal"),
        ("live", "inj1 (H 0)", "if H 0 then inj1 0 else inj1 1", "different"),
    ],
)
def test_nonlinear(sharing, left, right, verdict):
    turn = "def turn = {inj0 * <-> inj1 0 | inj1 0 <-> inj1 1 | inj1 1 <-> inj0 *}"
    program = lambdarho.parse(f"calculus nonlinear sharing {sharing} {turn}")
    assert program.equiv(left, right).verdict == verdict


@pytest.mark.parametrize(
    ("left", "right", "code"),
    [
        ("0", "*", "type-mismatch"),
        ("H", "X", "no-circuit"),
        ("0", "(", "syntax"),
        ("0", "", "syntax"),
        ("0", "calculus nonlinear 0", "syntax"),
        ("0", "missing", "unknown-name"),
    ],
)
def test_what_nonlinear_cannot_compare(left, right, code):
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.load(SAMPLES / "nonlinear" / "logic.lrho").equiv(left, right)
    assert caught.value.code == code
