"""Each pass keeps the channel, and together they write what an expert would."""

import random
from functools import cache

import numpy as np
import pytest
from qiskit.quantum_info import Statevector, random_clifford
from scipy.stats import unitary_group

import lambdarho
from lambdarho_ir import circuit as ir
from lambdarho_ir.gates import GATES
from lambdarho_ir.passes.pipeline import OPTIMIZATIONS, finish
from lambdarho_ir.resets import delay_resets
from lambdarho_ir.validation import validate
from tests import generator
from tests.circuits import channel, error, lowered
from tests.support import costs, matrix_text

PASSES = {rewrite.__name__: rewrite for rewrite in (*OPTIMIZATIONS, delay_resets)}
del PASSES["propagate_bits"]  # Its work is on the circuits of test_expressions.py.
NAMES = "x x y z z h h s sdg t rz p cx cx cz cz cp crz swap ccx cswap".split()

# Arms that make their own wires and bits in the same way, which generated programs seldom have.
ALIKE = [
    'import "std" def main = \\x:1. 1/2 teleport (H x) + 1/2 teleport (T x)',
    'import "std" def main = \\x:1. 1/3 H (teleport x) + 2/3 S (amplitude_damping(0.3) x)',
    'import "std" def main = \\x:1. 1/3 H (teleport x) + 2/3 S (teleport x)',
]
# Work for the other passes that those programs leave idle.
RARE = [
    "\\x:2. x |> H |> SWAP |> T |> CNOT",
    "\\x:2. x |> H |> T |> T |> CNOT |> CNOT |> Rx(1) |> Rx(2)",
    "\\x:2. x |> H |> CZ |> H[1] |> π^1",
    "\\x:2. letcase y = π^1 x in {_ => H[1] (CNOT y)}",
    "\\x:2. letcase y = π^1 x in {S[1] H[1] y, T[1] H[1] y}",
    "\\x:3. letcase y = π^2 x in {y, X[2] y, Z[2] y, Y[2] y}",
    "\\x:2. x |> reset[0] |> H[1] |> CNOT[1, 0]",
    "\\x:1. letcase y = π^1 x in {_ => π^1 (T y)}",
]


@cache
def generated(seed):
    return lowered(generator.program(seed, depth=3 - seed % 2, loops=seed % 6 == 0))


def random_block(rng, depth, bits):
    """Few wires, few angles and much repetition, so that every pass finds work."""
    ops = []
    for _ in range(rng.randint(0, 3) if depth < 2 else 8):
        roll = rng.random()
        if roll < 0.3 and depth:
            zero = random_block(rng, depth - 1, bits)
            one = rng.choice([zero, (), zero[1:], zero[:-1]]) + random_block(rng, depth - 1, bits)
            ops += ir.branch(rng.randrange(bits), *rng.sample([zero, one], 2))
        elif roll < 0.42 and depth:
            ops.append(rng.choice([ir.Measure(rng.randrange(3), rng.randrange(bits)), ir.Reset(2)]))
        else:
            kind = GATES[rng.choice(NAMES if depth else NAMES[:7])]
            angles = (rng.choice([0.5, -0.5, 1e-7]),) * kind.angles
            ops += [
                ir.Gate(kind.name, tuple(rng.sample(range(3), kind.qubits)), angles)
            ] * rng.choice([1, 1, 2])
    return tuple(ops)


@cache
def random_circuit(seed):
    """Unlike a lowered circuit, it writes a bit many times."""
    rng = random.Random(seed)
    start = (
        ir.Reset(2),
        ir.Gate("ry", (2,), (1.0,)),
        ir.Measure(2, 0),
        ir.Gate("h", (2,)),
        ir.Measure(2, 1),
    )
    outputs = tuple(rng.sample(range(3), rng.randint(1, 3)))
    circuit = ir.Circuit(3, 2, start + random_block(rng, 2, 2), (0, 1), outputs, (1,) * (seed % 2))
    return circuit, channel(circuit)


@pytest.mark.parametrize("name", PASSES)
def test_each_pass_alone(name):
    changed = 0
    cases = [*map(generated, range(16)), *map(random_circuit, range(40)), *map(lowered, ALIKE)]
    for circuit, meant in cases:
        after = PASSES[name](circuit)
        validate(after)
        if after != circuit:
            changed += 1
            assert error(finish(after, optimize=False), meant) < 1e-9
    assert changed


