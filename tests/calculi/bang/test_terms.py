"""What the form of Q's terms must give: sharing, depth and pickles. And the order of its chain."""

import pickle
import random
import weakref

import numpy as np
import pytest

import lambdarho
from lambdarho.calculi.bang.runs import Run, Stop
from lambdarho.calculi.bang.semantics import _connected_parts
from lambdarho.calculi.bang.terms import BangLam, Box, New
from lambdarho.calculi.debruijn.terms import App, Lam, Var
from tests.support import SAMPLES


def test_equal_terms_are_one_object_and_forms_stay_apart():
    assert App(Lam(Var(0), "x"), New()) is App(Lam(Var(0), "x"), New())
    assert len({Lam(Var(0), "x"), Lam(Var(0), "y"), BangLam(Var(0), "x")}) == 3


def test_a_deep_term_is_hashed_compared_and_freed_without_recursion():
    def boxes():
        term = Var(77)
        for _ in range(100_000):
            term = Box(term)
        return term

    terms, leaf = {boxes(), boxes()}, weakref.ref(Var(77))
    assert len(terms) == 1
    terms.clear()
    assert leaf() is None


@pytest.mark.parametrize("calculus", ["bang", "nonlinear"])
def test_a_program_pickles(calculus):
    program = lambdarho.load(SAMPLES / calculus / "teleport.lrho")
    copy = pickle.loads(pickle.dumps(program))
    assert copy.compile().to_qasm3() == program.compile().to_qasm3()
    assert np.allclose(copy.evaluate().density, program.evaluate().density)


@pytest.mark.parametrize("seed", range(20))
def test_each_part_of_the_chain_comes_before_those_that_it_leads_to(seed):
    """The library does not promise this order, and the limit is solved in it."""
    rng, size = random.Random(seed), 12
    edges = [(k, rng.randrange(size + 6)) for k in range(size) for _ in range(2)]
    known = {Var(k): [] for k in range(size)}
    step = np.eye(size + 6)
    for k, target in edges:
        known[Var(k)].append(Run([], Stop.MEASURES, Var(target)))
        step[k, target] = 1
    reaches = np.linalg.matrix_power(step, size) > 0
    rank = {term.index: n for n, part in enumerate(_connected_parts(known)) for term in part}
    for a in range(size):
        for b in range(size):
            assert (rank[a] == rank[b]) == (reaches[a, b] and reaches[b, a])
            assert rank[a] <= rank[b] or not reaches[a, b]
