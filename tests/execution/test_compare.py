"""The verdict on counts must be able to fail, and must rarely fail a faultless device."""

import numpy as np
import pytest

import lambdarho
from lambdarho.execution.goodness_of_fit import Table, fit
from tests.support import SAMPLES


def judged(exact, true, shots, rng):
    width = (len(exact) - 1).bit_length()
    keys = [f"{k:0{width}b}" for k in range(len(exact))]
    counts = {key: int(n) for key, n in zip(keys, rng.multinomial(shots, true), strict=True) if n}
    return fit([Table(tuple(range(width)), dict(zip(keys, exact, strict=True)))], counts, shots)


@pytest.mark.parametrize(("size", "shots"), [(2, 5), (2, 10_000), (16, 100), (256, 100)])
def test_p_values_are_conservative_and_the_expected_distance_is_the_mean(size, shots):
    rng = np.random.default_rng(size)
    exact = rng.dirichlet([0.5] * size)
    fits = [judged(exact, exact, shots, rng) for _ in range(300)]
    assert np.mean([found.p_value <= 0.1 for found in fits]) <= 0.1
    mean = np.mean([found.distance for found in fits])
    assert mean == pytest.approx(fits[0].expected_distance, rel=0.15)


def test_a_slightly_biased_coin_is_caught():
    found = judged([0.5, 0.5], [0.53, 0.47], 10_000, np.random.default_rng(0))
    assert not found.explained
    assert found.distance == pytest.approx(0.03, abs=0.015)


def test_so_is_a_bias_that_is_spread_over_many_strings():
    true = np.tile([1.3, 0.7], 512) / 1024
    assert not judged([1 / 1024] * 1024, true, 10_000, np.random.default_rng(0)).explained


def test_so_is_one_impossible_shot():
    assert fit([Table((0,), {"0": 1.0})], {"0": 9999, "1": 1}, 10_000).p_value == 0


def test_a_program_that_never_ends_is_expected_to_run_out():
    run = lambdarho.parse("|0> |> repeat π^1 until 1").run(10, unroll=2, compare=True)
    assert (run.exhausted, run.comparison.explained) == (1, True)


def test_run_prints_the_verdict(lrho):
    finished = lrho("run", SAMPLES / "teleport.lrho", "--compare", "--seed", 1)
    assert finished.status == 0
    assert all(piece in finished.out for piece in ("0.750000", "distance", "noise explains it"))


def test_what_is_too_wide_for_a_dense_check_can_be_compared(lrho):
    text = "Ry(1)[3] |+>^17 & CNOT (H |00>)"
    assert "too-large" in lrho("verify", "-e", text, "--method", "aer").err
    found = lrho("run", "-e", text, "--compare", "--seed", 1, "--json").json["comparison"]
    assert found["explained"]
    assert len(found["qubits"]) <= 2


def test_shots_that_ran_out_do_not_count_against_the_device():
    text = "|00> |> repeat (X[1] >> reset[0] >> H >> π^1) until 1"
    run = lambdarho.parse(text).run(4000, seed=1, unroll=1, compare=True)
    assert (run.counts.keys(), run.comparison.explained) == ({"11"}, True)
    assert run.exhausted == pytest.approx(0.5, abs=0.04)