@pytest.mark.parametrize("name", PASSES)
@pytest.mark.parametrize("profile", ["flat", "static"])
def test_each_pass_alone_under_a_profile(name, profile):
    changed = 0
    for circuit, meant in [*map(generated, range(1, 16, 2)), *map(lowered, ALIKE + RARE)]:
        if (after := PASSES[name](circuit)) != circuit:
            changed += 1
            assert error(finish(after, profile, optimize=False), meant) < 1e-9
    assert changed


@pytest.mark.parametrize("profile", ["dynamic", "flat"])
@pytest.mark.parametrize("seed", range(100, 160))
def test_all_passes_together(seed, profile):
    circuit, meant = random_circuit(seed)
    assert error(finish(circuit, profile), meant) < 1e-9


def corrections(m, arm):
    arms = ", ".join(
        arm([outcome >> (m - 1 - k) & 1 for k in range(m)]) + " y" for outcome in range(2**m)
    )
    return f"\\x:{m + 1}. letcase y = π^{m} x in {{{arms}}}"


def ket_text(vector):
    width = len(vector).bit_length() - 1
    return " + ".join(
        f"({z.real!r} + {z.imag!r}i) |{k:0{width}b}>"
        for k, z in enumerate(vector.tolist())
        if abs(z) > 1e-9
    )


def permuted(matrix, order):
    axes = [*order, *(k + len(order) for k in order)]
    return matrix.reshape((2,) * len(axes)).transpose(axes).reshape(matrix.shape)


U1, U2 = (unitary_group.rvs(2**width, random_state=width) for width in (1, 2))
PSI = np.kron(U2[0], U2[1]).reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).ravel()
TELEPORT = "\\x. letcase y = π^2 (H (CNOT (x & bell))) in "

LEAN = [
    (TELEPORT + "{y, X[2] y, Z[2] y, X[2] Z[2] y}", {"if": 2, "gates": 6}),
    (TELEPORT + "{y, X[2] y, Z[2] y, Y[2] y}", {"if": 2, "gates": 6}),
    (TELEPORT + "{Y[2] y, Z[2] y, X[2] y, y}", {"if": 2}),
    (TELEPORT + "{H[2] y, H[2] X[2] y, H[2] Z[2] y, H[2] Y[2] y}", {"if": 2, "gates": 7}),
    (
        corrections(3, lambda b: f"pow(T, {b[0]})[3] pow(H, {b[2]})[3] pow(S, {b[1]})[3]"),
        {"if": 3, "gates": 3},
    ),
    (corrections(4, lambda b: f"pow(X, {sum(b) % 2})[4]"), {"if": 4, "gates": 4}),
    (corrections(3, lambda b: f"pow(H, {(b[0] + b[2] + 1) % 2})[3] pow(Z, {b[1]})[0]"), {"if": 3}),
    (corrections(3, lambda b: f"P({b[0] + b[1] / 2 + b[2] / 4})[3]"), {"if": 3, "gates": 3}),
    (corrections(3, lambda b: f"pow(T, {sum(b) % 2})[3]"), {"if": 4, "gates": 4}),
    (
        "\\x:2. letcase y = π^1 x in {teleport (discard[0] y), teleport (discard[0] y)}",
        {"if": 2, "qubits": 3},
    ),
    ("\\x:1. 1/2 teleport (H x) + 1/2 teleport (T x)", {"if": 3, "cx": 2}),
    ("\\x:3. 1/2 CNOT[1, 2] T H[1] x + 1/2 CNOT[1, 2] H[1] S x", {"cx": 1, "gates": 5}),
    ("\\x:1. letcase c = π^1 |+> in {x, x}", {"qubits": 1, "gates": 0, "measure": 0}),
    ("\\x:1. discard[1, 2, 3] (x & ghz(3))", {"qubits": 1, "gates": 0}),
    ("\\x:4. x |> qft(4) |> π^4", {"cx": 0, "measure": 4, "if": 6}),
    ("\\x:4. x |> iqft(4) |> π^4", {"cx": 0, "measure": 4}),
    ("\\x:3. letcase y = π^2 x in {_ => CSWAP[0, 1, 2] CCX X y} |> discard[0]", {"cx": 3}),
    ("\\x:2. x |> each(2, depolarizing(0.1)) |> bit_flip(0.2)", {"qubits": 3, "cx": 0}),
    ("0.1 |00><00| + 0.2 |01><01| + 0.7 |11><11|", {"qubits": 2, "cx": 0}),
    ("1/2 |0+0><0+0| + 1/2 |1+1><1+1|", {"qubits": 3, "cx": 0}),
    ("(|000> + |001> + |010> + |011>)/2", {"gates": 2}),
    (ket_text(PSI), {"cx": 8}),
    ("1/2 (|00><00| + |00><11| + |11><00| + |11><11|)", {"gates": 2}),
    ("(|0>^9 + 1i |1>^9)/sqrt(2)", {"cx": 8, "gates": 10}),
    ("(|0000000> + |1100001> - |0110110>)/sqrt(3)", {"cx": 10}),
    (matrix_text(permuted(np.kron(U2, U1), [0, 2, 1])), {"cx": 3}),
    (matrix_text(np.kron(U1, np.kron(U1, U1))), {"cx": 0, "gates": 3}),
    (matrix_text(permuted(GATES["ccx"].matrix(), [2, 0, 1])), {"gates": 1}),
    (matrix_text(GATES["cry"].matrix(0.3)), {"cx": 2}),
    ("ctrl([[0, 1], [1, 0]])", {"gates": 1, "cx": 1}),
    ("\\x:2. x |> H |> CNOT |> T[1] |> Tdg[1] |> CNOT |> H", {"gates": 0}),
    ("\\x:2. x |> Rx(1) |> H[1] |> Rx(2) |> T[1] |> T[1] |> CZ |> CZ[1, 0]", {"gates": 3}),
    ("\\x:3. x |> SWAP |> H |> SWAP[0, 2]", {"gates": 1}),
]


