"""Qiskit's channels and Aer's errors, bound to names; and names that are bound in vain."""

import warnings

import numpy as np
import pytest
from qiskit.quantum_info import (
    PTM,
    Chi,
    Choi,
    Kraus,
    Stinespring,
    SuperOp,
    random_density_matrix,
    random_quantum_channel,
    random_unitary,
)
from qiskit_aer import noise

import lambdarho
from tests.support import assert_close

STATE = random_density_matrix(8, seed=1)
RANDOM = random_quantum_channel(4, rank=3, seed=2)
ERRORS = [
    noise.amplitude_damping_error(0.3).tensor(noise.phase_damping_error(0.1)),
    noise.thermal_relaxation_error(5, 3, 1).expand(noise.depolarizing_error(0.2, 1)),
    noise.pauli_error([("XI", 0.25), ("ZY", 0.75)]),
    noise.coherent_unitary_error(random_unitary(4, 3)),
    noise.PauliError(["XI", "ZY"], [0.25, 0.75]),
]
FORMS = [form(RANDOM) for form in (Kraus, Choi, SuperOp, Chi, PTM, Stinespring)]


@pytest.mark.parametrize("channel", [*FORMS, *ERRORS], ids=lambda value: type(value).__name__)
def test_a_channel_acts_as_in_qiskit(channel):
    program = lambdarho.parse("E[2, 0] s", bind={"E": channel, "s": STATE})
    plain = channel.to_quantumchannel() if hasattr(channel, "to_quantumchannel") else channel
    assert_close(program.evaluate().density, STATE.evolve(plain, [2, 0]).reverse_qargs().data)


def test_a_bound_channel_compiles():
    assert lambdarho.parse("E[1, 0]", bind={"E": Choi(RANDOM)}).verify().ok


def test_a_rare_error_is_kept():
    rare = SuperOp(noise.pauli_error([("X", 1e-9), ("I", 1 - 1e-9)]).to_quantumchannel())
    found = lambdarho.parse("E |0>", bind={"E": rare}).evaluate().density
    assert found[1, 1] == pytest.approx(1e-9, rel=1e-4)


def test_a_unitary_channel_is_a_gate():
    flip = Kraus(np.array([[0, 1], [1, 0]]))
    assert lambdarho.parse("ctrl(E) |10>", bind={"E": flip}).evaluate().probabilities == {"11": 1}


@pytest.mark.parametrize(
    ("channel", "words"),
    [
        (Choi(np.eye(4)[[0, 2, 1, 3]]), "not completely positive"),
        (Kraus([np.eye(2), np.eye(2)]), "not a channel"),
        (Kraus([np.eye(2), np.full((2, 2), np.nan)]), "not a finite number"),
        (Kraus([np.eye(3)]), "not one on qubits"),
        (Kraus([np.eye(4)[:2], np.eye(4)[2:]]), "not one on qubits"),
        (Choi(np.zeros((4, 4))), "not a channel"),
        (noise.pauli_error([("X" * 6, 0.5), ("I" * 6, 0.5)]), "Choi matrix on 12 qubits"),
    ],
)
def test_what_is_no_channel(channel, words):
    with pytest.raises(lambdarho.ProgramError, match=words):
        lambdarho.parse("E |0>", bind={"E": channel})


def test_a_misspelt_name_gets_a_warning_at_the_call():
    with pytest.warns(lambdarho.UnusedBinding, match="`thetta`.*did you mean `theta`") as caught:
        program = lambdarho.parse("def theta = 0 def main = Rx(theta) |0>", bind={"thetta": 3})
    assert caught[0].filename == __file__
    assert [caution.code for caution in program.warnings] == ["unused-binding"]
    assert program.evaluate().probabilities == {"0": 1}


def test_a_name_in_an_import_or_an_unused_branch_gets_none(tmp_path):
    (tmp_path / "lib.lrho").write_text("def k = 0 def flip = X[k]")
    (path := tmp_path / "main.lrho").write_text(
        'import "lib.lrho" def main = if 1 == 1 then flip |00> else Rx(2t) |00>'
    )
    with warnings.catch_warnings(action="error"):
        assert not lambdarho.load(path, bind={"k": 1, "t": 2}).warnings
