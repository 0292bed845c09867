"""The front end of patterns, measured values, lists of positions and channels."""

import random
import re

import pytest

import lambdarho
from lambdarho.base import measured
from lambdarho.calculi.rho import terms as t
from tests.support import assert_close, refusal

B = "let (b, y) = π^3 |+++> in "


def term_of(text):
    return lambdarho.parse(text)._calculus.main.term()


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        (r"\(a & b & c). c", "3 -o 1"),
        (r"\((a : 2) ⊗ b) (c & (d : 3)). a & d", "3 -o 4 -o 5"),
        (r"\((a : 2) & (b : 1)). b", "3 -o 1"),
        (r"\(f : 1 -o 2). f |0>", "(1 -o 2) -o 2"),
        (r"(\(_ & _ & c). c) |00000>", "3"),
        (r"\(b, y). if b[2] { X } y", "(3, 3) -o 3"),
        (r"\(b, y) (c, _). (xor(b, c[0..2]), y)", "(2, 2) -o (2, 2) -o (2, 2)"),
        (r"\r:(5, 1). letcase y = r in {00000 => y, _ => X y}", "(5, 1) -o 1"),
        (r"\x. (2^2, x)", "2 -o (2, 2)"),
        (r"\x:1. (2^2, x)", "1 -o (2, 1)"),
        (r"\x. let (_, y) = (bits(0, 9), H x) in y", "1 -o 1"),
        (r"def f = \x. (0^9, H x) def main = f |0>", "(9, 1)"),
        (r"def f = \r. letcase y = r in {y, y, y, H y} def main = f (3, |0>)", "1"),
        (r"def f = \x. letcase y = (0^3, x) in {_ => CNOT y} def main = f |00>", "2"),
        (r"\x. let (_, y) = (5, |0>) in x & y", "1 -o 2"),
        ("(5, |0>)", "(3, 1)"),
        (r"(repeat \x. let (b, y) = π^1 (H x) in (b & b, y) until 11) |0>", "1"),
        (B + "(b[for k in 0..3 { k, 0..k }] & bits(0, 0) & 1, y)", "(7, 3)"),
        (B + "(if b[0] then b[1..3] else 0, y)", "(2, 3)"),
        (B + "(mod(weight(b), 2), y)", "(1, 3)"),
        (B + "if b[0] then H else CNOT", "2 -o 2"),
        (B + "Rz(b) & I & I & I", "4 -o 4"),
        (B + "ctrl(inv(for k in 0..2 { U(b, k, b/2)[k] }))", "3 -o 3"),
        ("def twice(f) = f >> f def main = " + B + "twice(if b[0] { H }) y", "3"),
        ("def low(c) = c[1..3] def main = " + B + "(low(low(b & b) & b), y)", "(2, 3)"),
        ("(π^1)[2] |000>", "(1, 3)"),
        (r"\f. f[1, 0] |000>", "(2 -o 2) -o 3"),
        ("kraus(|0><0|, |0><1|)[3]", "4 -o 4"),
        ("discard[1..1] |00>", "2"),
        (r"def bits = |0> def xor = \and. and def main = xor bits", "1"),
        ("calculus nonlinear def weight = \\x. x def a = weight(0) def main = a", "bit"),
    ],
)
def test_the_type(text, type_):
    assert lambdarho.parse(text).type == type_


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("xor(5, 3)", 6),
        ("and(6, 3, 7)", 2),
        ("or(bits(1, 3), 4)", 5),
        ("not(bits(1, 3))", 6),
        ("weight(11) + parity(7)", 4),
        ("bits(-1, 3)", 7),
        ("bits(6, 3)[2, 0] & 1", 3),
        ("(2 < 3) + (2 == 3) + 2 * (1/10 + 2/10 == 3/10)", 3),
        ("if or(1 == 0, 2 == 2) then 4 else 1/0", 4),
        ("let k = 2 in let j = k * k in j + k", 6),
    ],
)
def test_what_is_known_is_worked_out(text, number):
    assert lambdarho.parse(f"|0>^({text})").type == str(number)


