"""Annotations, patterns, derivations, and results with their stores."""

import random

import pytest

from lambdarho.calculi.nonlinear import derivations, types
from lambdarho.calculi.nonlinear.types import Former
from tests.calculi.nonlinear.test_nonlinear import BIT, PAIR, PRELUDE, THREE, nonlinear, term
from tests.support import refusal


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        ("(inj0 * : bit)", "bit"),
        ("(inj0 * : ⊤ ⊕ ⊤ ⊗ bit)", "unit + unit & bit"),
        ("λ⟨x, y⟩. x", "A & B -> A"),
        ("\\<<a, b : unit>, c, d> (e : bit) f : A -> A. d", None),
        ("match H 0 [x ⇒ 1 | y ⇒ 0]", "bit"),
        ("let x : bit = inj1 * in x", "bit"),
        ("def main : (bit → bit) → bit → bit = \\f. f", "(bit -> bit) -> bit -> bit"),
        ("def id : A -> A = \\x. x  def main = <id 0, id *>", "bit & unit"),
        ("inj1 Ry(1)†", "A + (bit -> bit)"),
    ],
)
def test_what_the_paper_writes(text, type_):
    type_ = type_ or "(A & unit) & B & C -> bit -> (D -> D) -> C"
    assert nonlinear(text).type == type_
    assert nonlinear(f"def f = \\x : {type_}. x  def main = 0").definitions["f"].endswith(type_)


def test_a_pattern_takes_a_pair_apart_in_order():
    program = nonlinear("(\\<<a, b>, c, d> e. <e, d, c, b, a>) <CNOT <1, 1>, 1, 0> 0")
    assert program.evaluate().probabilities == pytest.approx({"00101": 1})
    assert program.verify().ok
    assert nonlinear("(inj0 * : bit)").verify().ok


@pytest.mark.parametrize(
    ("text", "code", "place"),
    [
        ("(0 : unit)", "type-mismatch", "0"),
        ("(0 : bool)", "unknown-name", "bool"),
        ("def main : unit = 1", "type-mismatch", "1"),
        ("def main : A -> A = H", "type-mismatch", "A"),
        ("def main : A -> B = \\x. x", "type-mismatch", "B"),
        ("let x : unit = 0 in x", "type-mismatch", "x : unit"),
        ("(\\<x, y>. x) 0", "type-mismatch", "0"),
    ],
)
def test_a_type_that_does_not_fit(text, code, place):
    error = refusal(f"calculus nonlinear {text}")
    assert (error.code, error.span.text) == (code, place)


def check(proof):
    """Each rule of Figure 4, on the types as they ended up."""
    premises = [types.resolve(premise.type) for premise in proof.premises]
    added = [[t for _, t in premise.context[len(proof.context) :]] for premise in proof.premises]
    own = types.resolve(proof.type)
    pairs = {
        "π₁": lambda: [(own, proof.context[-1][1])],
        "π₂": lambda: [(own, premises[0])],
        "⊤-I": lambda: [(own, types.UNIT)],
        "Op": lambda: [
            (own, Former("->", (proof.term.operator.argument, proof.term.operator.result)))
        ],
        "→-I": lambda: [(own, Former("->", (*added[0], premises[0])))],
        "→-E": lambda: [(premises[0], Former("->", (premises[1], own)))],
        "⊗-I": lambda: [(own, Former("&", tuple(premises)))],
        "⊗-E": lambda: [(premises[0], Former("&", tuple(added[1]))), (own, premises[1])],
        "⊕₀-I": lambda: [(own, Former("+", (premises[0], own.parts[1])))],
        "⊕₁-I": lambda: [(own, Former("+", (own.parts[0], premises[0])))],
        "⊕-E": lambda: [
            (premises[0], Former("+", (*added[1], *added[2]))),
            (own, premises[1]),
            (own, premises[2]),
        ],
    }[proof.rule]()
    assert all(len(set(types.show(*pair))) == 1 for pair in pairs)
    for premise in proof.premises:
        if proof.rule == "π₂":
            assert premise.context == proof.context[:-1]
        else:
            assert premise.context[: len(proof.context)] == proof.context
        check(premise)


@pytest.mark.parametrize("seed", range(20))
def test_a_derivation_follows_figure_4(seed):
    body = term(random.Random(seed), [BIT, PAIR, THREE, ("->", BIT, BIT)][seed % 4], [], 3)
    program = nonlinear(f"{PRELUDE} def main = {body}")
    check(derivations.prove(*program._calculus.main))
    assert program.derivation().to_latex().isascii()


def test_a_derivation_as_text():
    assert nonlinear("\\x y. x").derivation().to_text().splitlines() == [
        "[→-I] ⊢ λx. λy. x : A → B → A",
        "└─ [→-I] x : A ⊢ λy. x : B → A",
        "   └─ [π₂] x : A, y : B ⊢ x : A",
        "      └─ [π₁] x : A ⊢ x : A",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "if H 0 then inj0 (X 0) else inj0 (X 1)",
            {"[|l0=0⟩; inj0 l0]": 1 / 2, "[|l0=1⟩; inj0 l0]": 1 / 2},
        ),
        (
            "let b = if H 0 then X 0 else X 1 in if H 0 then inj0 b else inj0 b",
            {"[|l0=0⟩; inj0 l0]": 1 / 2, "[|l0=1⟩; inj0 l0]": 1 / 2},
        ),
        ("if H 0 then inj0 (X 0) else inj0 (Y 0)", {"[|l0=1⟩; inj0 l0]": 1}),
        (
            "let q = if H 0 then H 0 else H 1 in \\x. q",
            {f"[1/sqrt(2) |l0=0⟩ {sign} 1/sqrt(2) |l0=1⟩; λx. l0]": 1 / 2 for sign in "+-"},
        ),
        ("inj0 (H (H 0))", {"[1/2 |l0=0⟩⟨l0=0| + 1/2 |l0=1⟩⟨l0=1|; inj0 l0]": 1}),
    ],
)
def test_a_result_is_a_value_with_its_store(text, expected):
    results = nonlinear(text).evaluate().results
    assert len(results) == len(expected)
    assert {shown: p for p, shown in results} == pytest.approx(expected)
