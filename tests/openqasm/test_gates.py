"""Gates and their modifiers, phases included, against Qiskit, Braket and plain matrices."""

import random

import numpy as np
import pytest
from braket.circuits import Gate as BraketGate
from qiskit import qasm2, qasm3
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, schur

from lambdarho.openqasm import library
from tests.openqasm.meaning import read_text, unitary
from tests.support import assert_close

ANGLES = (0.4, 1.3, -2.1, 0.9)
QISKIT = {name: gate.base_class for name, gate in get_standard_gate_name_mapping().items()}
QISKIT |= {gate.name: gate.constructor for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
BRAKET = {name.lower(): gate for name, gate in vars(BraketGate).items() if name[0].isupper()}


def call(name, version):
    angles, width = library.arity(library.standard(name, version))
    operands = ", ".join(f"q[{k}]" for k in range(width))
    arguments = ", ".join(map(str, ANGLES[:angles]))
    return f"OPENQASM {version}.0; qreg q[{width}]; {name}({arguments}) {operands};", ANGLES[
        :angles
    ]


@pytest.mark.parametrize("name", sorted(library.NAMES & QISKIT.keys() - {"u0"}))
def test_a_standard_gate_is_qiskits(name):
    text, angles = call(name, 2)
    assert_close(unitary(text), Operator(QISKIT[name](*angles)).reverse_qargs().data)


@pytest.mark.parametrize("name", sorted(library.NAMES & BRAKET.keys() - {"gphase"}))
def test_a_standard_gate_is_brakets(name):
    text, angles = call(name, 3)
    assert_close(unitary(text), BRAKET[name](*angles).to_matrix())


def test_the_standard_gates_are_those_that_the_specification_builds_from_u():
    header = (qasm2.LEGACY_INCLUDE_PATH[0] / "stdgates.inc").read_text("utf-8")
    # The header's `CX` has a stray phase, where the text of the specification makes it `cx`.
    for name in {gate.name for gate in qasm3.STDGATES_INC_GATES} - {"CX"}:
        text, _ = call(name, 3)
        own = text.replace("qreg", f"\n{header}\nqreg")
        assert_close(unitary(text), unitary(own))


def test_u_has_the_phase_of_the_specification():
    theta, phi, lam = np.exp(1j * np.array(ANGLES[:3]))
    meant = [
        [1 + theta, -1j * lam * (1 - theta)],
        [1j * phi * (1 - theta), phi * lam * (1 + theta)],
    ]
    assert_close(unitary(call("U", 3)[0]), np.array(meant) / 2)


def powered(matrix, exponent):
    triangle, basis = schur(matrix, output="complex")
    phases = np.angle(np.diag(triangle) * np.exp(-1e-10j)) + 1e-10
    return basis * np.exp(1j * exponent * phases) @ basis.conj().T


OWN = "gate own(b, a) r, q { sx q; negctrl @ U(a, b, 1) q, r; gphase(b); pow(0.3) @ y r; }"
BASES = "x y z h s sdg t sx swap cx id rx(7) ry(-1) rz(tau) p(4) p(-pi) U(1,2,3) own(1,2) gphase(4)"


@pytest.mark.parametrize("seed", range(60))
def test_modifiers_apply_from_the_right(seed):
    rng = random.Random(seed)
    gate = rng.choice(BASES.split())
    width = {"swap": 2, "cx": 2, "own(1,2)": 2, "gphase(4)": 0}.get(gate, 1)

    def found():
        return unitary(
            f"{OWN} qubit[{width}] q; {gate} {','.join(f'q[{k}]' for k in range(width))};"
        )

    meant = found()
    for _ in range(rng.randint(1, 3)):
        word = rng.choice(["inv", "ctrl", "negctrl", "ctrl(2)", "pow", "pow"])
        if word == "pow":
            exponent = rng.choice([0, 2, -3, 0.5, -0.25, 1.7, 2.0, 1025])
            word, meant = f"pow({exponent})", powered(meant, exponent)
        elif word == "inv":
            meant = meant.conj().T
        else:
            controls = 2 if word == "ctrl(2)" else 1
            blocks = [np.eye((len(meant) << controls) - len(meant)), meant]
            meant = block_diag(*blocks[:: -1 if word == "negctrl" else 1])
            width += controls
        gate = f"{word} @ {gate}"
    assert_close(found(), meant, 1e-8)


def test_many_controls_borrow_wires_that_follow_all_the_declared_ones():
    text = "qubit[6] c; qubit t; ctrl(6) @ ry(1) c[0], c[1], c[2], c[3], c[4], c[5], t; qubit z;"
    meant = block_diag(np.eye(126), unitary("qubit t; ry(1) t;"))
    assert read_text(text).circuit.wires > 8
    assert_close(unitary(text), np.kron(meant, np.eye(2)))


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("cx a, b;", "cx a[0], b[0]; cx a[1], b[1];"),
        ("cx a[1], b;", "cx a[1], b[0]; cx a[1], b[1];"),
        ("cx a[{1, 0}], b[:];", "cx a[1], b[0]; cx a[0], b[1];"),
        ("let r = b ++ a; cx r[-1:-1:2], r[0:1];", "cx a[1], b[0]; cx a[0], b[1];"),
        ("let r = (a ++ b)[1:2:3]; h r[1];", "h b[1];"),
        ("gate g(t) q { for int k in {1, 3} rx(t * k) q; } g(2) a[0];", "rx(8) a[0];"),
        ("gate h q { x q; } ch a[0], a[1]; h b;", "ctrl @ h a[0], a[1]; x b;"),
        ("box[2us] { delay[4dt] a; x[1ns] a[0]; barrier; nop b; }", "x a[0];"),
        ("@anything at all\nx a[0];", "x a[0];"),
        ("rx(-2 ** 2 + 7 / 2 - -7 % 4 + 2 ** -1) a[0];", "rx(2.5) a[0];"),
        ("const angle[2] t = 1.4; rx(t * 5) a[0];", "rx(pi / 2) a[0];"),
        ("rx(1us / 500ns + real((1 + 2im) * 1im) + floor(1.5)) a[0];", "rx(1) a[0];"),
    ],
)
def test_two_spellings_are_one_gate(short, long):
    head = "qubit[2] a; qubit[2] b;"
    assert_close(unitary(head + short), unitary(head + long))


def test_version_2_has_real_numbers_and_fewer_reserved_words():
    text = "OPENQASM 2.0; qreg input[1]; gate ctrl(angle) in { rx(angle) in; }"
    text += "ctrl(1/2 + 2*3^2) input;"
    assert_close(unitary(text), unitary("qubit q; rx(18.5) q;"))


def test_the_rounding_bounds_what_the_digits_can_move():
    text = (
        "gate g(t) a {{ ry(3 * t) a; }} qubit q; for int k in [1:5] pow(2) @ g({}) q; rx(0.25) q;"
    )
    moved = np.linalg.norm(unitary(text.format("0.123449")) - unitary(text.format("0.1234")), 2)
    assert moved <= read_text(text.format("0.1234")).rounding < 3 * moved
    assert read_text(text.format("pi / 8")).rounding == 0


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("form", [qasm2, qasm3], ids=["2", "3"])
def test_a_generated_circuit_is_the_one_that_qiskit_wrote(form, seed):
    circuit = random_circuit(4, 5, max_operands=4, seed=seed)
    assert Operator(circuit).reverse_qargs().equiv(Operator(unitary(form.dumps(circuit))))
