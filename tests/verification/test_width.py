"""Verdicts on circuits of the size of real devices, through the command line."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from qiskit import QuantumCircuit

import lambdarho
from benchmarks.families import FAMILIES, erased_ladder, injected_t, teleported_gate
from benchmarks.transpiled import adder, fourier, multiplier, texts
from lambdarho.openqasm import read
from lambdarho.verification.prover import Different, Equal, prove
from lambdarho_ir import synthesis
from lambdarho_ir.circuit import Branch, Gate
from lambdarho_ir.passes import pipeline
from lambdarho_ir.profiles import PROFILES
from tests.support import SAMPLES

each_family = pytest.mark.parametrize(("family", "wide", "small"), FAMILIES.values(), ids=FAMILIES)


def verdicts(pair, method="auto"):
    program = lambdarho.parse(pair.program)
    texts = pair.circuit, pair.without_correction(), pair.with_stray_rotation()
    return [program.verify(text, method=method) for text in texts]


@each_family
def test_each_family_is_proved_and_its_faults_are_refuted(family, wide, small):
    found = verdicts(family(wide))
    assert [(each.verdict, each.method) for each in found] == [
        (verdict, "symbolic") for verdict in ("equal", "different", "different")
    ]
    assert found[0].distance < 1e-11
    assert 1e-7 < found[2].distance <= 5e-6
    assert found[2].lines


@pytest.mark.parametrize("family", [teleported_gate, injected_t, erased_ladder])
def test_a_stray_rotation_is_found_at_its_line(family):
    pair = family(16)
    found = lambdarho.parse(pair.program).verify(pair.with_stray_rotation(), method="symbolic")
    assert ("<qasm>", pair.stray[0] + 1) in found.lines


@each_family
def test_aer_agrees_where_it_can_hold_the_family(family, wide, small):
    found = verdicts(family(small), "aer")
    assert [each.verdict for each in found] == ["equal", "different", "different"]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(
    "main",
    ["qft(100)", "ghz(500)", "w(40)", "mcx(20)", "for k in 0..100 { teleport >> T }"],
)
def test_our_own_output_is_proved(main, profile):
    found = lambdarho.parse(f'import "std" def main = {main}').verify(profile=profile)
    assert (found.verdict, found.method) == ("equal", "symbolic")


SAMPLES_AT_WIDTH = {
    "adder": {"n": 49},
    "constant_depth_ghz": {"n": 50},
    "long_range_cnot": {"n": 50},
    "two_party_teleportation": {"n": 33},
    "iterative_phase_estimation": {"n": 24},
    "repetition_memory": {"n": 51, "rounds": 3},
    "surface_code_memory": {"d": 7},
    "magic_state_distillation": {"copies": 7},
}


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("name", SAMPLES_AT_WIDTH)
def test_the_samples_are_proved_at_width(name, profile):
    program = lambdarho.load(SAMPLES / f"{name}.lrho", define=SAMPLES_AT_WIDTH[name])
    assert program.verify(profile=profile, method="symbolic").ok


def without_one(kind):
    """A pass that loses an operation of this kind, a third of the way in."""

    def faulty(circuit):
        found = [op for op in circuit.body if isinstance(op, kind)]
        lost = found[len(found) // 3]
        return replace(circuit, body=tuple(op for op in circuit.body if op is not lost))

    return faulty


@pytest.mark.parametrize(
    ("name", "kind"), [("adder", Gate), ("constant_depth_ghz", Branch), ("long_range_cnot", Gate)]
)
def test_a_broken_pass_is_caught_at_width(name, kind, monkeypatch):
    monkeypatch.setattr(pipeline, "prune_resets", without_one(kind))
    found = lambdarho.load(SAMPLES / f"{name}.lrho", define=SAMPLES_AT_WIDTH[name]).verify()
    assert (found.verdict, found.method) == ("different", "symbolic")


@pytest.mark.parametrize("main", ["iqft(30)", "w(40) |> inv(SX)[20]"])
def test_a_broken_lowering_is_caught_at_width(main, monkeypatch):
    right = synthesis.control_gate
    faulty = {**vars(synthesis), "control_gate": lambda *gate: right(*gate[:3], False)}
    monkeypatch.setattr("lambdarho.lowering.literals.synthesis", SimpleNamespace(**faulty))
    found = lambdarho.parse(f'import "std" def main = {main}').verify()
    assert (found.verdict, found.method) == ("different", "symbolic")


@pytest.mark.parametrize(
    ("circuit", "level", "tolerance"),
    [
        (adder(20), 3, 1e-9),
        (multiplier(4), 3, 1e-9),
        (fourier(40), 1, 1e-9),
        (fourier(30), 3, 1e-2),
    ],
    ids=["adder", "multiplier", "fourier", "fourier without small angles"],
)
def test_a_circuit_is_its_own_transpilation(circuit, level, tolerance):
    one, other = (read(lambdarho.Source.of(t, "<qasm>")).circuit for t in texts(circuit, level))
    assert isinstance(prove(one, other, tolerance, 10**7), Equal)
    assert tolerance < 1e-2 or isinstance(prove(one, other, 1e-9, 10**7), Different)


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("circuit", [adder(8), multiplier(3), fourier(12)], ids=["+", "*", "qft"])
def test_and_so_is_one_that_ends_in_measurements(circuit, level):
    measured = QuantumCircuit(n := circuit.num_qubits, n)
    measured.ry(1.1, range(n))
    measured.compose(circuit, inplace=True)
    measured.measure(range(n), range(n))
    one, other = (read(lambdarho.Source.of(t, "<qasm>")).circuit for t in texts(measured, level))
    assert isinstance(prove(one, other, 1e-9, 10**7), Equal)
    closed = [replace(each, inputs=(), outputs=()) for each in (one, other)]
    assert level == 3 or isinstance(prove(*closed, 1e-9, 10**7), Equal)
    spoilt = replace(other, body=(Gate("rx", (n - 1,), (1e-5,)), *other.body))
    assert not isinstance(prove(one, spoilt, 1e-9, 10**6), Equal)


@pytest.mark.parametrize("level", [0, 3])
def test_and_one_with_gates_on_a_measured_qubit_under_a_condition(level):
    circuit = QuantumCircuit(20, 20)
    for k in range(0, 20, 2):
        circuit.h(k)
        circuit.measure(k, k)
        with circuit.if_test((k, 1)):
            circuit.h(k + 1)
            circuit.cx(k + 1, k)
    one, other = (read(lambdarho.Source.of(t, "<qasm>")).circuit for t in texts(circuit, level))
    assert isinstance(prove(one, other, 1e-9, 10**7), Equal)


@pytest.mark.parametrize("four_t", [False, True])
def test_a_ladder_is_the_one_that_is_a_rung_shorter(four_t):
    ands = [0, *range(12, 21)]
    up = " >> ".join(f"CCX[{ands[k]}, {k + 1}, {ands[k + 1]}]" for k in range(9))
    short = rf"\x:12. x & |0>^9 |> {up} |> CCX[20, 10, 11] |> inv({up}) |> discard[12..21]"
    pair = erased_ladder(10, four_t)._replace(program=short)
    assert [each.verdict for each in verdicts(pair)] == ["equal", "different", "different"]


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize("main", ["ctrl(diffuser(8))", "ctrl(qft(4) >> T[1] >> iqft(4))"])
def test_a_controlled_conjugation_is_proved_with_its_controls_or_without(main, optimize):
    program = lambdarho.parse(f'import "std" def main = {main}', limits={"proof": 600_000})
    assert program.verify(optimize=optimize, method="symbolic").ok
