"""Random circuits as files and as imports, against the interpreter of the tests."""

import random
from dataclasses import replace

import numpy as np
import pytest
from qiskit import qasm3
from qiskit.quantum_info import Operator

import lambdarho
from lambdarho_ir.circuit import Circuit, Gate
from lambdarho_ir.gates import GATES
from lambdarho_targets.qasm3 import to_qasm3
from tests.circuits import difference, interpret, random_circuit


def assert_means(program, expected):
    """By the semantics, by the recording for the prover, and by the compiled circuit."""
    with program._calculus.working():
        meaning = program._calculus.meaning()
        assert difference(meaning.channel(), expected) < 1e-9
        assert difference(interpret(meaning.recording().circuit), expected) < 1e-9
    assert difference(interpret(program.compile().circuit), expected) < 1e-9


@pytest.mark.parametrize("seed", range(60))
def test_a_file_and_its_import_mean_what_the_circuit_does(seed, tmp_path):
    circuit = random_circuit(seed, loops=seed % 2 == 0, size=5)
    (path := tmp_path / "c.qasm").write_text(to_qasm3(circuit))
    file, imported = lambdarho.load(path), lambdarho.parse(f'import "{path}" as c def main = c')
    assert file.type == imported.type
    for program in (file, imported):
        assert_means(program, interpret(circuit))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("profile", ["flat", "static"])
def test_a_file_compiles_under_each_profile(seed, profile):
    circuit = random_circuit(seed, size=3, bits=2)
    compiled = lambdarho.parse(to_qasm3(circuit), name="c.qasm").compile(profile)
    assert difference(interpret(compiled.circuit), interpret(circuit)) < 1e-9


@pytest.mark.parametrize(
    "body",
    [
        "while (c[0]) { d[0] = d[0] ^ true; ry(1) q[0]; c[0] = measure q[0]; }",
        "while (c[0]) { if (d[0]) { rx(1) q[1]; } ry(1) q[0]; d[0] = c[1]; c = measure q; }",
        "while (c[0] ^ c[1]) { ry(2) q[1]; c[1] = measure q[1]; }",
        "while (c[0]) { ry(2.6) q[0]; c[0] = measure q[0]; if (c[0]) { d[0] = measure q[1]; } }",
        "while (c[0]) { while (c[1]) { ry(3) q[1]; c[1] = measure q[1]; d[0] = !d[0]; }"
        " ry(3) q[0]; h q[1]; c = measure q; }",
    ],
)
def test_bits_outlive_the_rounds_of_an_imported_loop(body, tmp_path):
    start = "OPENQASM 3; qubit[2] q; bit[2] c; bit[1] d; ry(2) q; c = measure q;"
    (path := tmp_path / "c.qasm").write_text(f"// inputs: [1]\n{start} {body}")
    expected = interpret(lambdarho.load(path)._calculus.circuit)
    assert_means(lambdarho.parse(f'import "{path}" as c def main = c'), expected)


@pytest.mark.parametrize("seed", range(10))
def test_a_unitary_import_is_a_gate_with_its_phase_and_its_wiring(seed, tmp_path):
    rng = random.Random(seed)
    kinds = rng.choices([kind for name, kind in GATES.items() if name != "u"], k=8)
    body = [
        Gate(k.name, tuple(rng.sample(range(3), k.qubits)), (rng.uniform(-3, 3),) * k.angles)
        for k in kinds
    ]
    ins, outs = rng.sample(range(3), 3), rng.sample(range(3), 3)
    text = to_qasm3(replace(Circuit(3, 0, tuple(body)), inputs=tuple(ins), outputs=tuple(outs)))
    (path := tmp_path / "g.qasm").write_text(f"{text}\ngphase(0.4);")
    entries = Operator(qasm3.loads(text)).reverse_qargs().data * np.exp(0.4j)
    matrix = entries.reshape((2,) * 6).transpose([*outs, *[3 + k for k in ins]]).reshape(8, 8)
    program = lambdarho.parse(f'import "{path}" as g def m = M', bind={"M": matrix})
    for use in ("ctrl({})", "ctrl(inv({}))", "ctrl(pow({}, 3))", "{}[3, 0, 1]"):
        assert program.equiv(use.format("g"), use.format("M")).equivalent, use
    assert not program.equiv("ctrl(g)", "ctrl(1i * M)").equivalent


def test_an_imported_gate_with_many_controls_needs_no_spare_qubit(tmp_path):
    text = "qubit[8] q; ctrl(7) @ x q[0], q[1], q[2], q[3], q[4], q[5], q[6], q[7];"
    (path := tmp_path / "g.qasm").write_text(text + "ctrl(2) @ gphase(1) q[0], q[1];")
    program = lambdarho.parse(f'import "{path}" as g def main = ctrl(inv(g)) |111111110>')
    assert program.evaluate().probabilities == {"1" * 9: pytest.approx(1)}
    assert program.run(5).counts == {"1" * 9: 5}
