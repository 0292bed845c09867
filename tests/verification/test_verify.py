"""The cross-check must be exact, and must be able to fail."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Statevector

import lambdarho
from lambdarho_targets.exact import channel_on_aer
from tests.support import SAMPLES, assert_close, circuit_density

HOP = """
def bell = CNOT (H |00>)
def teleport = \\x. letcase y = π^2 (H (CNOT (x & bell))) in {y, X[2] y, Z[2] y, Z[2] X[2] y}
def main : 1 -o 1 = teleport >> discard[0, 1]
"""

QASM2 = """OPENQASM 2.0; include "qelib1.inc";
qreg q[3]; creg a[1]; creg b[1];
h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0];
measure q[0] -> a[0]; measure q[1] -> b[0];
if (b == 1) x q[2];
if (a == 1) z q[2];
"""
HEAD = 'OPENQASM 3.0; include "stdgates.inc";\n'
QASM3 = f"""{HEAD} qubit alice; qubit[2] pair; bit[2] c;
gate bell a, b {{ h a; cx a, b; }}
bell pair[0], pair[1]; inv @ bell alice, pair[0]; barrier alice;
c[0] = measure alice; c[1] = measure pair[0];
if (c == 2) {{ x pair[1]; }}
if (c == 3) {{ x pair[1]; }}
if (!c[0]) {{ }} else {{ z pair[1]; }}
"""


@pytest.fixture
def against(lrho, tmp_path):
    def run(qasm, *flags, program=HOP, wiring=("--inputs", "0", "--outputs", "2")):
        (tmp_path / "other.qasm").write_text(qasm)
        return lrho("verify", "-e", program, "--against", tmp_path / "other.qasm", *wiring, *flags)

    return run


@pytest.mark.parametrize("qasm", [QASM2, QASM3])
def test_someone_elses_teleportation_passes(against, qasm):
    assert against(qasm).status == 0


def test_teleportation_without_its_z_correction_fails_off_the_diagonal(against):
    finished = against(QASM2.replace("if (a == 1) z q[2];", ""))
    assert finished.status == 1
    assert "on the input |+>, entry <0|ρ|1>" in finished.out
    assert "0.5 for the program\n    0 for the circuit" in finished.out


def test_a_rotation_of_1e_5_fails(against):
    found = against(QASM3 + "rz(1e-5) pair[1];", "--json")
    assert (found.status, found.json["ok"]) == (1, False)
    assert found.json["distance"] == pytest.approx(1e-5 / np.sqrt(2))
    assert found.json["difference"]["right"] == pytest.approx([0.5, -5e-6])


def test_a_difference_that_only_the_trace_distance_shows_is_reported_with_it(lrho, tmp_path):
    biased = lambdarho.parse("[[0.5 + 2e-9, 0], [0, 0.5 - 2e-9]] & I^4/16").compile().to_qasm3()
    (path := tmp_path / "biased.qasm").write_text(biased)
    found = lrho("verify", "-e", "I^5/32", "--against", path, "--method", "aer")
    assert "DIFFERENT, distance 7.1e-10, trace distance 2e-09" in found.out


def test_the_emitted_text_is_what_is_checked(monkeypatch):
    from lambdarho.results import compiled

    emit = compiled.to_qasm3
    monkeypatch.setattr(compiled, "to_qasm3", lambda *a: emit(*a).replace("\nh q", "\nsx q"))
    assert not lambdarho.load(SAMPLES / "teleport.lrho").verify().ok


def test_our_own_output_needs_no_wiring(against):
    assert against(lambdarho.parse(HOP).compile().to_qasm3(), wiring=()).status == 0


def test_a_transposed_gate_and_swapped_arguments_are_told_apart():
    assert not lambdarho.parse("\\x:1. Ry(1) x").verify(HEAD + "qubit q; ry(-1) q;").ok
    cnot, program = HEAD + "qubit[2] q; cx q[0], q[1];", lambdarho.parse("\\a b. CNOT (a & b)")
    assert program.verify(cnot).ok
    assert not program.verify(cnot, inputs=[1, 0]).ok


def test_a_wrong_outcome_fails_although_the_state_is_right():
    program = lambdarho.parse("π^1 |+>")
    honest = HEAD + "qubit q; bit c; h q; c = measure q;"
    assert program.verify(honest).ok
    assert program.verify(honest + "x q;").difference.outcome == "0"


def test_a_rare_branch_counts():
    qasm = HEAD + "qubit[2] q; bit c; ry(2e-4) q[0]; c = measure q[0]; if (c) { x q[1]; }"
    assert circuit_density(qasm, [1])[1, 1] == pytest.approx(1e-8)


@pytest.mark.parametrize("head", [HEAD[:13] + "qubit[1] q;", "OPENQASM 2.0; qreg q[1];"])
@pytest.mark.parametrize("name", ["s", "unitary", "sx"])
def test_a_custom_gate_is_not_taken_for_its_namesake(head, name):
    qasm = f"{head} gate {name} a {{ U(pi, 0, pi) a; }} {name} q[0];"
    assert lambdarho.parse("\\x:1. X x").verify(qasm).ok


def test_openqasm_2_as_qiskit_writes_it():
    circuit = QuantumCircuit(1)
    circuit.u(1, 2, 3, 0)
    circuit.sx(0)
    assert lambdarho.parse("\\x:1. SX U(1, 2, 3) x").verify(qasm2.dumps(circuit)).ok


STANDARD = [gate for gate in get_standard_gate_name_mapping().values() if isinstance(gate, Gate)]


@pytest.mark.parametrize("gate", STANDARD, ids=lambda gate: gate.name)
def test_the_simulation_agrees_with_quantum_info_on_each_of_qiskits_gates(gate):
    circuit = QuantumCircuit(4)
    for qubit in range(4):
        circuit.u(1 + qubit, 0.3 * qubit, 2, qubit)
    angles = [0.3, 1.1, 2, 0.7][: len(gate.params)]
    circuit.append(gate.base_class(*angles), [2, 0, 3, 1][: gate.num_qubits])
    vector = Statevector(circuit).data
    found = channel_on_aer(circuit, [], [3, 2, 1, 0], [])[None]
    assert_close(found, np.outer(vector, vector.conj()), 1e-12)


@pytest.mark.parametrize(
    "wiring", [(), ("--inputs", "0", "--outputs", "1,2"), ("--inputs", "7", "--outputs", "2")]
)
def test_wiring_that_does_not_fit(against, wiring):
    finished = against(QASM2, wiring=wiring)
    assert finished.status == 1
    assert "error[wiring]" in finished.err


@pytest.mark.parametrize(
    ("qasm", "line"),
    [(QASM2 + "foo q[0];", 7), (HEAD + "qubit q;\nh q q;", 3), (HEAD + "qubit q;\nfoo q;", 3)],
)
def test_unreadable_openqasm_is_reported_at_its_line(against, qasm, line):
    (error,) = against(qasm, "--json").json["errors"]
    assert (error["code"], error["line"]) == ("unreadable-qasm", line)
    assert error["file"].endswith("other.qasm")


@pytest.mark.parametrize("body", ["rx(1e999) q[0];", "x q[9];", "break;"])
def test_other_faults_of_the_openqasm_name_its_file(against, body):
    (error,) = against(f"{HEAD} qubit[3] q; bit[1] c; {body}", "--json").json["errors"]
    assert "other.qasm" in (error["file"] or error["message"])


@pytest.mark.parametrize("entry", ["main", "rotate"])
@pytest.mark.parametrize("profile", ["dynamic", "flat"])
def test_an_unrolled_loop_is_part_of_the_whole(profile, entry):
    program = lambdarho.load(SAMPLES / "repeat_until_success.lrho", entry=entry)
    verdict = program.verify(profile=profile, unroll=2)
    assert verdict.ok
    assert verdict.exhausted == pytest.approx((3 / 8) ** 2, abs=1e-12)


@pytest.mark.parametrize("profile", ["flat", "static"])
def test_an_unrolled_loop_keeps_its_outcome_apart_from_the_flag(profile):
    program = lambdarho.parse("(|0> |> repeat (reset[0] >> H >> π^1) until 1) & Ry(1) |0> |> π^2")
    verdict = program.verify(unroll=2, to="qasm2", profile=profile)
    assert (verdict.ok, verdict.exhausted) == (True, pytest.approx(1 / 4))


def test_a_loop_that_may_never_end_runs_out():
    verdict = lambdarho.parse("|+> |> repeat π^1 until 1").verify(unroll=3)
    assert (verdict.ok, verdict.exhausted) == (True, pytest.approx(1 / 2))


def test_a_wrong_unrolled_circuit_fails():
    program = lambdarho.load(SAMPLES / "repeat_until_success.lrho")
    compiled = program.compile(unroll=2)
    assert program.verify(compiled.to_qasm3()).ok
    assert not program.verify(compiled.to_qasm3() + f"rz(1e-3) q[{compiled.outputs[0]}];").ok
