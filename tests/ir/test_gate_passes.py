"""The passes on gates, against the interpreter: what they keep, and what they find."""

import math
import random
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np
import pytest

import lambdarho
from benchmarks import arithmetic
from lambdarho.calculi.compiling import Settings, compile_under
from lambdarho_ir.circuit import Branch, Circuit, Gate, Loop, Measure, Reset, walk
from lambdarho_ir.gates import GATES
from lambdarho_ir.passes import finish, folding
from lambdarho_ir.passes.basis import expose_toffolis, in_cx
from lambdarho_ir.passes.cliffords import IMAGES, LONGEST, shortest
from lambdarho_ir.passes.commuting import AXES
from lambdarho_ir.passes.folding import fold_rotations
from lambdarho_ir.passes.peephole import apply_peepholes
from lambdarho_ir.passes.remeasuring import measure_once
from lambdarho_ir.passes.toffolis import pair_toffolis
from lambdarho_ir.profiles import PROFILES
from lambdarho_ir.stats import stats_of
from lambdarho_ir.validation import validate
from tests.circuits import difference, interpret

MIXES = {
    "any": list(GATES),
    "commuting": "x y z h h s sdg sx t tdg rz rx cx cx cz cp crx ccx".split(),
    "clifford": "x y z h s sdg sx cx cx cy cz swap t t tdg rx ry rz".split(),
    "phases": "x cx cx cx t t tdg p h".split(),
    "toffolis": "ccx ccx ccx ccx cswap cx x y t cz h".split(),
}
ANGLES = [0.5, -0.5, 0.3, math.pi / 4, math.pi, -3 * math.pi / 4]


@cache
def sample(mix, seed):
    """Stretches are often mirrored, with a stray operation or two in the way."""
    rng = random.Random(seed)
    width, bits = 4 if mix == "toffolis" else 2 + seed % 2, [0, 1]

    def gate():
        kind = GATES[rng.choice([name for name in MIXES[mix] if GATES[name].qubits <= width])]
        angles = tuple(rng.choice(ANGLES) for _ in range(kind.angles))
        return Gate(kind.name, tuple(rng.sample(range(width), kind.qubits)), angles)

    def stretch(depth):
        roll, wire = rng.random(), rng.randrange(width)
        if roll < 0.1:
            if rng.random() < 0.5 and depth == 2:
                bits.append(len(bits))
            return (Measure(wire, bits[-1]),)
        if roll < 0.13:
            return (Reset(wire),)
        if roll < 0.28 and depth:
            arms = [block(rng.choice([0, 0, 1]), depth - 1), block(rng.randint(1, 2), depth - 1)]
            return (Branch(rng.choice(bits), *rng.sample(arms, 2)),)
        if roll < 0.55 and depth:
            around = tuple(gate() for _ in range(rng.randint(1, 3)))
            return (*around, *block(rng.randint(1, 2), depth - 1), *around[::-1])
        return (gate(),)

    def block(length, depth):
        return tuple(op for _ in range(length) for op in stretch(depth))

    last = width - 1
    coins = [op for bit in (0, 1) for op in (Gate("ry", (last,), (1.0,)), Measure(last, bit))]
    start = (Reset(last), *coins, Reset(last))
    if seed % 2:
        start += (Gate("u", (last,), (1.0, 2.0, 3.0)),)
    elif mix == "toffolis":
        start += (Gate("ccx", (0, 1, 3)), *block(1, 1), Gate("ccx", (*rng.sample([0, 1], 2), 3)))
    body = start + block(8, 2)
    if seed % 7 == 3:
        again = (*block(3, 1), Reset(last), Gate("ry", (last,), (0.1,)), Measure(last, 0))
        body += (Loop(0, True, again), *block(2, 1))
    outcome = tuple(rng.sample(bits, rng.randrange(3)))
    circuit = Circuit(width, len(bits), body, tuple(range(last)), tuple(range(width)), outcome)
    return circuit, interpret(circuit)


PASSES = {
    "peepholes": (apply_peepholes, ["any", "commuting"]),
    "folding": (fold_rotations, ["any", "clifford", "phases"]),
    "pairs": (partial(pair_toffolis, erase=False), ["toffolis"]),
    "erasing": (pair_toffolis, ["toffolis"]),
    "measuring once": (measure_once, ["phases", "commuting"]),
    "basis": (in_cx, ["any"]),
    "controlled swaps": (expose_toffolis, ["toffolis"]),
}


