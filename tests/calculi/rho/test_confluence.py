"""Romero's §4.4, by taking the steps of generated terms in random orders."""

import random

import pytest

import lambdarho
from lambdarho.calculi.rho.rewriting import rules, terms
from lambdarho.calculi.rho.rewriting.rules import Strategy
from tests import generator
from tests.calculi.rho.test_theorems import CALCULI, normal_forms, term_of

FORK = "(\\y. \\z. letcase x = z in {y, y}) (%s)"


def steps(term, measures, *, branches, by_base=False):
    """Every step that the tables allow, as the distribution that it gives."""
    inner, found = terms.children(term), []
    for k in range(1 if isinstance(term, terms.Letcase) and not branches else len(inner)):
        own = steps(inner[k], measures, branches=branches, by_base=by_base)
        found += [
            [(p, terms.with_children(term, [*inner[:k], r, *inner[k + 1 :]])) for p, r in step]
            for step in own
        ]
    waits = by_base and isinstance(term, terms.App)
    if not (waits and steps(term.argument, measures, branches=branches, by_base=True)):
        found += [s.reducts for s in (rules.contract(term, measures), rules.merge(term)) if s]
    return found


def at_random(term, rng, measures, **options):
    pending, ends = [(1.0, term)], []
    while pending:
        probability, term = pending.pop()
        if choices := steps(term, measures, **options):
            pending += [(probability * p, reduct) for p, reduct in rng.choice(choices)]
        else:
            ends.append((probability, term))
    return ends


def same(one, other):
    return terms.alike(*(terms.sum_of(terms.gathered(side)) for side in (one, other)))


def generated(header, seed):
    """Half of them are functions, whose bodies wait for an argument."""
    dialect = CALCULI[header]
    text = generator.program(seed, dialect, depth=2, inputs=bool(seed % 2))
    return term_of(lambdarho.parse(text), dialect), dialect


@pytest.mark.parametrize("header", ["rho°", "rho2°", "rho", "rho2-affine"])
@pytest.mark.parametrize("seed", range(20))
def test_with_the_auxiliary_rule_every_order_gives_one_result(header, seed):
    """Theorem 4.4.4, and the affine calculi of §4.4.2."""
    term, dialect = generated(header, seed)
    expected = list(normal_forms(term, Strategy.FULL, dialect))
    rng = random.Random(seed)
    for _ in range(2):
        assert same(at_random(term, rng, dialect.pairs, branches=True), expected)


@pytest.mark.parametrize("seed", range(30))
def test_call_by_base_makes_shared_branches_confluent(seed):
    term, dialect = generated("rho2", seed)
    found = at_random(term, random.Random(seed), True, branches=False, by_base=True)
    assert same(found, list(normal_forms(term, Strategy.BY_BASE, dialect)))


def results(text, strategy):
    return [term for _, term in lambdarho.parse(text).trace(strategy).results]


def test_the_fork_of_4_4_1_closes_only_with_the_auxiliary_rule():
    text = "calculus rho2° " + FORK % "H |0>"
    assert results(text, "normal-order") != results(text, "call-by-base")
    assert results(text, "full") == results(text, "call-by-base")


def test_the_fork_of_4_4_2_stays_open_with_it():
    text = "calculus rho2 " + FORK % "π^1 |+>"
    assert [len(results(text, strategy)) for strategy in ("call-by-base", "full")] == [2, 4]


def test_call_by_base_still_forks_on_an_argument_that_waits():
    """π w is normal until w is known, so it may be copied into the branches or measured first."""
    dialect = CALCULI["rho2"]
    term = term_of(lambdarho.parse(f"(\\w. {FORK % 'π^1 w'}) |+>"), dialect)
    orders = [
        at_random(term, random.Random(k), True, branches=False, by_base=True) for k in range(9)
    ]
    assert {len(ends) for ends in orders} == {1, 2}


@pytest.mark.parametrize("strategy", [strategy.value for strategy in Strategy])
@pytest.mark.parametrize(
    "text",
    [
        "1/4 (\\x. x) + 1/4 (\\x. x) + 1/2 (\\x. H x)",
        "1/4 (\\x. x) + 1/2 (\\x. H x) + 1/4 (\\y. y)",
        "(\\f. 1/2 f + 1/2 (\\x. H x)) (1/2 (\\x. x) + 1/2 (\\x. x))",
    ],
)
def test_equal_summands_merge_among_others(text, strategy):
    assert results(f"calculus rho° {text}", strategy) == ["1/2 (λx. x) + 1/2 (λx. H x)"]


def test_sums_are_equal_in_any_order():
    text = "calculus rho° 1/2 (\\x. 1/3 x + 2/3 (H x)) + 1/2 (\\x. 2/3 (H x) + 1/3 x)"
    assert results(text, "call-by-value") == ["λx. 1/3 x + 2/3 H x"]
    assert " + 1/2 (" in results(text.replace("2/3 (H x) + 1/3", "1/3 (H x) + 2/3"), "full")[0]


@pytest.mark.parametrize("strategy", ["base", "call-by-base", "full"])
def test_the_strategies_on_the_command_line(lrho, strategy):
    found = lrho("trace", "--json", "--strategy", strategy, "-e", FORK % "X |0>").json
    assert [end["term"] for end in found["results"]] == ["λz. letcase x = z in {|1⟩⟨1|, |1⟩⟨1|}"]
