"""The papers' theorems, on generated terms of each calculus.

A reduct is printed and read back as a program, so the type checker and `eval` judge the stepper.
"""

import random
from dataclasses import replace

import numpy as np
import pytest

import lambdarho
from lambdarho.base.limits import deep_stack
from lambdarho.calculi.rho.dialects import DIALECTS, FULL
from lambdarho.calculi.rho.rewriting import matrices, rules, terms
from lambdarho.calculi.rho.rewriting.desugaring import Desugarer
from lambdarho.calculi.rho.rewriting.printing import Printer
from lambdarho.calculi.rho.rewriting.rules import Strategy
from tests import generator
from tests.support import assert_close, matrix_text

CALCULI = {dialect.header or "full": dialect for dialect in (*DIALECTS, FULL)}
each_calculus = pytest.mark.parametrize("dialect", CALCULI.values(), ids=CALCULI)
each_strategy = pytest.mark.parametrize("strategy", Strategy, ids=lambda s: s.value)


def closed(seed, dialect, depth=3):
    return lambdarho.parse(generator.program(seed, dialect, depth=depth, inputs=False))


def term_of(program, dialect):
    with deep_stack(None):
        return Desugarer(dialect).term(program._calculus.main.term())


def as_program(term, type_, dialect):
    """The term as source, under the calculus's header and at this type."""
    printer = Printer(nodes=None, annotations=True)
    body = printer(term)
    lines = [f"calculus {dialect.header}"] * bool(dialect.header)
    lines += [f"def {name} = {matrix_text(matrix)}" for name, matrix in printer.legend.items()]
    return lambdarho.parse("\n".join([*lines, f"def main : {type_} = {body}"]))


def meaning(program):
    result = program.evaluate()
    return result.density if result.choi is None else result.choi


def normal_forms(term, strategy, dialect):
    """Every leaf of the reduction, with its probability."""
    pending = [(1.0, term)]
    for _ in range(20_000):
        if not pending:
            return
        probability, term = pending.pop()
        if found := rules.step(term, strategy, dialect.pairs):
            pending += [(probability * p, reduct) for p, reduct in found.reducts]
        else:
            yield probability, term
    pytest.fail("the reduction does not terminate")


def density_of(value):
    match value:
        case terms.Rho(matrix) | terms.Pair(state=terms.Rho(matrix)):
            return matrix
        case terms.Op(operator, terms.Rho(matrix)):
            return sum(p * after for p, _, after in matrices.measure(matrix, operator.positions))
        case terms.Sum(weights, parts):
            return sum(w * density_of(part) for w, part in zip(weights, parts, strict=True))


@each_calculus
@each_strategy
@pytest.mark.parametrize("seed", range(5))
def test_a_step_keeps_the_type_and_the_interpretation(dialect, strategy, seed):
    """Subject reduction (Theorem 4.4), and Theorems 2.7 and 3.4, along one random path."""
    program = lambdarho.parse(generator.program(seed, dialect, depth=3))
    term, before, rng = term_of(program, dialect), meaning(program), random.Random(seed)
    for _ in range(12):
        if not (found := rules.step(term, strategy, dialect.pairs)):
            break
        after = [meaning(as_program(t, program.type, dialect)) for _, t in found.reducts]
        weights = [p for p, _ in found.reducts]
        assert sum(weights) == pytest.approx(1)
        # Weights and angles are printed to eight digits.
        assert_close(np.tensordot(weights, after, axes=1), before, 1e-6)
        k = rng.randrange(len(after))
        term, before = found.reducts[k][1], after[k]
    assert_close(meaning(as_program(term, program.type, dialect)), before, 1e-6)


@each_calculus
@each_strategy
@pytest.mark.parametrize("seed", range(10, 25))
def test_a_term_ends_in_values_that_add_up_to_its_interpretation(dialect, strategy, seed):
    """Termination, progress (Theorem 4.7, corrected), and the stepper against `eval`."""
    program = closed(seed, dialect)
    leaves = list(normal_forms(term_of(program, dialect), strategy, dialect))
    assert all(rules.is_value(leaf, dialect.pairs) for _, leaf in leaves)
    assert_close(sum(p * density_of(leaf) for p, leaf in leaves), program.evaluate().density)


@each_calculus
@pytest.mark.parametrize("seed", range(10))
def test_progress_at_higher_types(dialect, seed):
    source = generator.Generator(seed, dialect, loops=False)
    type_ = generator.Arrow(source.any_type(), source.any_type())
    body = source.term(type_, [], 3)
    text = "\n".join([*source.definitions, f"def main : {generator.show(type_)} = {body}"])
    term = term_of(lambdarho.parse(text), dialect)
    leaves = list(normal_forms(term, Strategy.BY_VALUE, dialect))
    assert leaves
    assert all(rules.is_value(leaf, dialect.pairs) for _, leaf in leaves)


@each_calculus
@pytest.mark.parametrize("seed", range(30, 40))
def test_the_interpretation_is_a_density_matrix_and_the_circuit_has_it(dialect, seed):
    """Lemmas 2.3 and 2.4, and Definition 2.5."""
    program = closed(seed, dialect)
    members, density = program.outcomes(), program.evaluate().density
    assert sum(member.probability for member in members) == pytest.approx(1)
    assert {member.outcome is not None for member in members} == {program.type.startswith("(")}
    for matrix in (density, *(member.density for member in members)):
        assert_close(matrix, matrix.conj().T)
        assert np.trace(matrix) == pytest.approx(1)
        assert np.linalg.eigvalsh(matrix).min() > -1e-12
    assert_close(sum(member.probability * member.density for member in members), density)
    assert program.verify().ok


@pytest.mark.parametrize(("plain", "mixed"), [("rho", "rho°"), ("rho2", "rho2°")])
@pytest.mark.parametrize("seed", range(20))
def test_the_tree_and_the_line_agree(plain, mixed, seed):
    common = replace(CALCULI[plain], header=None, pairs=False)
    text = generator.program(seed, common, depth=3, inputs=False)
    results = []
    for header in (plain, mixed):
        dialect = CALCULI[header]
        term = term_of(lambdarho.parse(f"calculus {header} {text}"), dialect)
        results.append(list(normal_forms(term, Strategy.BY_VALUE, dialect)))
    tree, ((_, line),) = results
    assert_close(sum(p * density_of(leaf) for p, leaf in tree), density_of(line))


@pytest.mark.parametrize("seed", range(15))
def test_the_leaves_of_a_trace_are_the_set_of_outcomes(seed):
    program = closed(seed, CALCULI["rho2"])
    leaves = list(normal_forms(term_of(program, CALCULI["rho2"]), Strategy.BY_VALUE, FULL))
    for member in program.outcomes():
        outcome = member.outcome and int(member.outcome, 2)
        same = [
            p
            for p, leaf in leaves
            if getattr(leaf, "outcome", None) == outcome
            and np.allclose(density_of(leaf), member.density, rtol=0, atol=1e-10)
        ]
        assert sum(same) == pytest.approx(member.probability, abs=1e-9)


def test_what_is_stuck_or_can_step_is_no_value():
    zero = terms.Rho(np.diag([1, 0j]))
    measurement = term_of(lambdarho.parse("π^1 |0>"), FULL)
    assert not rules.is_value(terms.App(zero, zero), measures=True)
    assert not rules.is_value(terms.Sum((0.5, 0.5), (zero, zero)), measures=False)
    assert not rules.is_value(measurement, measures=True)
    assert rules.is_value(measurement, measures=False)
