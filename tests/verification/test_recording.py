"""The recording of a program, run as a circuit on the dense store, against the program itself."""

import itertools
import random

import pytest

import lambdarho
from lambdarho.base.limits import deep_stack
from lambdarho.base.literals import Operation
from lambdarho.calculi.rho.meanings import recording_of
from lambdarho.density.dense import results
from lambdarho.density.dense.store import DenseStore
from lambdarho.density.distance import distance
from lambdarho.density.store import Held
from lambdarho.verification.recording import Unrecordable
from lambdarho_ir import circuit as ir
from lambdarho_ir.conditions import bits_read, equals, holds
from lambdarho_ir.validation import validate
from tests import generator


def recorded(text):
    calculus = lambdarho.parse(text)._calculus
    with calculus.working():
        return recording_of(calculus.main.term(), calculus.signature)


def channel_of_circuit(circuit, span, has_outcome):
    store = DenseStore(span)
    wires, bits = store.inputs(circuit.wires), store.bits(circuit.bits)

    def value(condition, into=None):
        read = bits_read(condition)

        def function(values):
            return (int(holds(condition, dict(zip(read, values, strict=True)).get)),)

        return store.assign(into or store.bits(1), tuple(bits[k] for k in read), function)

    def block(ops):
        for op in ops:
            match op:
                case ir.Gate():
                    store.apply([(span, [(1.0, [Operation(op.name, op.wires, op.angles)])])], wires)
                case ir.Measure():
                    store.measure((wires[op.wire],), (bits[op.bit],))
                case ir.Reset():
                    store.reset((wires[op.wire],))
                case ir.Assign():
                    value(op.value, (bits[op.bit],))
                case ir.Branch():
                    store.branch(value(op.condition), (0, 1), lambda k: block((op.zero, op.one)[k]))  # noqa: B023
                case ir.Loop():
                    loop(equals(op.condition, op.value), op.body)
        return Held((), ())

    def loop(test, body):
        def one_round():
            block(body)
            return value(test)[0]

        def arm(k):
            if k:
                store.repeat(one_round)
            return Held((), ())

        store.branch(value(test), (0, 1), arm)

    block(circuit.body)
    inputs, outputs = (tuple(wires[k] for k in side) for side in (circuit.inputs, circuit.outputs))
    outcome = tuple(bits[k] for k in circuit.outcome) if has_outcome else None
    return results.channel(store, inputs, outcome, outputs)


def check(text):
    calculus = lambdarho.parse(text)._calculus
    with calculus.working():
        meaning = calculus.meaning()
        recording, meant, signature = meaning.recording(), meaning.channel(), meaning.signature
        validate(recording.circuit)
        found = channel_of_circuit(recording.circuit, calculus.span, signature.bits is not None)
    assert distance(found, meant) < 1e-10, text
    assert recording.error < 1e-9
    assert all(op.origin.source is calculus.source for op in ir.walk(recording.circuit.body))


@pytest.mark.parametrize("seed", range(120))
def test_generated_programs(seed):
    check(generator.program(seed, depth=3, loops=seed % 2 == 0))


SKEW = "(|000> |> Ry(1) |> Ry(2)[1] |> CNOT[0, 2] |> Rx(0.7)[2] |> CH[1, 0] |> T)"


@pytest.mark.parametrize(
    "text",
    [
        f"\\x:2. let (b, _) = π^3 {SKEW} in {use} x"
        for use in (
            "Ry(0.3 + b / 2)",
            "ctrl(Rz(b[0] * 3 - weight(b) / 7))",
            "Rx(b * b)",
            "Rx(sqrt(b))",
            "U(b, 0.2, if b[1] then 0.5 else 2)",
            "pow(T H, b - 3)",
            "pow(CNOT (T & H), 11 * b)",
            "pow(P(0.3), floor(b * b / 3))",
            "if b > 2 { SWAP }",
            "if (if b == 0 then 2 else 6 / b) > 1 { H }",
            "(repeat \\y. π^1 (if b[0] { H[1] } (Ry(1 + b / 9) (CNOT y))) until 1)",
        )
    ]
    + [
        "\\(a & b). let (m, y) = π^1 a in if m then y & b else b & y",
        "\\(a & b). let (m, _) = π^1 a in if m then b & |+> else |1> & b",
        "\\(a & b). let (m, y) = π^1 a in (m & m & bits(1, 1), (if m then \\x. x & y else \\x. |-> & x) b)",  # noqa: E501
        "\\(a & b). CNOT ((repeat Ry(1) >> π^1 until 1) a & b)",
        "\\x:2. x |> repeat \\(a & b). π^1 (b & Ry(1) a) until 1",
        "kraus([[0.6, 0], [0, 0.6]], [[0, 0.8], [0, 0]], [[0, 0], [0.8i, 0]])[1] (CH |+1>)",
        "\\x:1. ctrl(ctrl(ctrl(ctrl(ctrl(ctrl(Ry(1))))))) (x & |111110>) |> discard[1..5]",
    ],
)
def test_the_forms_of_dynamic_circuits(text):
    check(text)


