"""Coins become Pauli noise with exactly the same channel."""

import random
from dataclasses import replace
from math import asin, pi, sqrt

import pytest
from qiskit.quantum_info import Operator

import lambdarho
from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Measure, Reset, walk
from lambdarho_ir.conditions import And, Not, Or, Xor
from lambdarho_ir.gates import GATES
from lambdarho_ir.passes import finish
from lambdarho_targets.qiskit_circuit import to_qiskit
from lambdarho_targets.stabilizer import noise
from lambdarho_targets.stabilizer.cliffords import first_not_clifford, with_cliffords_named
from lambdarho_targets.stabilizer.noise import Noise, with_noise
from tests.circuits import difference, interpret, lowered, random_circuit

UNEVEN = "(0.5 I + 0.2 (X & Z) + 0.15 (Y & Y) + 0.1 (I & Z) + 0.05 (Z & X))"
CHANNELS = [
    r"\x:1. bit_flip(0.1) x",
    r"\x:1. phase_flip(0.93) x",
    r"\x:1. depolarizing(0.3) x",
    r"\x:1. depolarizing(1) x",
    r"\x:1. (0.1 X + 0.2 Y + 0.7 Z) x",
    r"\x:1. x |> depolarizing(0.2) |> H |> depolarizing(1e-7) |> S |> bit_flip(0.4)",
    rf"\x:2. x |> {UNEVEN} |> CNOT |> {UNEVEN} |> measure[1]",
    rf"|+> & |0> |> {UNEVEN} |> H |> each(2, depolarizing(0.1))",
    r"\x:1. 0.2 (H (Z (S x))) + 0.8 (H (S x))",
    r"\x:1. letcase y = π^1 (Ry(1) |0> & x) in {y, Y[1] y}",
    r"\x:2. letcase y = π^1 x in {y, depolarizing(0.2) y}",
    "0.3 |0><0| + 0.7 |1><1|",
]


def as_coins(circuit):
    """The circuit with each noise spelt out, one string after another."""
    coin, heads = circuit.wires, circuit.bits

    def chain(wires, terms, left):
        if not terms:
            return ()
        (string, chance), *rest = terms
        angle = 2 * asin(sqrt(min(1, chance / left)))
        paulis = [Gate(p.lower(), (w,)) for p, w in zip(string, wires, strict=True) if p != "I"]
        choice = Branch(heads, chain(wires, rest, left - chance), tuple(paulis))
        return Reset(coin), Gate("ry", (coin,), (angle,)), Measure(coin, heads), choice

    def spelt(block):
        for op in block:
            if isinstance(op, Noise):
                yield from chain(op.wires, list(zip(op.strings, op.angles, strict=True)), 1)
                yield from (Reset(coin), Measure(coin, heads))
            elif isinstance(op, Branch):
                yield Branch(op.condition, tuple(spelt(op.zero)), tuple(spelt(op.one)))
            else:
                yield op

    return replace(circuit, wires=coin + 1, bits=heads + 1, body=tuple(spelt(circuit.body)))


def circuit_of_coins(seed):
    """Coins that lean on each other and on measurements, among gates that are mostly Paulis."""
    rng = random.Random(seed)

    def gate(names):
        kind = GATES[rng.choice(names.split())]
        angles = tuple(rng.choice([0.8, pi, -2.1]) for _ in range(kind.angles))
        return Gate(kind.name, tuple(rng.sample(range(3), kind.qubits)), angles)

    def condition():
        a, b = rng.sample(range(3), 2)
        return rng.choice([a, a, a, Not(a), Xor((a, b)), And((a, b)), Or((a, Not(b)))])

    def piece(depth):
        wire, bit = rng.randrange(1, 4), rng.randrange(3)
        turn = Gate("ry", (wire,), (rng.uniform(0, 3),))
        match rng.randrange(9 if depth else 7):
            case 0 | 1:
                return Reset(wire), turn, Measure(wire, bit)
            case 2:
                return Reset(wire), Branch(condition(), (), (turn,)), Measure(wire, bit)
            case 3 | 4:
                return (Branch(condition(), (), (gate("x y z rz"), gate("x y z h"))),)
            case 5:
                return (gate("h s x cx t"),)
            case 6:
                return (rng.choice([Measure(wire, bit), Assign(bit, condition()), Reset(wire)]),)
        return (Branch(condition(), block(rng.randrange(2), 0), block(2, depth - 1)),)

    def block(length, depth):
        return tuple(op for _ in range(length) for op in piece(depth))

    outputs, outcome = (0, *rng.sample([1, 2], 1)), rng.sample(range(3), rng.randrange(3))
    return Circuit(4, 3, block(9, 2), (0,), outputs, tuple(outcome))


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize("text", CHANNELS)
def test_against_the_reference_semantics(text, optimize):
    circuit, meant = lowered(f'import "std"\ndef main = {text}')
    noisy = with_noise(finish(circuit, optimize=optimize, conditions="expressions"))
    assert difference(interpret(as_coins(noisy)), meant) < 1e-12
    assert first_not_clifford(noisy.body) is None


def test_a_sum_of_strings_is_one_channel():
    circuit = lambdarho.parse(rf"\x:2. {UNEVEN} x").compile().circuit
    (only,) = with_noise(circuit).body
    expected = {"XZ": 0.2, "YY": 0.15, "IZ": 0.1, "ZX": 0.05}
    assert only.wires == circuit.inputs
    assert dict(zip(only.strings, only.angles, strict=True)) == pytest.approx(expected)


@pytest.mark.parametrize("seeds", range(0, 120, 20))
def test_any_circuit_keeps_its_channel(seeds, monkeypatch):
    monkeypatch.setattr(noise, "_MAX_WORLDS", 3 if seeds == 0 else 4096)
    found = 0
    for seed in range(seeds, seeds + 20):
        circuit = circuit_of_coins(seed) if seed % 5 else random_circuit(seed, loops=True, size=3)
        noisy = with_noise(circuit)
        found += any(isinstance(op, Noise) for op in walk(noisy.body))
        assert difference(interpret(as_coins(noisy)), interpret(circuit)) < 1e-7, seed
    assert found > 10


@pytest.mark.parametrize("name", [name for name, kind in GATES.items() if kind.angles])
def test_clifford_angles_and_no_others(name):
    kind = GATES[name]
    quarter = pi if kind.controls else pi / 2
    for turns in range(-2, 4):
        angles = tuple(quarter * (turns + k) for k in range(kind.angles))
        circuit = Circuit(2, 0, (Gate(name, (1, 0)[: kind.qubits], angles),))
        named = with_cliffords_named(circuit)
        assert first_not_clifford(named.body) is None
        assert Operator(to_qiskit(named)).equiv(Operator(to_qiskit(circuit)))
        near = replace(circuit.body[0], angles=(angles[0] + 1e-10, *angles[1:]))
        assert with_cliffords_named(Circuit(2, 0, (near,))).body == (near,)
