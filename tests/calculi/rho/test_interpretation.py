"""⟦·⟧ at function types."""

import numpy as np
import pytest

import lambdarho
from lambdarho.calculi.rho.rewriting import interpretation
from tests.calculi.rho.test_theorems import CALCULI, closed, density_of, term_of
from tests.support import SAMPLES

T0, T1 = "x ↦ ⟦x⟧", "x ↦ {(1/2, ε, |0>), (1/2, ε, |1>)}"


def functions(program):
    return {member.function: member.probability for member in program.outcomes()}


def test_as_json(lrho):
    assert lrho("eval", "--outcomes", "--json", "-e", "H").json["outcomes"] == [
        {"probability": 1, "outcome": None, "function": "x ↦ ⟦H x⟧", "density": None}
    ]


@pytest.mark.parametrize(
    ("entry", "expected"), [("t0", {T0: 1}), ("t1", {T1: 1}), ("r1", {T0: 1 / 2, T1: 1 / 2})]
)
def test_example_5_1(entry, expected):
    program = lambdarho.load(SAMPLES / "paper" / "coin_experiment.lrho", entry=entry)
    assert functions(program) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("letcase y = π^1 |+> in {\\x. H x, \\z. (\\f. f z) H}", {"x ↦ ⟦H x⟧": 1}),
        ("\\f. f |0>", {"f ↦ ⟦f |0⟩⟨0|⟧": 1}),
        ("\\x:1. π^1 |1>", {"x ↦ {(1, 1, |1>)}": 1}),
        ("\\x y. x", {"x ↦ {(1, ε, y ↦ ⟦x⟧)}": 1}),
        ("\\x:1. 1/4 x + 3/4 |0>", {"x ↦ {(3/4, ε, |0>)} ∪ 1/4 ⟦x⟧": 1}),
        ("\\x. (\\y z. y) (π^1 x)", {"x ↦ ⟦(λy. λz. y) (π^1 x)⟧": 1}),
        ("(\\q x. q) (|0> |> repeat H >> π^1 until 1)", {"x ↦ {(1, ε, |1>)}": 1}),
    ],
)
def test_a_function_is_its_bodys_set(text, expected):
    assert functions(lambdarho.parse(text)) == pytest.approx(expected)


def test_a_loop_that_does_not_end_is_refused():
    with pytest.raises(lambdarho.ProgramError, match="too many rounds"):
        functions(lambdarho.parse("(\\q x. q) (|0> |> repeat π^1 until 1)"))


@pytest.mark.parametrize("header", ["rho2", "rho2°"])
@pytest.mark.parametrize("seed", range(15))
def test_at_states_it_is_the_evaluators_set(header, seed):
    program = closed(seed, CALCULI[header])
    sets = interpretation._Sets(program._calculus.span)
    members = sets.of(term_of(program, CALCULI[header]), 1.0)
    for expected in program.outcomes():
        outcome = expected.outcome and int(expected.outcome, 2)
        same = [
            p
            for p, value in members
            if getattr(value, "outcome", None) == outcome
            and np.allclose(density_of(value), expected.density, rtol=0, atol=1e-10)
        ]
        assert sum(same) == pytest.approx(expected.probability, abs=1e-9)
