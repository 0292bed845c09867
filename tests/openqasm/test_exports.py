"""What other tools export means what they compute for it, and our own output reads back."""

import json

import numpy as np
import pytest

from lambdarho.base.source import Source
from lambdarho.openqasm import read
from lambdarho_ir.circuit import Circuit
from lambdarho_ir.passes import finish
from lambdarho_targets.formats.braket import to_braket
from lambdarho_targets.qasm3 import to_qasm3
from tests.circuits import difference, interpret, random_circuit
from tests.openqasm.exports.make import HERE, probe
from tests.openqasm.meaning import outcomes, read_text, unitary
from tests.support import assert_close, from_pairs


@pytest.mark.parametrize("path", sorted(HERE.glob("*.qasm")), ids=lambda path: path.stem)
def test_an_export_means_what_its_tool_computes(path):
    text, answer = path.read_text("utf-8"), json.loads(path.with_suffix(".json").read_text())
    define = answer.get("define", {})
    if "outcomes" in answer:
        assert outcomes(text) == pytest.approx(answer["outcomes"], abs=1e-12)
        return
    meant = from_pairs(answer["state"])
    found = unitary(text, **define) @ probe(len(meant))
    # No tool writes out all of the global phase, and Cirq writes only ten digits.
    turned = found * np.exp(1j * np.angle(np.vdot(found, meant)))
    assert_close(turned, meant, 1e-11 + read_text(text, **define).rounding)


@pytest.mark.parametrize("write", [to_qasm3, to_braket])
@pytest.mark.parametrize("conditions", ["bits", "expressions"])
def test_our_own_output_reads_back(write, conditions):
    for seed in range(12):
        circuit = finish(random_circuit(seed, loops=seed % 3 == 0), conditions=conditions)
        file = read(Source.of(write(circuit), "ours.qasm"))
        lists = [tuple(file.said[key]) for key in ("inputs", "outputs", "outcome")]
        back = Circuit(file.circuit.wires, file.circuit.bits, file.circuit.body, *lists)
        assert difference(interpret(back, 3), interpret(circuit, 3)) < 1e-9, seed