@pytest.mark.parametrize(("rewrite", "mixes"), PASSES.values(), ids=PASSES)
def test_each_pass_changes_circuits_and_keeps_their_channel(rewrite, mixes):
    changed = 0
    for mix, seed in product(mixes, range(40)):
        circuit, meant = sample(mix, seed)
        validate(after := rewrite(circuit))
        if after != circuit:
            changed += 1
            assert difference(interpret(after), meant) < 1e-12, (mix, seed)
    assert changed >= 5


@pytest.mark.parametrize("basis", [None, "cx"])
@pytest.mark.parametrize("mix", MIXES)
def test_all_passes_together(mix, basis):
    for seed in range(12):
        circuit, meant = sample(mix, seed)
        after = finish(circuit, basis=basis)
        assert difference(interpret(after), meant) < 1e-12, seed
        wide = {op.name for op in walk(after.body) if isinstance(op, Gate) and len(op.wires) > 1}
        assert not basis or wide <= {"cx"}


def test_folding_starts_afresh_without_harm(monkeypatch):
    monkeypatch.setattr(folding, "_MAX_OBSTACLES", 3)
    for seed in range(15):
        circuit, meant = sample("phases", seed)
        assert difference(interpret(fold_rotations(circuit)), meant) < 1e-12


@pytest.mark.parametrize("name", [name for name, kind in GATES.items() if kind.clifford])
def test_folding_follows_each_pauli_through_each_clifford_gate(name):
    gate = Gate(name, (0, 1)[: GATES[name].qubits])
    undoings = [(), *((Gate(two, (0, 1)),) for two in ("cx", "cy", "cz"))]
    for first, wire in product(["rx", "ry", "rz"], gate.wires):
        folded = 0
        for undoing, second, other in product(undoings, ["rx", "ry", "rz"], (0, 1)):
            body = Gate(first, (wire,), (0.3,)), gate, *undoing, Gate(second, (other,), (0.5,))
            circuit = Circuit(2, 0, body, (0, 1), (0, 1))
            if (after := fold_rotations(circuit)) != circuit:
                folded += 1
                assert difference(interpret(after), interpret(circuit)) < 1e-12
        assert folded


@pytest.mark.parametrize("name", GATES)
def test_a_gate_commutes_with_its_axes(name):
    kind = GATES[name]
    matrix = kind.matrix(*[0.3, 0.5, 0.7][: kind.angles])
    for k, axis in product(range(kind.qubits), "xyz"):
        pauli = np.kron(np.eye(1 << k), GATES[axis].matrix())
        pauli = np.kron(pauli, np.eye(len(matrix) // len(pauli)))
        assert np.allclose(pauli @ matrix, matrix @ pauli) == (AXES[name][k] == axis)


def test_each_clifford_word_is_shortened_to_an_equal_one():
    def matrix(word):
        return np.linalg.multi_dot([np.eye(2), np.eye(2), *(GATES[n].matrix() for n in word[::-1])])

    for word in product(IMAGES, repeat=LONGEST + 1):
        assert len(shorter := shortest(word)) <= LONGEST
        assert abs(np.vdot(matrix(word), matrix(shorter))) == pytest.approx(2)


def compiled(text, profile="dynamic", **settings):
    program = lambdarho.parse(text if "main" in text else f'import "std" def main = {text}')
    return compile_under(profile, program._calculus, Settings(**settings)).circuit


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("H X H", {"gates": 1}),
        ("H >> S >> S >> H >> X", {"gates": 0}),
        ("T >> CNOT >> Tdg >> CNOT", {"gates": 0}),
        ("CNOT[0, 2] >> CNOT[1, 2] >> Rx(1)[2] >> CZ[0, 1] >> CNOT[0, 2]", {"gates": 3}),
        ("CCX >> T >> X[2] >> CCX[1, 0, 2]", {"gates": 2}),
        ("\\x:1. letcase y = π^1 x in {_ => π^1 y}", {"measurements": 1}),
        ("\\x:1. let (a, y) = π^1 x in let (b, z) = π^1 (T y) in (a & b, z)", {"measurements": 2}),
        ("\\x:1. letcase y = π^1 x in {_ => π^1 (H y)}", {"measurements": 2}),
        ("\\x:2. let (b, y) = π^1 x in y |> T[1] |> if b { S[1] } |> Tdg[1]", {"gates": 1}),
        ("\\x:2. let (b, y) = π^1 x in y |> T[1] |> if b { X[1] } |> Tdg[1]", {"gates": 3}),
        (
            "\\x:3. let (b, y) = π^1 x in y |> if b { Z[1] } |> CNOT[1, 2] |> if b { Z[1] }",
            {"gates": 1, "conditions": 0},
        ),
        ("CNOT >> T[1] >> CNOT >> CNOT[1, 0] >> T >> CNOT[1, 0]", {"t_count": 0}),
        ("T >> X >> T", {"gates": 1}),
        ("Rz(1) >> H >> Rx(2)", {"gates": 2}),
        ("\\x:2. x |> T |> CNOT |> reset[1] |> T", {"t_count": 0}),
        ("\\x:2. x |> T[1] |> CNOT |> reset[0] |> T[1]", {"t_count": 2}),
        ("\\x:2. letcase y = π^1 (X T x) in {_ => T y}", {"t_count": 0}),
        ("π^3 |+++>", {"depth": 2}),
    ],
)
def test_counts(text, counts):
    stats = stats_of(compiled(text))
    assert {key: getattr(stats, key) for key in counts} == counts