@pytest.mark.parametrize(
    ("text", "code", "place"),
    [
        (B + "|0>^b", "measured-value", "b"),
        (B + "X[b] y", "measured-value", "b"),
        (B + "b[b]", "measured-value", "b"),
        (B + "for k in 0..weight(b) { X } y", "measured-value", "weight(b)"),
        (B + "b[0] y + (1 - b[0]) X y", "measured-value", "b[0]"),
        (B + "[[1, 0], [0, b]] y", "measured-value", "b"),
        (B + "(y : b)", "measured-value", "b"),
        (B + "(b^3, y)", "measured-value", "b^3"),
        (B + "pow(H Rz(b), b) y", "measured-value", "pow(H Rz(b), b)"),
        (B + "pow(H, b/2) y", "wrong-number", "b/2"),
        (B + "pow(H, 2^(1 - b)) y", "wrong-number", "2^(1 - b)"),
        (B + "Rz(1i * b) y", "wrong-number", "1i"),
        (B + "Rz(b/0) y", "division-by-zero", "b/0"),
        (B + r"(\c. y) b", "wrong-kind", "b"),
        (B + "b & y", "wrong-kind", "b"),
        (B + "(weight(b), y)", "wrong-kind", "weight(b)"),
        (B + "if weight(b) { X } y", "wrong-kind", "weight(b)"),
        (B + "if b[0] then 1 else y", "wrong-kind", "y"),
        (B + "if b { X } y", "width-mismatch", "if b { X }"),
        (B + "let c = b[3] in y", "width-mismatch", "b[3]"),
        (B + "(xor(b, b[0]), y)", "width-mismatch", "xor(b, b[0])"),
        (B + "(xor(b, 8), y)", "width-mismatch", "xor(b, 8)"),
        (B + "(b[0..0], y)", "width-mismatch", "b[0..0]"),
        (B + "Rz(b)[3] y", "width-mismatch", "Rz(b)[3]"),
        (B + "Rz(b)[0, 1] y", "positions", "Rz(b)[0, 1]"),
        (B + "if b[0] then y else |0>", "type-mismatch", "|0>"),
        (B + "if b[0] { discard[0] } y", "type-mismatch", "if b[0] { discard[0] }"),
        (B + "(if b[0] then y else |000>) & y", "cloned", "y"),
        (B + r"repeat \x. (b, y) until 000", "not-closed", "y"),
        ("def f(c) = (xor(c, bits(1, 2)), |0>) def main = " + B + "f(b)", "width-mismatch", "f(b)"),
        ("let (a : 1) & (b : 1) = |000> in a", "width-mismatch", "(a : 1) & (b : 1)"),
        ("let a & a = |00> in a", "name-clash", "a"),
        ("let a & _ = |00> in _", "unknown-name", "_"),
        ("let a & (b, y) = |00> in a", "pattern", "(b, y)"),
        ("let a & (f : 1 -o 1) = |00> in a", "pattern", "1 -o 1"),
        ("let a & b = π^1 |00> in a", "type-mismatch", "π^1 |00>"),
        (r"(\x. x & |0>)[1] |00>", "type-mismatch", r"(\x. x & |0>)[1]"),
        (r"(\x. H x)[2] |00>", "width-mismatch", r"(\x. H x)[2]"),
        ("measure[1..1] |00>", "positions", "measure[1..1]"),
        ("discard[0..2, 1] |000>", "positions", "1"),
        ("discard[0..10^9] |00>", "too-large", "0..10^9"),
        ("for k in 0..2 { X, Z } |0>", "syntax", "X, Z"),
        ("kraus(I, CNOT)", "width-mismatch", "CNOT"),
        ("kraus(I)[0, 1]", "positions", "kraus(I)[0, 1]"),
    ],
)
def test_a_refusal_and_its_place(text, code, place):
    error = refusal(text)
    assert (error.code, error.span.text) == (code, place)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("for k in 0..4 { if k % 2 == 0 { X } }", "`mod(k, 2)`"),
        ("for k in 0..4 { if (k + 1) % 2 == 0 { X } }", "`mod(a, b)`"),
        ("for k in 0..4 { if k == 0 or k == 2 then X else Z }", "`or(k == 0, k == 2)`"),
        ("for k in 0..4 { if (k == 0) or (k == 2) then X else Z }", "`or(a, b)`"),
        (B + "if b[0] and b[1] { X } y", "`and(b[0], b[1])`"),
        (B + "if b[0] && b[1] { X } y", "`and(a, b)`"),
        (B + "if b[0] & b[1] { X } y", "`and(a, b)`"),
        (B + "if b[0] || b[1] { X } y", "`or(a, b)`"),
        (B + "if !b[0] { X } y", "`not(b[0])`"),
        (B + "if not b[0] { X } y", "`not(a)`"),
        (B + "let c = b == 3 in y", "`(b == 3)`"),
        ("let (a, b) = |00> in a", "`let a & b = …`"),
        (r"\x. if x then |0> else |1>", "measure first"),
        (r"\x. if measure[0] x then |0> else |1>", "name the outcome first"),
        (r"\x. x & x", "`let a & b = …`"),
    ],
)
def test_a_newcomer_is_shown_the_way(text, remedy):
    assert remedy in refusal(text).remedy


NEW_FORMS = [
    "let a & b = |00> in a",
    "let (b, y) = π^1 |0> in y",
    "(1^1, H |0>)",
    r"(\x. H x)[1] |00>",
    "kraus(X) |0>",
]


@pytest.mark.parametrize("text", NEW_FORMS)
@pytest.mark.parametrize("header", ["rho", "rho°", "rho2", "rho2-affine", "rho2°"])
def test_the_headers_refuse_the_new_forms(header, text):
    assert refusal(f"calculus {header} {text}").code == "not-in-calculus"


@pytest.mark.parametrize("text", NEW_FORMS)
@pytest.mark.parametrize("command", [["trace"], ["check", "--derivation"]])
def test_rewriting_refuses_the_new_forms_at_their_place(lrho, command, text):
    (error,) = lrho(*command, "-e", "\n" + text, "--json").json["errors"]
    assert (error["code"], error["line"]) == ("not-in-calculus", 2)


