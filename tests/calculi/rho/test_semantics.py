"""What the store has to get right: parts of states, bits that live on, and what is forgotten."""

import math

import numpy as np
import pytest

import lambdarho
from tests.support import assert_close, projector

BELL = "CNOT (H |00>)"
ZERO, ONE, HALF = projector(1, 0), projector(0, 1), np.eye(2) / 2
PAIR = np.outer([1, 0, 0, 1], [1, 0, 0, 1]) / 2


def evaluated(text):
    return lambdarho.parse(text).evaluate()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"let a & b = {BELL} in H b & H a", PAIR),
        (f"let a & _ = {BELL} in a", HALF),
        (f"let a & b = {BELL} in (1/2 (\\x. x & a) + 1/2 (\\x. a & x)) b", PAIR),
        (f"let a & b = {BELL} in let (m, _) = π^1 a in if m {{ X }} b", ZERO),
        # A measurement disturbs the other half, though nothing reads its outcome.
        (f"let a & b = {BELL} in let (_, y) = π^1 a in y & b", np.diag([0.5, 0, 0, 0.5])),
        # The outcome is that of the time of the measurement, however late it is read.
        ("let (m, y) = π^1 |1> in let z = X y in z & if m { X } |0>", projector(0, 1, 0, 0)),
        ("let (m, y) = π^1 |+> in let (n, _) = π^1 y in if xor(m, n) { X } |0>", ZERO),
        ("let (m, _) = π^1 |+> in (if m then \\x. x else (\\y x. y) |1>) |0>", HALF),
        (f"let a & b = {BELL} in (repeat \\x. (1^1, X x) until 1) a & X b", PAIR),
        ("let (b, _) = π^2 |11> in Ry(pi / b * 3) |0>", ONE),
    ],
)
def test_states(text, expected):
    assert_close(evaluated(text).density, expected)


def test_a_loop_that_may_not_end_selects_the_other_half():
    found = evaluated(f"let a & b = {BELL} in let _ = (repeat π^1 until 1) a in b")
    assert_close(found.density, ONE / 2)


def test_a_loop_that_a_bit_keeps_from_ending_selects_that_bit():
    loop = "repeat \\x. π^1 (if b { H } x) until 1"
    found = evaluated(f"let (b, _) = π^1 |+> in let _ = ({loop}) |0> in if b {{ X }} |0>")
    assert_close(found.density, ONE / 2)


def test_measuring_one_half_shows_in_the_outcomes_of_the_other():
    found = lambdarho.parse(f"let a & b = {BELL} in let _ = π^1 a in b").outcomes()
    assert sorted(round(member.density[0, 0].real, 9) for member in found) == [0, 1]
    (member,) = lambdarho.parse(f"let a & _ = {BELL} in a").outcomes()
    assert_close(member.density, HALF)


@pytest.mark.parametrize(
    ("step", "expected"),
    [("π^1", [0.75, 0.25]), ("reset[0]", [1]), ("kraus([[1, 0], [0, 0]], [[0, 1], [0, 0]])", [1])],
)
def test_members_that_a_step_makes_equal_become_one(step, expected):
    found = lambdarho.parse(f"|0> |> (1/2 I + 1/2 H) |> {step}").outcomes()
    assert [member.probability for member in found] == pytest.approx(expected)


def test_a_number_without_a_value_is_refused_only_if_its_outcome_can_occur():
    assert_close(evaluated("let (b, _) = π^1 |1> in Ry(pi / b) |0>").density, ONE)
    with pytest.raises(lambdarho.ProgramError) as caught:
        evaluated("let (b, _) = π^1 |+> in Ry(pi / b) |0>")
    assert caught.value.code == "wrong-number"


def test_outcomes_are_told_apart_only_as_far_as_the_labels_do():
    found = evaluated(f"letcase y = π^40 |+>^40 in {{{5:040b} => |1>, _ => |0>}}")
    assert found.density[1, 1] == pytest.approx(2.0**-40, rel=1e-9, abs=0)


def test_a_parity_of_many_bits_forgets_each_in_turn():
    flips = "|0>^200 |> for k in 0..200 { Ry(0.2)[k] }"
    found = evaluated(f"let (b, _) = π^200 ({flips}) in if parity(b) {{ X }} |0>")
    assert found.density[1, 1] == pytest.approx((1 - math.cos(0.2) ** 200) / 2)


def test_independent_bits_that_live_long_stay_apart():
    steps = "for k in 0..60 { H[k] } >> for k in 0..60 { if b[k] { Z[k] } }"
    found = evaluated(f"let (b, y) = π^60 |+>^60 in y |> {steps}")
    assert len(found.parts) == 60
    assert found.purity == pytest.approx(1)


def test_qubits_that_nothing_holds_are_traced_out_at_once():
    step = "\\x. let a & _ = CNOT (x & |0>) in Ry(0.1) a"
    found = evaluated(f"|0> |> for k in 0..100 {{ {step} }}")
    assert found.density[1, 1] == pytest.approx((1 - math.cos(0.1) ** 100) / 2)


def test_a_record_of_certain_outcomes_costs_nothing():
    text = """
        def rounds(r, record) = \\x. if r == 0 then (record, x)
          else let (s, _ & y) = π^1 (CNOT[1, 0] (|0> & x)) in rounds(r - 1, record & s) (X y)
        def main = rounds(80, bits(0, 0)) |0>"""
    (member,) = lambdarho.parse(text).outcomes()
    assert member.outcome == "01" * 40
    assert lambdarho.parse(text)._calculus.meaning().channel().keys() == {int("01" * 40, 2)}


def test_long_chains_and_deep_nests():
    lets = "".join(f"let y{k + 1} = Ry(0.001) y{k} in " for k in range(2000))
    found = evaluated(f"let y0 = |0> in {lets} y2000")
    assert found.density[0, 0] == pytest.approx(math.cos(1) ** 2)
    opened = "".join(f"letcase y{k + 1} = π^1 (Ry(0.1) y{k}) in {{" for k in range(300))
    closed = "".join(f", y{k}}}" for k in range(300, 0, -1))
    found = evaluated(f"let y0 = |0> in {opened} y300 {closed}")
    assert found.density[0, 0] == pytest.approx(math.cos(0.05) ** 600)


def nested_choices(depth):
    lets = [f"let f{k + 1} = 1/2 (\\x. X (f{k} x)) + 1/2 (\\x. f{k} x) in " for k in range(depth)]
    return f"let f0 = X in {''.join(lets)} f{depth} |0>"


def test_choices_that_wrap_each_other_are_counted_before_they_are_unfolded():
    assert_close(evaluated(nested_choices(5)).density, HALF)
    with pytest.raises(lambdarho.ProgramError, match="units of work"):
        evaluated(nested_choices(60))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("π^9 |+>^9", "a result of 9 qubits, for each of 512 outcomes"),
        ("\\x:7. x", "7 qubits of input and 7 of output"),
    ],
)
def test_a_channel_that_is_too_large_is_refused_for_its_cause(text, cause):
    with pytest.raises(lambdarho.ProgramError, match=cause):
        lambdarho.parse(text)._calculus.meaning().channel()
