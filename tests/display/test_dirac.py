"""States as they are printed: in Dirac notation that reads back, with purity and rank."""

import math
import random

import numpy as np
import pytest

import lambdarho
from lambdarho.density.purity import mixedness
from lambdarho.display import dirac
from tests.support import assert_close, density


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1 + 0.2, "3/10"),
        (-math.sqrt(0.5), "-1/sqrt(2)"),
        (math.cos(math.pi / 6), "sqrt(3)/2"),
        (10**-0.5, "1/sqrt(10)"),
        (math.sqrt(2 / 3), "sqrt(6)/3"),
        (2**-15.5, "sqrt(2)/65536"),
        (2.0**-20, "1/1048576"),
        (0.5j, "1i/2"),
        ((1 + 1j) / 8**0.5, "(sqrt(2)/4 + sqrt(2)*1i/4)"),
        (0.5 + 1e-7, "0.5000001"),
        (0.7071, "0.7071"),
        (1e-9, "1e-09"),
    ],
)
def test_a_number_looks_exact_only_if_it_is(value, text):
    assert dirac.number(complex(value)) == text


def test_a_random_number_is_never_dressed_up():
    draw = random.Random(1)
    values = [draw.random() * 10.0 ** -draw.randrange(11) for _ in range(2000)]
    assert not [value for value in values if "/" in dirac.number(complex(value))]


@pytest.mark.parametrize(
    ("text", "state", "summary"),
    [
        ("Ry(pi/3) |0>", "sqrt(3)/2 |0> + 1/2 |1>", "purity 1, rank 1"),
        ("S[1] CNOT |+0>", "1/sqrt(2) |00> + 1i/sqrt(2) |11>", "purity 1, rank 1"),
        ("π^1 (Ry(pi/3) |0>)", "3/4 |0><0| + 1/4 |1><1|", "purity 5/8, rank 2"),
        ("I/2 & |1> & I/2", None, "purity 1/4, rank 4"),
        ("1/3 (T |+>) + 2/3 (Rx(1) |0>)", None, "rank 2"),
    ],
)
def test_eval_prints_a_state_that_reads_back(lrho, text, state, summary):
    _, shown, second, *_ = lrho("eval", "-e", text).out.splitlines()
    shown = shown.removeprefix("state: ")
    assert shown == (state or shown)
    assert second.endswith(summary)
    assert_close(density(shown), density(text), 1e-7)


def test_the_purity_and_rank_of_a_wide_state_are_those_of_all_its_groups(lrho):
    out = lrho("eval", "-e", 'import "std" def main = |0>^100 |> each(99, bit_flip(1/2))').out
    assert "\npurity 1.57772e-30, rank 2^99\n" in out


@pytest.mark.parametrize(("rows", "columns", "rank"), [(8, 5, 3), (8, 20, 8), (1024, 700, 600)])
def test_purity_and_rank_against_the_eigenvalues(rows, columns, rank):
    draw = np.random.default_rng(rows)
    root = (draw.normal(size=(rows, rank, 2)) @ [1, 1j]) @ draw.normal(size=(rank, columns))
    root /= np.linalg.norm(root)
    weights = np.linalg.svd(root, compute_uv=False) ** 2
    assert mixedness(root) == (pytest.approx((weights**2).sum()), rank)


def test_json_and_python_have_purity_and_rank(lrho):
    found = lrho("eval", "-e", "I/2 & |+>", "--json").json
    assert (found["purity"], found["rank"]) == (pytest.approx(0.5), 2)
    function = lambdarho.parse("H").evaluate()
    assert (function.purity, function.rank) == (None, None)


def test_a_purity_that_no_float_holds(lrho):
    text = 'import "std" def main = |0>^1100 |> each(1100, bit_flip(1/2))'
    assert "purity below 1e-300, rank 2^1100" in lrho("eval", "-e", text).out