def test_a_header_holds_for_its_own_file_only(tmp_path):
    def load(library, main):
        (tmp_path / "lib.lrho").write_text(f"{library} def wide = (0^2, |0>)")
        (tmp_path / "main.lrho").write_text(f'{main} import "lib.lrho" def main = |0>')
        return lambdarho.load(tmp_path / "main.lrho")

    assert load("", "calculus rho").type == "1"
    with pytest.raises(lambdarho.ProgramError, match="this outcome needs 2"):
        load("calculus rho", "")


def test_each_use_of_an_open_pair_gets_its_own_width():
    term = term_of(
        "def one = (1, |0>) def main = "
        "let (a, x) = one in let (b, _) = one in let (c, _) = (one : (4, 1)) in (a & b[2] & c, x)"
    )
    assert [k.bits for k in t.reachable([term]) if isinstance(k, t.Known)] in ([1, 3, 4], [4, 3, 1])


def nodes_in(term):
    readings = filter(None, map(t.reading_in, t.reachable([term])))
    return sum(len(list(measured.in_order(reading))) for reading in readings)


@pytest.mark.parametrize(
    "text",
    [
        B + "let b = xor(b, not(b)) in " * 60 + "(b, y)",
        B + "(" + "let b = xor(b, not(b)) in " * 60 + "b, y)",
        r"def f(k, c) = \x. if k == 0 then (c, x) else f(k - 1, xor(c, not(c))) x "
        f"def main = {B} f(60, b) y",
        "def f(k, c) = if k == 0 then c else xor(f(k - 1, c), not(f(k - 1, c))) "
        f"def main = {B} (f(60, b), y)",
    ],
    ids=["lets", "lets of a value", "parameters", "results"],
)
def test_a_value_that_is_used_twice_is_not_doubled(text):
    assert nodes_in(term_of(text)) < 400


class Uses:
    """Random uses of a string b of three bits."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, depth, leaves, *forms):
        text = self.random.choice(forms if depth else leaves)
        makers = {"B": self.bit, "S": self.string, "W": self.whole, "A": self.angle, "G": self.gate}
        return re.sub(r"\$(.)", lambda hole: makers[hole[1]](depth - 1), text)

    def bit(self, depth):
        forms = "parity($S)", "($W < $W)", "not($B)", "or($B, $B)", "$S[1]", "mod($W, 2)"
        return self.pick(depth, ["b[0]", "b[2]", "1"], *forms)

    def string(self, depth):
        forms = "xor($S, $S, 5)", "bits($W, 3)", "($B & $S[0..2] & bits(0, 0))", "turned($S)"
        choice = "(if $B then $S else $S)", "(let b = $S in and(b, $S))"
        return self.pick(depth, ["b", "b[2, 0, 1]", "bits(3, 3)"], *forms, *choice)

    def whole(self, depth):
        forms = "weight($S)", "($W - $W)", "($S * $B)", "floor($A)", "(2^$B)", "$S"
        return self.pick(depth, ["b", "2", "b[1]"], *forms, "(if $B then $W else -3)")

    def angle(self, depth):
        forms = "($W / 3)", "sin($A)", "(-$A + 0.2)", "(2^-$B)", "√($S + 2)", "(pi * $W / 4)"
        return self.pick(depth, ["0.3", "b", "(b/7)"], *forms)

    def gate(self, depth):
        forms = "U($A, $A, $A)", "Rx($A)", "pow(1i T H, $W)", "pow(P($A), $W)", "inv($G)"
        joined = "($G $G)", "($G * $G)", "pow($G, -2)", "inv($G >> $G)", "inv(spin($A, $G))"
        return self.pick(depth, ["Ry(b)", "H", "Rz(b[1])", "pow(SX, b)"], *forms, *joined)


@pytest.mark.parametrize("seed", range(60))
def test_a_measured_value_acts_as_the_same_value_known_at_compile_time(seed):
    uses = Uses(seed)
    first, second, third = uses.gate(3), uses.gate(2), uses.gate(2)
    digits = f"{seed % 8:03b}"

    def meaning(binding):
        return lambdarho.parse(
            "def turned(c) = c[1..3] & c[0] def spin(a, G) = for k in 1..3 { Ry(a * k) >> G } "
            f"def main : 3 -o 3 = let {binding} in ctrl({first})[2, 0] >> ctrl({second} & {third})"
        ).evaluate()

    measured_, known = meaning(f"(b, _) = π^3 |{digits}>"), meaning(f"b = bits({seed}, 3)")
    assert_close(measured_.choi, known.choi)


def test_calls_with_different_measured_values_share_one_instance():
    term = term_of(f"def f(c) = if c[0] {{ X }} def main = {B} f(b) (f(b[1..3]) (f(not(b)) y))")
    used = [ref.definition for ref in t.subterms(term) if isinstance(ref, t.Ref)]
    assert (len(used), len(set(used))) == (3, 1)
