"""Each format runs on its own toolchain, and is read back exactly."""

import base64
import io
import itertools
import subprocess
import sys

import numpy as np
import pytest
from qiskit import qasm2, qpy, transpile
from qiskit.quantum_info import Operator

import lambdarho
from lambdarho.execution.goodness_of_fit import marginal
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import Branch, Circuit, Gate, Measure
from lambdarho_ir.gates import GATES
from lambdarho_targets.formats import FORMATS, braket, qir
from lambdarho_targets.gate_sets import in_gates
from lambdarho_targets.providers import open_device
from lambdarho_targets.qiskit_circuit import to_qiskit
from tests import generator, toolchains
from tests.importers import imported
from tests.support import SAMPLES
from tests.toolchains import LOPSIDED, explained

READABLE = [form for form in FORMATS if form not in ("ir", "qir1", "stim")]
PAIRS = [(form, profile) for form in READABLE for profile in FORMATS[form]]
TELEPORT = SAMPLES / "teleport.lrho"
REPEAT = SAMPLES / "repeat_until_success.lrho"


def braket_counts(compiled, shots):
    prepared = open_device("braket:local").prepare(compiled.circuit)
    layout = prepared.layout
    bits = layout.readout + layout.outcome + layout.exhausted
    return marginal(prepared.submit(shots, 1).counts(), bits)


RUNNERS = {
    "qasm3": toolchains.qdk_counts,
    "qasm2": toolchains.qasm2_counts,
    "braket": braket_counts,
    "qir": toolchains.qir_counts,
    "qpy": toolchains.qpy_counts,
}


def is_closed(program):
    """Whether it always ends in a state that has qubits to count."""
    result = program.evaluate()
    return bool(result.state and result.state.width and result.termination == 1)


CLOSED = [path for path in sorted(SAMPLES.rglob("*.lrho")) if is_closed(lambdarho.load(path))]


def one_gate(name):
    kind = GATES[name]
    gate = Gate(name, (2, 0, 1)[: kind.qubits], (0.7, -1.9, 2.3)[: kind.angles])
    return Circuit(3, 0, (gate,))


@pytest.mark.parametrize(("form", "profile"), PAIRS)
def test_a_lopsided_answer_comes_back_from_each_toolchain(form, profile):
    program = lambdarho.parse(LOPSIDED)
    counts = RUNNERS[form](program.compile(profile, measure=True), 4000)
    assert explained(program, counts)
    assert not explained(program, marginal(counts, [2, 1, 0]))
    assert all(key[3:] == key[1] + key[0] for key in counts)


@pytest.mark.parametrize("form", READABLE)
@pytest.mark.parametrize("path", CLOSED, ids=lambda path: path.stem)
def test_every_sample_runs_on_each_toolchain(path, form):
    program = lambdarho.load(path)
    unroll = 4 if form == "qasm2" else None
    compiled = program.compile(to=form, unroll=unroll, measure=True)
    # Braket simulates each history from its start at every measurement.
    long = compiled.stats.qubits > 7 or compiled.stats.measurements > 12
    shots = 3 if form == "braket" and long else 40
    counts = RUNNERS[form](compiled, shots)
    ended = {key: n for key, n in counts.items() if not (compiled.exhausted and key[-1] == "1")}
    assert sum(ended.values()) > shots / 2
    assert explained(program, ended)


@pytest.mark.parametrize("form", READABLE)
def test_each_toolchain_flags_the_shots_that_ran_out(form):
    compiled = lambdarho.load(REPEAT).compile(to=form, unroll=1, measure=True)
    assert marginal(RUNNERS[form](compiled, 600), [1])["1"] / 600 == pytest.approx(3 / 8, abs=0.07)


@pytest.mark.parametrize(("form", "profile"), PAIRS)
def test_generated_programs_mean_the_same_in_each_format(form, profile):
    seeds = itertools.count(1000 * PAIRS.index((form, profile)))
    depth = 2 if profile == "static" else 3
    programs = (lambdarho.parse(generator.program(seed, depth=depth)) for seed in seeds)
    # Density matrices of more qubits take seconds each.
    narrow = (program for program in programs if program.compile(profile).stats.qubits <= 8)
    for program in itertools.islice(narrow, 10 if form == "qasm2" else 6):
        assert program.verify(to=form, profile=profile).distance < 1e-9, program.source.text


@pytest.mark.parametrize("form", ["braket", "qir", "qpy"])
def test_so_do_those_with_loops(form):
    texts = (generator.program(seed, depth=3, loops=True) for seed in range(60))
    looping = [text for text in texts if "repeat" in text][:6]
    assert looping
    for text in looping:
        assert lambdarho.parse(text).verify(to=form, optimize=False).distance < 1e-9, text


