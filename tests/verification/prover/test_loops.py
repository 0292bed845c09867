"""A narrow loop in a wide circuit is replaced by its limit."""

import random

import pytest

import lambdarho
from lambdarho.verification.loop_limits import LoopLimits
from lambdarho.verification.prover import Different, Equal, prove
from lambdarho_ir.circuit import Assign, Circuit, Gate, Loop, Measure, Reset
from lambdarho_ir.conditions import FALSE
from tests.circuits import interpret
from tests.support import SAMPLES
from tests.verification.prover import pairs

ROTATE = (SAMPLES / "repeat_until_success.lrho").read_text("utf-8").partition("def main")[0]
WIDE = f'import "std" {ROTATE} def main = ghz(40) |> for k in 0..5 {{ rotate[8*k] }}'


def test_repeat_until_success_on_a_wide_state_is_proved():
    found = lambdarho.parse(WIDE).verify()
    assert (found.verdict, found.method) == ("equal", "symbolic")


def test_a_loop_is_the_gate_that_it_applies():
    program = lambdarho.parse(f"{ROTATE} def gate = Rz(2 * acos(sqrt(0.8)))")
    assert program.equiv("rotate[29]", "gate[29]", method="symbolic").equivalent
    assert program.equiv("rotate[29]", "inv(gate)[29]", method="symbolic").verdict == "different"


def test_a_fault_inside_a_loop_is_refuted():
    program = lambdarho.parse(WIDE)
    faulty = program.compile().to_qasm3().replace("  s q", "  sdg q", 1)
    assert program.verify(faulty).verdict == "different"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(repeat π^1 until 1) |+>", "seldom or never"),
        ("let (b, _) = π^1 |+> in (repeat \\x. π^1 (if b { X } (H x)) until 1) |0>", "reads a"),
    ],
)
def test_other_loops_are_undecided(text, reason):
    assert reason in lambdarho.parse(text).verify(method="symbolic").reason


def looping(body, outputs):
    """Wire 2 is a coin, tilted by wire 0, that ends the loop. The body is on wires 0 and 1."""
    coin = [Reset(2), Gate("ry", (2,), (1.0,)), Gate("cry", (0, 2), (0.7,)), Measure(2, 3)]
    clear = [Assign(bit, FALSE) for bit in range(3)]
    ops = Gate("cx", (3, 0)), Assign(3, FALSE), Loop(3, False, (*clear, *body, *coin))
    return Circuit(4, 4, (*ops, Gate("ch", (0, 3))), (1, 3), outputs)


def test_generated_loops_never_contradict_a_dense_check():
    verdicts = set()
    for seed in range(6):
        rng = random.Random(seed)
        body = Circuit(2, 3, pairs.block(rng, 2, ["h", "t", "cx", "ry"], 5, 2))
        other = pairs.spoilt(rng, body) if seed % 2 else pairs.unfolded(rng, body)
        outputs = rng.choice([(0, 1, 3), (3, 0)])
        circuits = [looping(each.body, outputs) for each in (body, other)]
        found = prove(*circuits, 1e-9, 10**6, limits=LoopLimits(10**7))
        distance = pairs.trace_distance(*map(interpret, circuits))
        assert not isinstance(found, Equal if distance > 1e-9 else Different)
        verdicts.add(type(found))
    assert {Equal, Different} <= verdicts
