"""What each form of expression means, against matrices written out by hand."""

import numpy as np
import pytest

import lambdarho
from tests.support import assert_close, density, projector, refusal

ZERO, ONE, PLUS, MIXED = projector(1, 0), projector(0, 1), projector(1, 1), np.eye(2) / 2
BELL = projector(1, 0, 0, 1)

MEANINGS = [
    ("|01>", np.kron(ZERO, ONE)),
    ("|+⟩⟨+| ⊗ |1> <1|", np.kron(PLUS, ONE)),
    ("|01>^2", projector(*np.eye(16)[5])),
    ("|0> & I/2", np.kron(ZERO, MIXED)),
    ("I^2 / 4", np.eye(4) / 4),
    ("1/2 |+> + 1/2 |+>", PLUS),
    ("1/2 |0> + 1/2 |1><1|", MIXED),
    ("-|1>", ONE),
    ("0.6 |0> - 0.8j |1>", projector(3, -4j)),
    ("(|0> + exp(1i*π/2) |1>) * 2^-0.5", projector(1, 1j)),
    ("H * |0>", PLUS),
    ("(|0><1|)† * |0>", ONE),
    ("[ # a comment\n [1, 0], [0, 0]]", ZERO),
    ("(\\x. 1/sqrt(2) (|00> + |11>) & x) |1>", np.kron(BELL, ONE)),
    ("(\\x. 1/2 (|0><0| + |1><1|) & x) |1>", np.kron(MIXED, ONE)),
    ("(\\x. 1/2 (I/2) + x/2) |1>", np.diag([0.25, 0.75])),
    ("(\\x. 0 x + 1 X x) |0>", ONE),
    ("1/sqrt(2) (X + Z) |0>", PLUS),
    ("(1/sqrt(2) X + 1/sqrt(2) Z) |0>", PLUS),
    ("(|0><0| & I + |1><1| & X) |+0>", BELL),
    ("(1/2 I & I + 1/2 Z & Z) |+0>", np.kron(MIXED, ZERO)),
    ("(1/2 I + 1/2 X)[1] H |00>", np.kron(PLUS, MIXED)),
    ("def G = CNOT H def main = G |00>", BELL),
    ("def G = CNOT[1, 0] H[1] def main = G† (G |00>)", np.kron(ZERO, ZERO)),
    ("def f = \\x. X x def main = H f |0>", projector(1, -1)),
    ("def apply = \\f x. f x def main = apply H |0>", PLUS),
    ("|0> |> X >> H |> Z", PLUS),
    ("|0> |> \\x. x |> X", ONE),
    ("inv(CNOT[1, 0]) |01>", np.kron(ONE, ONE)),
    ("pow(T[1], -2) |0+>", np.kron(ZERO, projector(1, -1j))),
    ("pow(H T, 100) (pow(H T, -100) |+>)", PLUS),
    ("pow(Rx(pi/1000), 1000) |0>", ONE),
    ("ctrl(-I) |+0>", np.kron(projector(1, -1), ZERO)),
    ("ctrl(pow(1i X, 2)) |+0>", np.kron(projector(1, -1), ZERO)),
    ("ctrl(SX†)[1, 0] (ctrl(SX)[1, 0] |0+>)", np.kron(ZERO, PLUS)),
    ("ctrl(ctrl(X))[2, 0, 1] |101>", projector(*np.eye(8)[7])),
    ("Ry(π^2 / pi) |0>", ONE),
    ("Ry(2^3^2 / 512 * pi) |0>", ONE),
    ("Ry((-2^2 + 5) * mod(7, 3) * floor(1.5) * acos(-1)) |0>", ONE),
    ("def m = pi^1 def main = letcase y = m |1> in {|0>, |+>}", PLUS),
    ("letcase y = measure^2 |10> in {11 => |0>, 10 => |+>, 00 => |0>, 01 => |0>,}", PLUS),
    ("letcase y = (2, |00>) in {|0>, |0>, |1>, |0>}", ONE),
    ("letcase y = (2^2, |00>) in {10 => |1>, _ => |0>}", ONE),
    ("letcase y = π^40 |+>^40 in {_ => |1>}", ONE),
    ("letcase y = π^3 |+++> in {011 => |1>, _ => |0>}", np.diag([7 / 8, 1 / 8])),
    ("def H = X def measure = H def main = measure |0>", ONE),
    ("def β00' = |1> def नमस्ते = β00' def letter = नमस्ते def main = letter // done", ONE),
    ("type Q = 1 def f : Q -o Q = λa:Q. a def main = let x : Q = |1> in (f x : 1)", ONE),
    ("H 1/sqrt(2) (|0> + |1>)", ZERO),
    ("X H (|0> + |1>)/sqrt(2)", ONE),
    ("(\\x. 1/2 H 1/2 I + 1/2 X x) |1>", np.diag([0.75, 0.25])),
    ("1/sqrt(2) [[1, 1], [1, -1]][1] |00>", np.kron(ZERO, PLUS)),
    ("(\\x. 1/4 I & I & x) |1>", np.kron(np.eye(4) / 4, ONE)),
    ("(\\x. 1/sqrt(2) |0> & (|0> + |1>) & x) |1>", projector(0, 1, 0, 1, 0, 0, 0, 0)),
    ("CNOT[1, 0]^2 X[1]^1 |00>", np.kron(ONE, ONE)),
    ("def g : 2 -o 2 = CNOT def main = g H |00>", BELL),
    ("def g : 1 -o 1 = X def main = ctrl(g) |+0>", BELL),
    ("(CNOT[0, 1] H[0])[1, 0] |00>", BELL),
    ("def f = H >> CNOT def main = inv(f) (f |01>)", np.kron(ZERO, ONE)),
    ("ctrl(for k in 0..2 { 1i I }) |+0>", np.kron(projector(1, -1), ZERO)),
    ("if 1/10 + 2/10 == 3/10 then |1> else |0>", ONE),
    ("if 1/49*49 < 1 then |1> else |0>", ZERO),
    ("if 2^70 + 1 > 2^70 then |1> else |0>", ONE),
    ("type N = 1 def main : (1, N) = π^1 |1>", ONE),
    ("0.707107 |0> + 0.707107 |1>", PLUS),
    ("0.7071068 [[1, 1], [1, -1]] |0>", PLUS),
    ("[[1.0000005, 0], [0, -0.0000005]]", ZERO),
    ("(\\x. 0.333333 x + 0.333333 x + 0.333333 X x) |0>", np.diag([2 / 3, 1 / 3])),
]


