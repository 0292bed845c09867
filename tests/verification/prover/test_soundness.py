"""The prover never contradicts a dense check, and would if any of its rules were wrong."""

import inspect
import math
import random
import sys
import textwrap
from collections import Counter
from dataclasses import replace
from functools import cache, reduce

import numpy as np
import pytest

from lambdarho.verification.prover import (
    angles,
    arms,
    controls,
    expectations,
    factoring,
    lifting,
    normalising,
    peeling,
    probes,
    purifying,
    refuting,
    straightening,
    windows,
    words,
)
from lambdarho.verification.prover.proving import EXACT
from lambdarho.verification.prover.stabilizers import stabilizers_of
from lambdarho.verification.prover.work import Work
from lambdarho_ir.circuit import Branch, Circuit, Gate, Measure, rename, touched
from lambdarho_ir.gates import GATES
from tests.circuits import interpret
from tests.support import assert_close
from tests.verification.prover import pairs

SEEDS = range(400)
channel = cache(interpret)


def on_wire_0(*body, inputs=(0,)):
    return Circuit(3, 1, body, inputs, (0,))


H1, COIN, CX = Gate("h", (1,)), Gate("ry", (1,), (0.3,)), Gate("cx", (0, 1))
RY, RZ, XC = Gate("ry", (0,), (0.2,)), Gate("rz", (0,), (0.3,)), Gate("cx", (1, 0))
TWO_TURNS = Circuit(1, 0, (Gate("rx", (0,), (0.3,)), Gate("ry", (0,), (0.4,))), (0,), (0,))
FOUR_T = [
    Gate("cx", (step, 2)) if isinstance(step, int) else Gate(step, (2,))
    for step in ("h", "t", 1, "tdg", 0, "t", 1, "tdg", "h", "sdg")
]


# Pairs that differ in a way which chance seldom finds.
TRAPS = [
    (on_wire_0(COIN, RZ, XC, RZ, XC), on_wire_0(COIN, RZ, RZ)),
    (on_wire_0(COIN, Gate("cx", (1, 0))), on_wire_0(COIN, Gate("cz", (1, 0)))),
    (on_wire_0(H1, CX), on_wire_0(H1, Measure(1, 0), CX)),
    (on_wire_0(H1, Gate("cx", (1, 0)), inputs=()), on_wire_0(COIN, inputs=())),
    (TWO_TURNS, replace(TWO_TURNS, body=(RY, *pairs.euler(None, TWO_TURNS).body))),
]


@cache
def pair(seed):
    return TRAPS[seed] if seed < len(TRAPS) else pairs.pair(seed)


def test_the_verdicts_on_generated_pairs():
    tally = Counter(pairs.judged(*pair(seed), channel) for seed in SEEDS)
    assert tally["Equal", True] > 0.6 * len(SEEDS)
    assert tally["Different", False] > 0.2 * len(SEEDS)
    assert tally["Unknown", True] + tally["Unknown", False] < 0.01 * len(SEEDS)


BREAKS = {
    "merge across a clash": (words.Word._partner, "between = clashes", "between = 0 and clashes"),
    "merge with the wrong sign": (words.Word.absorb, "else -1", "else 1"),
    "take a clashing Z for a phase": (words.Word.absorb, " and not clashes", ""),
    "take Z on an input for 1": (words.Word.absorb, "axis[1] & self.inputs", "0"),
    "forget what is left": (peeling._Peeling.run, "second.error + rest", "second.error"),
    "ignore signs": (peeling._Peeling._starts_agree, "other[2]):", "p):"),
    "ignore what is random": (peeling._Peeling._starts_agree, "in self.random", "in ()"),
    "take a turn for a phase": (peeling._Peeling.run, "r.axis[0] or ", ""),
    "allow a phase anywhere": (peeling._Peeling.run, "r.axis[1] & ~dephased", "not dephased"),
    "allow S anywhere": (peeling._Peeling._starts_differ_by_phases, "& ~dephased", "& 0"),
    "allow X at the end": (peeling._Peeling._starts_differ_by_phases, "kept = [", "kept = 0 * ["),
    "lift a measurement that is not last": (lifting._last_measured, "later |= lanes", "pass"),
    "lift a measurement of another output": (lifting.lifted, "if _output", "if 1 or _output"),
    "pair whatever commutes": (peeling._Peeling._paired, "candidates &=", "_ ="),
    "drop a rotation that is seen": (normalising._drop_unseen, "include(vector)\n  ", "pass\n  "),
    "lose a control's phase": (controls.Writer._expand, "if phased and subset", "if False"),
    "lose a guard's constant": (controls.Writer.gate, "* sources[1]", "* 0"),
    "confuse X and Z under H": (purifying._Run._without_steps, "qubit.h, signs,", "0, signs,"),
    "write a bit on every path": (purifying._Run._write, "self.guard", "TRUE"),
    "measure too early": (straightening.collapsing, " and classical.issuperset(event.wires)", ""),
    "hoist unequal gates": (straightening._shared, " and a == b", ""),
    "lose a window's rotation": (windows.Windows._replaced, "angle in turns", "angle in turns[1:]"),
    "turn a mean the wrong way": (expectations.Expectations._rotated, "1j * ", "-1j * "),
    "undo a start that differs": (
        refuting._common_start,
        "gap <= one.rounding.small",
        "not (gap := 0)",
    ),
    "skip an observable": (refuting.Comparison.exhaustively, "range(1,", "range(9,"),
    "prepare the wrong input": (probes.term_of, "else -1", "else 1"),
}


