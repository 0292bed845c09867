"""The annotations and patterns of Λ(U), and the memories and boxed gates of Q."""

import pytest

import lambdarho
from lambdarho.formatting import format_text


@pytest.mark.parametrize(
    ("header", "plain", "signs"),
    [
        (
            "nonlinear",
            "def main : A & B -> A + unit = \\<a, b : B>. inj0 a",
            "def main : A ⊗ B → A ⊕ ⊤ = λ⟨a, b : B⟩. inj0 a",
        ),
        (
            "nonlinear",
            "match (inj0 * : bit) [x => 1 | y => 0]",
            "match (inj0 * : bit) [x ⇒ 1 | y ⇒ 0]",
        ),
        ("bang", "[|01>; <r1, H r0>]", "[|01⟩; ⟨r1, H r0⟩]"),
        ("bang", "(\\!g. g new) !Ry(1)†", "(λ!g. g new) !Ry(1)†"),
        ("bang", "(\\!g. g new) !Ry (1)†", "(λ!g. g new) !Ry (1)†"),
    ],
)
def test_both_spellings(header, plain, signs):
    plain, signs = (f"calculus {header}\n{text}\n" for text in (plain, signs))
    assert format_text(signs, spelling="ascii") == format_text(plain) == plain
    assert format_text(plain, spelling="unicode") == format_text(signs) == signs
    one, other = (lambdarho.parse(text).evaluate() for text in (plain, signs))
    assert (one.results, one.probabilities) == (other.results, other.probabilities)
