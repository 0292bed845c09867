"""Files as people save them and text as they paste it mean what the clean text means."""

import codecs
import unicodedata

import pytest

import lambdarho
from tests.support import assert_close, density, refusal

CLEAN = """\
# Téléportation
def état = Ry(pi/3) |0>
def main =
  letcase y = measure^1 (état & |+>) in { CNOT y, Z[1] y }
"""
SAVED = {
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be without a mark": CLEAN.encode("utf-16-be"),
    "utf-32-be without a mark": CLEAN.encode("utf-32-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "narrow spaces": CLEAN.replace(" ", "\u202f").encode(),
    "zero-width spaces for spaces": CLEAN.replace(" ", "\u200b").encode(),
    "zero-width spaces everywhere": "\u200b".join(CLEAN).encode(),
    "soft hyphens": CLEAN.replace("measure", "mea\xadsure").encode(),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN).encode(),
    "both accents": CLEAN.replace("(état", "(e\u0301tat").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_file_and_an_import_of_it(tmp_path, form):
    (path := tmp_path / "saved.lrho").write_bytes(SAVED[form])
    assert_close(lambdarho.load(path).evaluate().density, density(CLEAN))
    (user := tmp_path / "user.lrho").write_text('import "saved.lrho" def main = état', "utf-8")
    assert_close(lambdarho.load(user).evaluate().density, density("Ry(pi/3) |0>"))


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        ("(|0⟩ − |1⟩)/√2", "|->"),
        ("|−⟩⟨−|", "|->"),
        ("Rx(1e–1 × 2 · 3 ⋅ 5) |0>", "Rx(3) |0>"),
        ("½ |0⟩ + √3/2 |1⟩", "Ry(2*pi/3) |0>"),
        ("¾ |0⟩⟨0| + ¼ |1⟩⟨1|", "[[0.75, 0], [0, 0.25]]"),
        ("⅓ I + ⅔ X |> (\\f. f |0>)", "[[1/3, 0], [0, 2/3]]"),
        ("Ry(√(1 + 3) + √4^2 + 1/(2√2)) |0>", "Ry(6 + 1/sqrt(8)) |0>"),
        ("1/√2 [[1, 1], [1, −1]] |0>", "|+>"),
        ("def sqrt(x) = 0 def main = Ry(√4) |0>", "Ry(2) |0>"),
        ("Ry(2⁻¹ + 2¹⁰ / 1024) |0>", "Ry(1.5) |0>"),
        ("Ry(2i²) |0>", "Ry(-4) |0>"),
        ("def n = 1 def main = Ry(2⁻ⁿ + 10·0) |0>  # 0·5", "Ry(0.5) |0>"),
        ("(\\lambda x. lambda & x) |1> |0>", "|10>"),
        ("Cnot² (H¹ |0⟩²)", "(|00> + |11>)/sqrt(2)"),
        ("def n = 2 def main = |1⟩ⁿ", "|11>"),
        ("letcase◦ y = π² |+1> in {y, y, y, X y}", "|01>"),
        ("(1², |01⟩)", "|01>"),
        ("def Z3 = Z[2] def main = Z₃ |00+>", "|00->"),
        ("def β₀₀ = |1> def main = (λx₁. x1) β00", "|1>"),
        ("def b′ = |1> def main = b'", "|1>"),
        ("(∣0⟩ ⨂ ∣1⟩) ∣> X", "|11>"),
        ("def f : 1 −o 1 = X def main = if 1 ≤ 2 then f |0> else |0>", "|1>"),
        ("import “std” def main = bell", "CNOT |+0>"),
        *(
            (f"|1{r}{le}1|", "|1>")
            for le, r in ["⟨⟩", "\u2329\u232a", "〈〉", "‹›", "＜＞", "❬❭", "⧼⧽"]
        ),
        ("calculus bang let 〈a, b〉 = ‹new, Ry(½ × π − √2²) new› in <b, a>", "Ry(pi/2 - 2) |00>"),
        ("calculus nonlinear def f₁ = Ry(π·½) def main = ⟨f1 0, f₁ 1⟩", "|+->"),
    ],
)
def test_pasted_text(pasted, clean):
    assert_close(density(pasted), density(clean))


