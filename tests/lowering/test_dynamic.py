"""Patterns, measured values, positions and channels, against the reference semantics."""

import pytest

import lambdarho
from lambdarho.calculi.rho import lowering
from lambdarho.lowering import signals
from lambdarho.lowering.measured import sums
from lambdarho.lowering.measured.reader import Reader
from lambdarho_ir import synthesis
from lambdarho_ir.circuit import Assign, Branch, Reset, walk
from tests import dynamic_generator
from tests.circuits import lowered
from tests.support import refusal

SEEDS = range(60)


def generated(seed):
    return lambdarho.parse(dynamic_generator.program(seed, depth=2, loops=seed % 4 == 0))


@pytest.mark.parametrize("conditions", ["bits", "expressions"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_emitted_text_means_what_the_program_means(seed, conditions):
    assert generated(seed).verify(method="aer", conditions=conditions).distance < 1e-9


def split_from_the_right(patch):
    split = lowering._split
    patch.setattr(lowering, "_split", lambda wires, widths: split(wires, widths[::-1])[::-1])


def read_numbers_backwards(patch):
    of_string = sums.of_string
    patch.setattr(sums, "of_string", lambda string: of_string(string[::-1]))


def take_xor_for_or(patch):
    patch.setitem(signals._SPELLINGS, "xor", signals._SPELLINGS["or"])


def drop_a_rotation(patch):
    angles = Reader.angles
    patch.setattr(Reader, "angles", lambda *arguments: angles(*arguments)[:-1])


def lose_the_sign_of_a_power(patch):
    power = lowering.power
    patch.setattr(lowering, "power", lambda gate, times, span: power(gate, abs(times), span))


def conjugate_a_channel(patch):
    dilate = synthesis.dilate
    patch.setattr(synthesis, "dilate", lambda operators: dilate([k.conj() for k in operators]))


@pytest.mark.parametrize(
    "sabotage",
    [
        split_from_the_right,
        read_numbers_backwards,
        take_xor_for_or,
        drop_a_rotation,
        lose_the_sign_of_a_power,
        conjugate_a_channel,
    ],
)
def test_a_broken_lowering_fails_the_same_batch(sabotage, monkeypatch):
    sabotage(monkeypatch)
    assert not all(
        generated(seed).verify(method="aer", conditions="expressions").ok for seed in SEEDS
    )


SKEW = "(|000> |> Ry(1) |> Ry(2)[1] |> CNOT[0, 2] |> Rx(0.7)[2] |> CH[1, 0])"
OPENED = f"let (b, y) = π^3 {SKEW} in "


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        # A join overwrites a dropped wire that is entangled with one that lives on.
        f"let a & b & c = {SKEW} in (letcase y = π^1 (H a) in {{b, |+>}}) & c",
        f"let a & b & c = {SKEW} in let f = 1/2 (\\x. CZ (x & a)) + 1/2 (\\x. b & x) in f c",
        # A loop must not clear or overwrite a bit from outside, even the one that ends it.
        "let (b, _) = π^1 |1> in (b, |+> |> repeat \\x. (b, T x) until 1)",
        OPENED + "(b, y |> repeat \\x. let (c, z) = π^1 (H x) in (xor(c, b[0]), z) until 1)",
        # One bit stands twice in a result, and is still read afterwards.
        OPENED + "if b[0] then let (c, z) = π^1 (H y) in (c & c & b[1], z) else (b, y)",
        OPENED + "let (c, z) = (if b[0] then (b[1], y) else π^1 (H y)) in (b & c & c, z)",
        # A bit that is measured in one arm leaves it inside a function.
        OPENED + "(if b[0] then let (c, _) = π^1 |+> in if c { H } else T) y",
        # What is assigned in an arm or a round does not serve outside it.
        OPENED + "let s = (weight(b & b[0]) > 2) in y |> if b[1] { if s { H } } |> if s { T H }",
        OPENED + "y |> if b != 0 { Ry(1 / b) } |> Ry(if b > 1 then sqrt(b - 2) else 0)",
    ],
)
def test_what_outlives_a_branch_or_a_round(text, optimize):
    assert lambdarho.parse(text).verify(method="aer", optimize=optimize).distance < 1e-9


@pytest.mark.parametrize("angle", ["1 / b", "sqrt(b - 1)", "mod(3, b[0] + 0)", "asin(b / 4)"])
def test_a_number_that_some_outcome_leaves_undefined_is_refused(angle):
    assert refusal(f"{OPENED} if b < 6 {{ Ry({angle}) }} y").code == "wrong-number"


@pytest.mark.parametrize(
    ("step", "branches"),
    [("if parity(b) { T }", 1), ("Ry(0.3 + b / 7)", 3), ("pow(T H, 1 - b)", 3)],
)
def test_what_a_measured_value_costs(step, branches):
    ops = list(walk(lowered(f"let (b, _) = π^3 {SKEW} in {step} |+>")[0].body))
    assert sum(isinstance(op, Branch) for op in ops) == branches
    assert not any(isinstance(op, Assign) for op in ops)


def test_a_record_costs_no_qubit():
    circuit, _ = lowered(OPENED + "(b & not(b) & bits(b + 5, 4) & (b > 2), y)")
    assert circuit.wires == sum(isinstance(op, Reset) for op in walk(circuit.body)) == 3