@pytest.mark.parametrize(("text", "expected"), MEANINGS)
def test_meaning(text, expected):
    assert_close(density(text), expected, 1e-12)


@pytest.mark.parametrize("text", [text for text, _ in MEANINGS])
def test_the_circuit_agrees(text):
    assert lambdarho.parse(text).verify().ok


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("H", "1 -o 1"),
        ("π^2", "2 -o (2, 2)"),
        ("discard[3]", "4 -o 3"),
        ("discard[0]", "2 -o 1"),
        ("\\x y. x", "forall X. forall Y. X -o Y -o X"),
        ("\\f. f |0>", "forall X. (1 -o X) -o X"),
        ("\\a b. CCX (a & b)", "1 -o 2 -o 3"),
        ("\\a b c. X[4] (c & b & a)", "1 -o 1 -o 3 -o 5"),
        ("\\a b. (a & b : 7)", "1 -o 6 -o 7"),
        ("\\a b. (CNOT a & b : 5)", "2 -o 3 -o 5"),
        ("\\a b. 1/2 (a & |000>) + 1/2 b", "1 -o 4 -o 4"),
        ("\\a b c. (1/2 a + 1/2 b) & c |> X[2]", "1 -o 1 -o 2 -o 3"),
        ("\\r. letcase y = r in {_ => y}", "(1, 1) -o 1"),
        ("(2, |000>)", "(2, 3)"),
        ("letcase c = π^1 |+> in {(0, |000>), π^3 |000>}", "(3, 3)"),
        ("def f = \\x. H x def main = \\a b. f a & f (CNOT b)", "1 -o 2 -o 3"),
        ("calculus rho \\x. x", "1 -o 1"),
        ("calculus rho2-o \\x. x", "forall X. X -o X"),
    ],
)
def test_least_type(text, expected):
    assert lambdarho.parse(text).type == expected


@pytest.mark.parametrize(("total", "expected"), [(6, "3"), (2, "1"), (5, None), (1, None)])
def test_widths_are_whole_numbers(total, expected):
    """The sum gives a and b one width, so the tensor's is even."""
    text = f"\\a b. letcase k = π^1 |+> in {{a & b, let z = 1/2 a + 1/2 b in |0>^{total}}}"
    if expected:
        assert lambdarho.parse(text).type == f"{expected} -o {expected} -o {total}"
    else:
        assert refusal(text).code in ("type-mismatch", "width-mismatch")


def test_bounds_that_only_fail_together():
    assert refusal("\\a b. (CCX a & CCX b : 5)").code == "width-mismatch"
    assert lambdarho.parse("\\a b. (CCX a & CCX b : 6)").type == "3 -o 3 -o 6"


@pytest.mark.parametrize("header", ["rho", "rho°", "rho-o", "rho2", "rho2-affine", "rho2°"])
def test_every_header_is_read(header):
    assert_close(density(f"calculus {header} H |0>"), PLUS)


def test_a_step_that_comes_again_is_typed_for_the_width_that_it_meets():
    steps = "def grow = \\x. x & |0> def one = \\x:1. H x def main = |0> |> one |> one"
    assert str(lambdarho.parse(steps + " |> grow |> grow |> discard[0] |> grow").type) == "3"
    with pytest.raises(lambdarho.ProgramError):
        lambdarho.parse(steps + " |> grow |> one")