def break_rule(rule, right, wrong, monkeypatch):
    source = textwrap.dedent(inspect.getsource(rule))
    assert right in source
    made = {}
    head, _, tail = source.rpartition(right)
    exec(head + wrong + tail, vars(sys.modules[rule.__module__]), made)
    monkeypatch.setattr(rule, "__code__", made[rule.__name__].__code__)


@pytest.mark.parametrize("fault", BREAKS.values(), ids=BREAKS)
def test_a_broken_rule_is_caught(fault, monkeypatch):
    break_rule(*fault, monkeypatch)
    with pytest.raises(AssertionError, match="is false"):
        list(map(_judge, SEEDS))


def shuffled_turns(rng):
    sizes = [0.02, -0.03, 0.05, 0.02, -0.03, 0.05, 0.78, -0.76]
    turns = [
        Gate(name, tuple(rng.sample(range(2), GATES[name].qubits)), (rng.choice(sizes),))
        for name in rng.choices(["rx", "rz", "rx", "rz", "cry"], k=4)
    ]
    return [rng.sample(turns * 2, 8) for _ in range(2)]


# The last turn is about Z on one side, and about ZZ on the other, where wire 1 has left |0⟩.
START = COIN, Gate("rz", (0,), (0.05,)), Gate("rx", (0,), (0.02,))
UNLIKE_ENDS = [(*START, *ends, START[1], *ends) for ends in ([], [Gate("cx", (1, 0))])]


def bounds_and_distances_of_shuffled_turns():
    """Noise is set so high that a dense check sees what exchanging two turns costs."""
    rounding, work = words.Rounding(angles.in_units(4e-3), 0), Work(10**8)
    for seed in range(300):
        bodies = shuffled_turns(random.Random(seed)) if seed else UNLIKE_ENDS
        two = [Circuit(2, 0, tuple(body), (0, 1)[: 1 + seed % 2], (0, 1)) for body in bodies]
        both = [normalising.normalised(purifying.purified(c, work), rounding, work) for c in two]
        if (found := peeling.peeled(*both)).bound is not None:
            yield found.bound, pairs.trace_distance(*map(interpret, two))


def test_small_turns_change_places_within_the_bound():
    found = list(bounds_and_distances_of_shuffled_turns())
    assert all(distance <= bound + 1e-12 for bound, distance in found)
    assert sum(distance > 1e-4 and bound < 0.01 for bound, distance in found) > 20


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("self.error += cost", "pass"), (">= EIGHTH", "< 0"), ("clashes != partner", "0 and partner")],
)
def test_and_would_not_with_a_broken_rule(right, wrong, monkeypatch):
    break_rule(words.Word._slips_back, right, wrong, monkeypatch)
    assert any(d > bound + 1e-12 for bound, d in bounds_and_distances_of_shuffled_turns())


