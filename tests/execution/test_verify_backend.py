"""`verify --backend`: the routed circuit against the program."""

from dataclasses import replace

import pytest

import lambdarho
from lambdarho_ir.circuit import Gate
from lambdarho_targets.providers import routing
from tests.execution.test_submissions import FAINT, line, std
from tests.support import SAMPLES
from tests.toolchains import LOPSIDED

pytestmark = pytest.mark.filterwarnings("ignore:.*QubitProperties")


@pytest.mark.parametrize("backend", ["fake:manila", "aer", "braket:local"])
@pytest.mark.parametrize("text", [LOPSIDED, FAINT, r"\x:3. x |> CNOT[0, 2] |> reset[1] |> CCX"])
def test_states_and_functions_are_equal_to_what_is_sent(lrho, text, backend):
    finished = lrho("verify", "-e", text, "--backend", backend, "--json")
    assert (finished.status, finished.json["verdict"]) == (0, "equal")


def test_an_unrolled_loop_runs_out_as_often_as_without_a_backend():
    program = lambdarho.load(SAMPLES / "repeat_until_success.lrho")
    routed = program.verify(backend="fake:manila", unroll=1)
    assert routed.ok
    assert routed.exhausted == pytest.approx(program.verify(unroll=1).exhausted)


def test_a_file_of_openqasm_starts_in_zero(lrho, tmp_path):
    file = tmp_path / "pair.qasm"
    file.write_text('include "stdgates.inc"; qubit[2] q; bit c; h q[0]; cx q[0], q[1];')
    assert lrho("verify", file, "--backend", "fake:manila", "--json").json["verdict"] == "equal"


@pytest.mark.parametrize("text", ["ghz(24)", "qft(10)"])
def test_wide_circuits_are_proved(text):
    found = std(text).verify(backend=line(24))
    assert (found.verdict, found.method) == ("equal", "symbolic")


@pytest.mark.parametrize(
    ("text", "gate"), [("w(3)", "ry"), ("ghz(12)", "ry"), ("qft(3)", "rz"), ("qft(6)", "rz")]
)
def test_a_fault_of_the_transpiler_is_found(text, gate, monkeypatch):
    routed = routing.routed

    def turning(circuit, *rest):
        return routed(replace(circuit, body=(Gate(gate, (0,), (0.01,)), *circuit.body)), *rest)

    monkeypatch.setattr(routing, "routed", turning)
    assert std(text).verify(backend=line(12)).verdict == "different"


def test_a_backend_takes_no_format(lrho):
    assert lrho("verify", "-e", "|0>", "--backend", "aer", "--to", "qasm2").status == 2