@pytest.mark.parametrize(("text", "ceilings"), LEAN, ids=range(len(LEAN)))
def test_ceilings(text, ceilings):
    program = lambdarho.parse(f'import "std" def main = {text}')
    found = costs(program.compile().to_qasm3())
    assert {key: found[key] for key in ceilings if found[key] > ceilings[key]} == {}
    assert program.verify().ok


@pytest.mark.parametrize("seed", range(12))
def test_a_stabiliser_state_takes_clifford_gates(seed):
    vector = Statevector(random_clifford(2 + seed % 4, seed).to_circuit()).data
    program = lambdarho.parse(ket_text(vector))
    names = {op.name for op in program.compile().circuit.body}
    assert names <= {"h", "s", "sdg", "x", "z", "cx", "cz"}
    assert program.verify().ok


@pytest.mark.parametrize(
    ("text", "floors"),
    [
        ("\\x:1. Rz(1e-13) x", {"gates": 1}),
        ("\\x:1. Rz(1) (Rz(-1 + 1e-13) x)", {"gates": 1}),
        ("\\x:1. Rz(1e9) (Rz(1e-8) x)", {"gates": 2}),
        ("\\x:2. letcase y = π^1 x in {y, Rz(1e-12)[1] y}", {"if": 1}),
        (corrections(2, lambda b: f"P({b[0] + b[1] + b[0] * b[1] * 1e-12})[2]"), {"if": 3}),
        ("letcase y = π^1 (CNOT |+0>) in {_ => y}", {"measure": 1, "cx": 1}),
        ("\\x:1. letcase y = π^1 x in {_ => y}", {"measure": 1}),
        ("letcase y = π^1 |1> in {y, H y}", {"measure": 1, "if": 1}),
        ("CNOT (X |00>)", {"cx": 1}),
    ],
)
def test_what_must_stay(text, floors):
    program = lambdarho.parse(text)
    found = costs(program.compile().to_qasm3())
    assert {key: found[key] for key in floors if found[key] < floors[key]} == {}
    assert program.verify().ok


def test_without_reuse_there_is_no_reset():
    circuit, _ = lowered('import "std" def main = for k in 0..5 { teleport }')
    wide = finish(circuit, reuse=False)
    assert (finish(circuit).wires, wide.wires) == (3, 11)
    assert not any(isinstance(op, ir.Reset) for op in wide.body)