@pytest.mark.parametrize("seed", range(40))
def test_arms_that_are_spelt_alike_keep_their_channel(seed):
    rng = random.Random(seed)
    gates = pairs.block(rng, 3, [*GATES], rng.randint(1, 4), -1)
    spelt = (*pairs.unfolded(rng, Circuit(3, 0, gates)).body, H1, H1)
    moved = rename(spelt, dict(enumerate(rng.sample(range(3), 3))), {})
    arms_ = [gates, moved, (*spelt, Gate("rz", (0,), (1e-8,))), (*gates, Measure(2, 0), *spelt)]
    body = [op for arm in arms_ for op in (H1, Measure(1, 0), Branch(0, (), arm))]
    circuit, spellings = Circuit(3, 1, tuple(body), (0, 2), (0, 1, 2)), arms.Spellings(Work(10**7))
    alike = spellings.of(circuit)
    assert len(alike.body[5].one) == len(gates) or 1 not in touched(gates)
    assert pairs.trace_distance(interpret(circuit), interpret(alike)) <= spellings.error + 1e-13
    assert spellings.error < 1e-11


@pytest.mark.parametrize("seed", range(40))
def test_a_shorter_window_is_the_same_matrix(seed):
    """Two qubits, whose generators are X and Z of each. All but one turn are undone."""
    rng = random.Random(seed)
    there = [(rng.randrange(1, 16), angles.in_units(rng.uniform(-3, 3))) for _ in range(4)]
    clifford = [(rng.randrange(1, 16), angles.QUARTER) for _ in range(2)]
    turns = [*there, *((axis, -angle) for axis, angle in there[:0:-1]), *clifford]
    found, error = factoring.factored((2, 1, 8, 4), turns, 0)
    assert sum(angle % angles.QUARTER != 0 for _, angle in found) == 1
    one, other = _matrix(turns), _matrix(found)
    overlap = np.vdot(other, one) / 4
    assert np.linalg.norm(one - other * overlap / abs(overlap), 2) <= error < 1e-12


@pytest.mark.parametrize(("angle", "cancels"), [(0.0, True), (0.3, False)])
def test_a_window_relies_on_a_wire_only_while_it_is_0(angle, cancels):
    turn = Gate("ry", (3,), (angle,)), Gate("cx", (3, 2))
    circuit = Circuit(4, 0, (*turn, *FOUR_T, Gate("ccx", (0, 1, 2))), (0, 1), (0, 1, 2, 3))
    word = normalising.normalised(purifying.purified(circuit, work := Work(10**6)), EXACT, work)
    after_the_turn = word.alive & ~int(angle > 0)
    assert (windows.Windows(word).clear(after_the_turn) == []) == cancels


def _matrix(turns):
    letters = [np.eye(2), *(GATES[name].matrix() for name in "xz"), GATES["y"].matrix()]
    total = np.eye(4)
    for axis, angle in turns:
        half, pauli = angles.in_radians(angle) / 2, np.kron(letters[axis & 3], letters[axis >> 2])
        total = (math.cos(half) * np.eye(4) - 1j * math.sin(half) * pauli) @ total
    return total


def _judge(seed):
    try:
        pairs.judged(*pair(seed), channel)
    except (KeyError, IndexError, ValueError):
        return  # A crash is no wrong verdict, so the search goes on.


@pytest.mark.parametrize("radians", [0.1, -math.pi / 4, 1e-30, 63.9, 1e6, -1e300])
def test_an_angle_is_within_its_stated_error(radians):
    units, error = angles.exact(radians)
    half = angles.in_radians(units % (4 * angles.HALF_TURN)) / 2
    assert_close(
        [math.cos(half), math.sin(half)],
        [math.cos(radians / 2), math.sin(radians / 2)],
        error + 2e-15,
    )


@pytest.mark.parametrize("seed", range(60))
def test_stabilizers_multiply_out_to_the_state(seed):
    rng = random.Random(seed)
    body = pairs.block(rng, 4, pairs.CLIFFORD + ["t"] * (seed % 3 == 0), 14, 0)
    circuit = Circuit(4, pairs.BITS, body, outputs=tuple(rng.sample(range(4), rng.randint(1, 4))))
    generators, state = stabilizers_of(circuit, 10**6), interpret(circuit)[None]
    if generators is None:
        assert any(getattr(op, "name", "") == "t" for op in body)
        return
    found = np.eye(len(state)) / len(state)
    for text in generators:
        factors = [np.eye(2) if c == "I" else GATES[c.lower()].matrix() for c in text[1:]]
        found = found + int(f"{text[0]}1") * reduce(np.kron, factors) @ found
    assert_close(found, state)