def test_an_imported_path_is_taken_as_typed(tmp_path):
    (tmp_path / "“a–b’s”.lrho").write_text("def one = |1>")
    (path := tmp_path / "main.lrho").write_text('import "“a–b’s”.lrho" def main = one', "utf-8")
    assert lambdarho.load(path).type == "1"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,5 |0><0| + 0,5 |1><1|", "write it with a point: `0.5`"),
        ("Ry(0,5) |0>", "write it with a point: `0.5`"),
        ("(0,5) * |0><0|", "write it with a point: `0.5`"),
        ("def p = 0,25 def main = |0>", "write it with a point: `0.25`"),
        ("[[0,5, 0], [0, 0,5]]", "decimals take a point"),
        ("calculus bang Ry(1,5) new", "write it with a point: `1.5`"),
        ("Ry(1/2√2) |0>", "two numbers stand side by side"),
        ("Ry(1/2√2) |0>", "write `/(2√2)` or `/2 * √2`"),
        ("Ry(0·5) |0>", "write it with a point: `0.5`"),
        ("def n = 3 def main = Ry(π/2ⁿ⁻¹) |0>", "a superscript is one number"),
        ("def n = 3 def main = |0⟩²ⁿ", "a superscript is one number"),
        ("calculus bang Ry(2³⁻¹) new", "a superscript is one number"),
        ("(\\lambda x. X x) |0>", "`\\lambda` is LaTeX"),
        ("calculus nonlinear \\lambda x. x", "`\\lambda` is LaTeX"),
        ("H \\ket{0}", "`\\ket` is LaTeX"),
        ("\\frac{1}{2} |0><0|", "`\\frac` is LaTeX"),
        ("|0\\rangle", "`\\rangle` is LaTeX"),
        ("|0> \\otimes |1>", "`\\otimes` is LaTeX"),
        ('// made by hand\nOPENQASM 3.0;\ninclude "stdgates.inc";\nqubit q;', "this is OpenQASM"),
        ("qreg q[2];\nh q[0];", "this is OpenQASM"),
        ("from qiskit import QuantumCircuit\nc = QuantumCircuit(2)", "this is Python"),
        ("import numpy as np\n", "this is Python"),
        ("def main():\n    return 1\n", "this is Python"),
        ("operation Main() : Unit {}", "this is Q#"),
        ('{\n "cells": []\n}', "this is a Jupyter notebook"),
        ("%PDF-1.7\n", "this is not plain text"),
        ("", "the text is empty"),
        ("\ufeff \n\u200b", "the text is empty"),
        ("# to do\n", "the text has only comments"),
    ],
)
def test_the_cause_is_named(text, cause):
    assert cause in str(refusal(text))


@pytest.mark.parametrize(
    "text",
    ["import std", "def f(n) : \n", "# OPENQASM 3;\n(", "\\ket. ket )", "CNOT[0,1] |00> |1>"],
)
def test_an_ordinary_mistake_is_not_taken_for_one_of_those(text):
    message = str(refusal(text)).split("\n")
    assert not any(word in message[0] + message[-1] for word in ("LaTeX", "not a program", "point"))


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("CNOT(0,1) |00>", "`CNOT[0,1] t`"),
        ("H(0) |0>", "`H[0] t`"),
        ("\\a b. CNOT(a, b)", "`CNOT (a & b)`"),
        ("\\q. H q[0]", "`H[0] q`"),
        ("H ⊗ H |00>", "`(H ⊗ H) |…>`"),
        ("\\q. if measure[0] q == 1 then X q else q", "`let (b, y)"),
        ("CCNOT |000>", "`CCX`"),
        ("CRz(1) |00>", "`ctrl(Rz(…))`"),
        ("Adjoint S |0>", "`inv(G)`"),
        ("MResetZ |0>", "`measure[0] t`"),
        ("Z₃ |0000>", "`Z[3]`"),
        ("\u0397 |0>", "Greek or Cyrillic letter; did you mean `H`"),
        ("𝐻 |0>", "did you mean `H`"),
        ("ghz(3)", '`import "std"`'),
        ("Rx(np.pi/2) |0>", "write `pi`"),
        ("Rx(2**3) |0>", "`a^b`"),
        ("Ry(90°) |0>", "`90 * pi/180`"),
        ("def f : 1 -> 1 = H", "`A -o B`"),
        ("lambda x: H x", "`\\x. t`"),
        ("/* a coin */ H |0>", "a comment runs from"),
        ("X^0.5 |0>", "only whole powers"),
    ],
)
def test_a_habit_from_elsewhere_gets_its_own_remedy(text, remedy):
    assert remedy in refusal(text).remedy


@pytest.mark.parametrize(
    "text",
    [
        "let x₁ = |0> in let x1 = |1> in x₁ & x1",
        "def a₁ = |0> def a1 = |1> def b₂ = a1 def main = a₁ & b₂",
        "calculus nonlinear let x₁ = 0 in let x1 = 1 in <x₁, x1>",
        "calculus bang (\\x₁ x1. <x₁, x1>) new (X new)",
    ],
)
def test_a_file_that_binds_both_spellings_has_two_names(lrho, text):
    for spelled in (text, lrho("fmt", "--ascii", "-e", text).out):
        assert_close(density(spelled), density("|01>"))


@pytest.mark.parametrize(("entry", "number"), [("ψ₁", "n₁"), ("ψ1", "n1")])
def test_a_flag_takes_either_spelling(entry, number):
    program = lambdarho.parse("def n₁ = 1 def ψ₁ = |1>^n₁", entry=entry, define={number: 2})
    assert (program.type, program.definitions) == ("2", {"n₁": "number", "ψ₁": "2"})
