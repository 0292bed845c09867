"""Each format and simulator gives expressions and assignments the meaning that the IR has."""

import io
from dataclasses import replace

import numpy as np
import pytest
from qiskit import qasm2, qasm3, qpy

from lambdarho.execution.goodness_of_fit import marginal
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Measure, Reset, with_readout
from lambdarho_ir.conditions import And, Not, Or, Xor
from lambdarho_ir.passes import finish
from lambdarho_targets.exact import channel_of_circuit, channel_on_aer
from lambdarho_targets.formats.qir_reading import read_qir
from lambdarho_targets.providers import aer, open_device
from tests.circuits import difference, interpret, random_circuit

SEEDS = range(6)


def compiled(seed, profile="dynamic", conditions="expressions"):
    circuit = random_circuit(seed, loops=profile == "dynamic" and seed % 3 == 0, size=5)
    return Compiled("", finish(circuit, profile, conditions=conditions)), interpret(circuit)


def on_aer(built, result):
    return channel_on_aer(built, result.inputs, result.outputs, result.outcome)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_simulation_of_the_ir(seed):
    circuit = random_circuit(seed, loops=seed % 3 == 0, size=5)
    assert difference(channel_of_circuit(circuit), interpret(circuit)) < 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_qiskit_by_way_of_qpy(seed):
    result, meant = compiled(seed)
    (built,) = qpy.load(io.BytesIO(result.to_qpy()))
    assert difference(on_aer(built, result), meant) < 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_qiskit_loads_the_default_output(seed):
    result, meant = compiled(seed, conditions="bits")
    assert difference(on_aer(qasm3.loads(result.to_qasm3()), result), meant) < 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_qasm2_gets_bits(seed):
    result, meant = compiled(seed, "flat")
    assert difference(on_aer(qasm2.loads(result.to_qasm2()), result), meant) < 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_qir(seed):
    result, meant = compiled(seed)
    read = read_qir(result.to_qir())
    back = replace(result.circuit, wires=read.wires, bits=read.bits, body=read.body)
    assert difference(interpret(back), meant) < 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_shots_on_aer(seed):
    circuit = replace(random_circuit(seed, loops=seed % 3 == 0), inputs=())
    measured = with_readout(finish(circuit, conditions="expressions"))
    counts = aer.device(None).prepare(measured).submit(2000, seed).counts()
    exact = interpret(circuit)
    seen = {key: np.zeros(len(part)) for key, part in exact.items()}
    for key, n in counts.items():
        outcome, reading = (
            "".join(key[k] for k in bits) for bits in (measured.outcome, measured.readout)
        )
        seen[int(outcome, 2) if outcome else None][int(reading, 2)] += n / 2000
    assert difference(seen, {key: part.diagonal().real for key, part in exact.items()}) < 0.045


def test_how_they_are_written_and_drawn():
    value, x = Or((Not(0), And((0, 1)))), (Gate("x", (0,)),)
    body = (Measure(0, 0), Measure(0, 1), Assign(2, value), Branch(Xor((0, 2)), (), x))
    result = Compiled("1", Circuit(1, 3, body, (0,), (0,)))
    assert "c[2] = !c[0] || (c[0] && c[1]);\nif (c[0] ^ c[2]) {" in result.to_qasm3()
    assert "c2 := !c0 || (c0 && c1)\nif c0 ^ c2 {" in result.to_ir()
    assert "c[0] ^ c[2]" in result.draw()
    assert "c2 := !c0 || (c0 && c1)" in result.draw()
    texts = {text.get_text() for text in result.plot().axes[0].texts}
    assert {"c0 ^ c2", "c2 := !c0 || (c0 && c1)"} <= texts


def parity_of_coins():
    """Two coins, and a third bit that is their parity. The output is flipped if they differ."""
    tosses = [op for k in (0, 1) for op in (Reset(k), Gate("h", (k,)), Measure(k, k))]
    flip = Branch(Xor((0, 1)), (), (Gate("rx", (2,), (np.pi,)),))
    return Circuit(3, 3, (*tosses, Reset(2), flip, Assign(2, Xor((0, 1)))), (), (2,), (0, 1, 2))


@pytest.mark.parametrize(
    ("backend", "profile", "module"),
    [("braket:local", "dynamic", "braket"), ("fake:manila", "flat", "qiskit_ibm_runtime")],
)
def test_other_devices(backend, profile, module):
    pytest.importorskip(module)
    circuit = with_readout(finish(parity_of_coins(), profile, conditions="expressions"))
    prepared = open_device(backend).prepare(circuit)
    places = prepared.layout.outcome + prepared.layout.readout
    counts = marginal(prepared.submit(100, 1).counts(), places)
    right = [counts.get(key, 0) for key in ("0000", "0111", "1011", "1100")]
    assert min(right) > 3
    assert sum(right) > (70 if backend.startswith("fake") else 99)


def test_the_qdk_reads_expressions():
    openqasm = pytest.importorskip("qdk.openqasm")
    circuit = with_readout(finish(parity_of_coins(), conditions="expressions"))
    value = Or((Not(Xor((0, 1))), And((0, Xor((1, 2))))))
    circuit = replace(circuit, bits=5, body=(*circuit.body, Assign(4, And(())), Assign(4, value)))
    shots = openqasm.run(Compiled("", circuit).to_qasm3(), shots=100, as_bitstring=True)
    assert set(shots) == {"00001", "01110", "10111", "11001"}
