"""Calls that the arms of a branch share."""

import pytest

import lambdarho
from lambdarho.lowering import control, forks
from tests.support import refusal

WRAPPINGS = [
    "\\x. H (f x), \\x. T (f (S x))",
    "\\x. f (let a & b = x in b & H a), \\x. T (f x)",
    "\\x. f (H (discard[1] x) & |+>), \\(a & b). CH (discard[1] (f (|1> & a)) & b)",
    "\\(a & b). CH (discard[0] (f (b & |+>)) & a), \\(a & b). b & discard[0] (f (a & |0>))",
    "\\x. f (H x), 1/3 (\\x. T x) + 2/3 (\\x. H x)",
]


def nested(depth, arms, start="CNOT (Ry(1) x)", end="f"):
    choices = f"let f = letcase c = π^1 (Ry(1.2) |0>) in {{{arms}}} in " * depth
    return f"let f = (\\x. {start} : 2 -o 2) in {choices}{end}"


@pytest.fixture
def always_shared(monkeypatch):
    """Share even the smallest calls, and list those that are."""
    shared, share = [], forks.Fork.share

    def spy(*arguments):
        shared.append(value := share(*arguments))
        return value

    monkeypatch.setattr(control, "_SHARED_BRANCHES", 0)
    monkeypatch.setattr(forks.Fork, "share", spy)
    return shared


@pytest.mark.parametrize("arms", WRAPPINGS)
def test_nested_choices_that_wrap_the_last_function_stay_linear(arms):
    def gates(depth):
        return lambdarho.parse(nested(depth, arms)).compile().stats.gates

    assert gates(40) < 3 * gates(20)


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize("arms", WRAPPINGS[:4])
def test_and_mean_the_same(arms, optimize, always_shared):
    assert lambdarho.parse(nested(2, arms)).verify(method="aer", optimize=optimize).distance < 1e-9
    assert any(always_shared)


F = "def f = \\x:1. letcase y = π^1 (Ry(1) x) in {H y, |+>} def g = \\x:1. π^1 (Rx(2) x) "


@pytest.mark.parametrize(
    "main",
    [
        "\\x:1. letcase c = π^2 |++> in {f (T x), S x, H (f x), f (f x)}",
        "\\x:1. letcase c = π^2 |++> in {01 => g (f x), _ => g (H (f (f (discard[0] c))))}",
        "\\x:1. 1/2 (letcase y = g (f x) in {y, T y}) + 1/2 (letcase y = g x in {f y, y})",
        "\\x:1. 1/3 (let (b, y) = g x in (not(b), y)) + 2/3 g (H x)",
        "\\(a & b). (1/2 (\\z. f a & z) + 1/2 (\\z. z & f (b : 1))) |+>",
        "\\x:1. x |> repeat \\z. 1/2 g (T (f z)) + 1/2 g (f (H z)) until 1",
    ],
)
def test_definitions_are_shared_too(main, always_shared):
    assert lambdarho.parse(f"{F} def main = {main}").verify(method="aer").distance < 1e-9
    assert any(always_shared)


def test_a_curried_choice_is_shared():
    arms = "\\x y. H (f (H x) y), \\x y. f x (T y)"
    text = "let f = \\x:1. \\y:1. CNOT (x & y) in "
    text += f"let f = letcase c = π^1 |+> in {{{arms}}} in " * 30
    assert lambdarho.parse(text + "f").compile().stats.gates < 300


def test_choices_that_cannot_share_are_refused():
    arms = "\\x. letcase y = π^1 x in {f y, H y}, \\x. T (f x)"
    assert "--limit copies" in str(refusal(nested(40, arms), limits={"copies": 5000}))