@pytest.mark.parametrize(
    "text", ["S >> Rz(1e-20) >> Sdg", "Rz(1) >> X >> Rz(1e-20) >> X >> Rz(-1)"]
)
def test_a_small_angle_is_not_lost_in_a_large_one(text):
    assert (1e-20,) in [gate.angles for gate in compiled(text).body]


@pytest.mark.parametrize(
    ("circuit", "before", "after"),
    [
        (arithmetic.toffoli_chain(10), 119, 71),
        (arithmetic.multiplier(8, (1, 3, 4)), 448, 264),
        (arithmetic.borrowing_chain(10), 224, 100),
        (arithmetic.ripple_adder(8), 112, 64),
        (arithmetic.multiple_of_five(), 28, 8),
    ],
)
def test_t_counts_of_arithmetic(circuit, before, after):
    text = arithmetic.as_program(*circuit)
    for optimize, count in (False, before), (True, after):
        names = [gate.name for gate in compiled(text, basis="cx", optimize=optimize).body]
        assert names.count("t") + names.count("tdg") == count
        assert set(names) <= {"cx", "h", "x", "y", "z", "s", "sdg", "t", "tdg"}


@pytest.mark.parametrize("basis", [None, "cx"])
@pytest.mark.parametrize("profile", PROFILES)
def test_many_controls(profile, basis):
    stats = stats_of(in_cx(compiled("mcx(10)", profile, basis=basis)))
    expected = (19, 38, 8) if profile == "dynamic" else (19, 54, 0)
    assert (stats.qubits, stats.two_qubit_gates, stats.measurements) == expected


@pytest.mark.parametrize("setting", ["reuse", "erase"])
def test_erasing_can_be_turned_off(setting):
    assert not stats_of(compiled("mcx(10)", **{setting: False})).measurements


def test_known_inputs_do_not_take_a_toffoli_away():
    assert stats_of(compiled("CCX |110>", basis="cx")).two_qubit_gates == 6


@pytest.mark.parametrize("pairs", [4, 16])
def test_moving_measurements_keeps_a_shallow_program_shallow(pairs):
    text = (
        f"|+>^{2 * pairs} |> for k in 0..{pairs} {{ CZ[2*k, 2*k+1] }}"
        f" |> for k in 1..{pairs} {{ CZ[2*k-1, 2*k] }} |> π^{2 * pairs}"
    )
    stats = stats_of(compiled(f"let (b, y) = {text} in (b, |0>)"))
    assert stats.depth <= 4


def test_an_unknown_basis_is_refused():
    with pytest.raises(ValueError, match="the basis is cx"):
        compiled("H", basis="cz")


def test_a_condition_may_be_given_as_bit():
    body = (Gate("x", (0,)),)
    assert Branch(bit=1, zero=(), one=body) == Branch(condition=1, zero=(), one=body)
    assert Loop(bit=1, value=True, body=body) == Loop(1, True, body)
    assert replace(Branch(1, (), body), bit=0) == Branch(0, (), body)
    for kind in Branch, Loop:
        with pytest.raises(TypeError, match="takes `condition`"):
            kind(1, ())
