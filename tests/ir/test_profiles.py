"""The flat and static profiles, and unrolling, on the IR."""

import numpy as np
import pytest

from lambdarho_ir.circuit import Branch, Circuit, Gate, Loop, Measure, Reset
from lambdarho_ir.passes import finish
from lambdarho_ir.profiles import LoopRemains, TooManyRounds, violation
from tests import generator
from tests.circuits import channel, error, lowered
from tests.support import assert_close

X, M = Gate("x", (0,)), Measure(0, 0)


@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_a_flat_circuit_keeps_the_channel(seed, optimize):
    circuit, meant = lowered(generator.program(seed))
    assert error(finish(circuit, "flat", optimize=optimize), meant) < 1e-9


@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize("seed", range(32))
def test_a_static_circuit_keeps_the_channel(seed, optimize):
    circuit, meant = lowered(generator.program(seed, depth=2))
    assert error(finish(circuit, "static", optimize=optimize), meant) < 1e-9


@pytest.mark.parametrize("profile", ["flat", "static"])
@pytest.mark.parametrize(
    "text",
    [
        "\\x. letcase y = π^1 x in {_ => y}",
        "\\x. π^1 x",
        "\\x:2. reset[0] x",
        "\\x:2. letcase y = π^1 x in {reset[1] y, H y}",
        "\\x:2. letcase y = π^1 x in {π^1 (H y), measure[1] y}",
        "\\x:2. letcase y = π^1 x in {y, letcase z = measure[1] y in {H z, S H z}}",
        "\\r:1. letcase c = π^1 |+> in {π^1 r, (1, |+>)}",
        "|0>",
    ],
)
def test_no_coherence_survives_where_the_program_measured(text, profile):
    circuit, meant = lowered(text)
    assert error(finish(circuit, profile, optimize=False), meant) < 1e-9


@pytest.mark.parametrize(
    ("body", "flat", "static"),
    [
        ([X, M], None, None),
        ([M, X], None, "a gate after a measurement"),
        ([X, Reset(0)], None, "a reset"),
        ([M, Branch(0, (X,), ())], None, "a condition"),
        ([M, Branch(0, (X,), (X,))], "an `else`", "a condition"),
        ([M, Branch(0, (), (M,))], "a measure inside a condition", "a condition"),
        ([M, Branch(0, (), (Reset(0),))], "a reset inside a condition", "a condition"),
        ([M, Branch(0, (), (Branch(0, (), (X,)),))], "a branch inside a condition", "a condition"),
        ([M, Loop(0, True, (M,))], "a loop", "a loop"),
    ],
)
def test_the_checkers(body, flat, static):
    circuit = Circuit(1, 1, tuple(body))
    assert [violation(circuit, p) for p in ("dynamic", "flat", "static")] == [None, flat, static]


@pytest.mark.parametrize("profile", ["dynamic", "flat", "static"])
@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize("rounds", [1, 2])
def test_unrolling_flags_the_shots_that_ran_out(profile, optimize, rounds):
    circuit, _ = lowered("|00> |> repeat H & X >> π^1 until 1")
    circuit = finish(circuit, profile, optimize=optimize, unroll=rounds)
    parts = channel(circuit, circuit.exhausted)
    assert np.trace(parts[1]) == pytest.approx(0.5**rounds)
    assert_close(parts[0], np.diag([0, 0, 1 / 4 * (rounds - 1), 1 / 2]))


@pytest.mark.parametrize("profile", ["dynamic", "flat"])
def test_unrolling_nested_loops_in_a_branch(profile):
    inner = "(repeat H >> π^1 until 0)"
    circuit, _ = lowered(f"letcase y = π^1 |+> in {{y, (repeat {inner} >> H >> π^1 until 1) y}}")
    circuit = finish(circuit, profile, unroll=3)
    success = sum((7 / 8) ** k / 2**k for k in (1, 2, 3))
    assert_close(channel(circuit, circuit.exhausted)[0], np.diag([1 / 2, success / 2]))


def test_a_loop_needs_a_sensible_number_of_rounds():
    circuit, _ = lowered("|0> |> repeat H >> π^1 until 1")
    with pytest.raises(LoopRemains):
        finish(circuit, "flat")
    with pytest.raises(TooManyRounds):
        finish(circuit, "flat", unroll=10**9)