@pytest.mark.parametrize("name", GATES)
def test_each_gate_is_itself_in_each_gate_set(name):
    from braket.circuits import Circuit as BraketCircuit

    circuit = one_gate(name)
    meant = Operator(to_qiskit(circuit))
    assert meant.equiv(Operator(to_qiskit(in_gates(circuit, {"rx", "ry", "rz", "cx"}))))
    for form in READABLE:
        assert meant.equiv(Operator(imported(form, Compiled("3", circuit).emit(form)))), form
    theirs = BraketCircuit.from_ir(braket.to_braket(circuit)).i(range(3)).to_unitary()
    assert meant.reverse_qargs().equiv(Operator(theirs))


@pytest.mark.parametrize("name", qir.FUNCTIONS)
def test_the_qir_simulator_takes_each_gate_as_we_do(name):
    before = tuple(Gate("u", (k,), (1.0 + k, 0.4, 2.0)) for k in range(3))
    undo = to_qiskit(Circuit(3, 0, before + one_gate(name).body)).inverse()

    # Undone by other gates, so that a gate and its inverse cannot both be wrong.
    plain = transpile(undo, basis_gates=["u", "cz" if name == "cx" else "cx"], optimization_level=0)
    after = tuple(
        Gate(op.name, tuple(plain.find_bit(q).index for q in op.qubits), tuple(op.params))
        for op in plain.data
    )
    body = before + one_gate(name).body + after + tuple(Measure(k, k) for k in range(3))
    compiled = Compiled("3", Circuit(3, 3, body, readout=(0, 1, 2)))
    assert toolchains.qir_counts(compiled, 200) == {"000": 200}


@pytest.mark.parametrize("form", READABLE)
@pytest.mark.parametrize("angle", [1e-07, 0.1 + 0.2, np.pi / 3 + 1e-15, -1e22])
def test_angles_keep_every_bit(form, angle):
    data = Compiled("1", Circuit(1, 0, (Gate("rz", (0,), (angle,)),))).emit(form)
    circuit = qasm2.loads(data, strict=True) if form == "qasm2" else imported(form, data)
    assert circuit.data[0].params == [angle]


@pytest.mark.parametrize("form", ["braket", "qir"])
def test_a_bit_that_a_path_skips_reads_0(form):
    body = (Gate("h", (0,)), Gate("x", (1,)), Measure(0, 1), Branch(1, (), (Measure(1, 0),)))
    counts = RUNNERS[form](Compiled("1", Circuit(2, 2, body, readout=(1, 0))), 60)
    assert counts.keys() == {"00", "11"}


@pytest.mark.parametrize(
    ("form", "old", "new"),
    [("qasm2", "== 1", "== 0"), ("braket", "cnot", "cz"), ("qir", "__z__", "__y__")],
)
def test_verify_reads_the_very_text(form, old, new, monkeypatch):
    emit = Compiled.emit
    monkeypatch.setattr(Compiled, "emit", lambda *given: emit(*given).replace(old, new))
    assert not lambdarho.load(TELEPORT).verify(to=form).ok


def test_qir_names_the_profile_that_it_needs():
    assert '"base_profile"' in lambdarho.load(TELEPORT).compile("static").to_qir()
    assert "backwards_branching" not in (text := lambdarho.load(TELEPORT).compile().to_qir())
    assert '"adaptive_profile"' in text
    assert "backwards_branching" in lambdarho.load(REPEAT).compile().to_qir()


def test_openqasm_2_takes_the_flat_profile_and_refuses_more(lrho):
    assert lrho("compile", TELEPORT, "--to", "qasm2", "--json").json["profile"] == "flat"
    finished = lrho("compile", TELEPORT, "--to", "qasm2", "--profile", "dynamic")
    assert (finished.status, finished.out) == (1, "")
    assert "flat or static" in finished.err
    with pytest.raises(lambdarho.ProgramError, match="OpenQASM 2 cannot hold"):
        lambdarho.load(REPEAT).compile().to_qasm2()


def test_qpy_goes_to_a_file_or_into_json(lrho, tmp_path):
    found = lrho("compile", TELEPORT, "--to", "qpy", "-o", tmp_path / "t.qpy", "--json").json
    data = (tmp_path / "t.qpy").read_bytes()
    assert base64.b64decode(found["base64"]) == data
    assert qpy.load(io.BytesIO(data))[0].metadata["outputs"] == found["outputs"]


def test_writing_text_needs_no_qiskit():
    script = f"""
import sys
from lambdarho.cli import execute
for form in ("qasm3", "qasm2", "braket", "qir", "qir1", "stim"):
    assert execute(["compile", {str(SAMPLES / "superdense_coding.lrho")!r}, "--to", form]) == 0
assert not {{"qiskit", "braket", "qdk", "scipy", "pyqir", "stim"}} & sys.modules.keys()
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")