def random_number(draw, depth):
    if not depth:
        return draw.choice(["a", "b", "weight(a & b)", "a[1]", "b[2, 0]", "3", "(0 - 5)"])
    left, right = random_number(draw, depth - 1), random_number(draw, draw.randrange(depth))
    sign, modulus = draw.choice(["==", "!=", "<", "<=", ">", ">="]), draw.randrange(1, 9)
    return draw.choice(
        [
            f"({left} + {right})",
            f"({left} - {right})",
            f"({left} * {right})",
            f"mod({left}, {modulus})",
            f"floor({left} / {modulus})",
            f"(if {left} {sign} {right} then {right} + 0 else a + 0)",
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_arithmetic_on_every_outcome(seed):
    number = random_number(random.Random(seed), 3)
    text = f"let (c, _) = π^5 |+>^5 in let a = c[0..2] in let b = c[2..5] in (c & bits({number}, 7), |0>)"  # noqa: E501
    circuit = recorded(text).circuit
    with deep_stack(None):
        meant = lambdarho.parse(text)._calculus.meaning().channel()
    found = set()
    for drawn in itertools.product((0, 1), repeat=5):
        values = dict(enumerate(drawn))
        for op in circuit.body:
            if isinstance(op, ir.Assign):
                values[op.bit] = int(holds(op.value, values.get))
        found.add(int("".join(str(values[bit]) for bit in circuit.outcome), 2))
    assert found == meant.keys()


def test_wires_made_in_arms_are_renamed_and_not_swapped():
    circuit = recorded("letcase y = π^1 |+> in {y & |+>, |1> & |0>}").circuit
    assert circuit.wires == 2
    assert "swap" not in [op.name for op in ir.walk(circuit.body) if isinstance(op, ir.Gate)]


def test_a_sum_tosses_as_few_coins_as_can_be():
    circuit = recorded("1/5 |0> + 1/5 |1> + 1/5 |+> + 1/5 |-> + 1/5 T |+>").circuit
    assert sum(isinstance(op, ir.Measure) for op in ir.walk(circuit.body)) == 3


def test_an_affine_angle_is_one_rotation_for_each_bit():
    circuit = recorded("let (b, _) = π^60 |+>^60 in Ry(1 + b / 2^60) |0>").circuit
    assert sum(isinstance(op, ir.Branch) for op in circuit.body) == 60


def test_a_wide_table_is_not_recorded():
    with pytest.raises(Unrecordable, match="40 measured bits"):
        recorded("let (b, _) = π^40 |+>^40 in Ry(sqrt(b)) |0>")


def test_the_terms_of_equiv_are_recorded_at_their_common_type():
    calculus = lambdarho.parse("def f = \\x. x  def g = CNOT >> CNOT")._calculus
    with calculus.working():
        sides = calculus.meanings("f", "g")
        left, right = (side.recording() for side in sides)
    assert (len(left.circuit.body), len(right.circuit.body)) == (0, 2)
    assert len(left.circuit.inputs) == sides[0].signature.width == 2


@pytest.mark.parametrize("seed", range(30))
def test_shedding_controls_keeps_the_channel(seed):
    rng = random.Random(seed)
    gates = ["H[0]", "T[1]", "Tdg[1]", "CNOT[0, 1]", "CNOT[1, 0]", "SX[0]", "Ry(1)[1]", "Ry(-1)[1]"]
    around, middle = (" >> ".join(rng.choices(gates, k=3)) for _ in range(2))
    after = rng.choice([f"inv({around})", around])
    check(f"ctrl(I & I >> {around} >> {middle} >> {after})")
