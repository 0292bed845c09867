"""QIR as Quantinuum's compiler and Azure's profiles want it."""

import re
from dataclasses import replace

import pytest

import lambdarho
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import Branch, Circuit, CircuitFault, Gate, Loop, Measure, Reset
from lambdarho_ir.gates import GATES
from lambdarho_ir.passes import finish
from lambdarho_targets.formats.qir_reading import read_qir
from tests.circuits import difference, interpret, random_circuit
from tests.support import SAMPLES
from tests.toolchains import LOPSIDED, explained, qir_counts, quantinuum_code

REPEAT = SAMPLES / "repeat_until_success.lrho"


def uses_mean_the_same_in_the_text(text):
    """Whether a result is read only straight after its measurement, as Quantinuum needs."""
    lines = text.splitlines()
    return all(
        "qis__m__body" in before and before.endswith(line.partition("read_result(")[2])
        for before, line in zip(lines, lines[1:], strict=False)  # noqa: RUF007
        if "call i1" in line
    )


@pytest.mark.parametrize("path", sorted(SAMPLES.rglob("*.lrho")), ids=lambda path: path.stem)
def test_quantinuum_compiles_every_sample(path):
    program = lambdarho.load(path)
    try:
        compiled = program.compile(measure=True)
    except lambdarho.ProgramError:  # A path never ends, so there is no circuit unless it is cut.
        compiled = program.compile(measure=True, unroll=2)
    for text in (compiled.to_qir(), compiled.to_qir1()):
        assert uses_mean_the_same_in_the_text(text)
        assert quantinuum_code(text)


def test_quantinuum_compiles_every_gate():
    gates = [Gate(name, (2, 0, 1)[: k.qubits], (1e-07,) * k.angles) for name, k in GATES.items()]
    circuit = Circuit(3, 1, (*gates, Measure(0, 0)), readout=(0,))
    assert quantinuum_code(Compiled("1", circuit).to_qir())


@pytest.mark.parametrize("seed", range(100, 130))
def test_bits_that_branches_and_loops_write(seed):
    circuit = random_circuit(seed, loops=seed % 2 == 0, size=4)
    compiled = Compiled("", finish(circuit, optimize=seed % 3 > 0, conditions="expressions"))
    text = compiled.emit("qir1" if seed % 4 < 2 else "qir")
    assert uses_mean_the_same_in_the_text(text)
    assert quantinuum_code(text)
    read = read_qir(text)
    back = replace(compiled.circuit, wires=read.wires, bits=read.bits, body=read.body)
    assert difference(interpret(back), interpret(circuit)) < 1e-9


def test_the_reader_refuses_a_stale_value():
    toss = (Reset(0), Gate("h", (0,)), Measure(0, 0))
    for control in (Loop(0, True, toss), Branch(0, (), toss)):
        circuit = Circuit(2, 1, (*toss, control, Branch(0, (), (Gate("x", (1,)),))), (), (1,))
        text = Compiled("1", circuit).to_qir()
        assert read_qir(text).body == circuit.body
        first, phi = (re.search(rf"(%v\d+) = {kind} i1", text)[1] for kind in ("call", "phi"))
        for old, new in [(f"br i1 {phi},", f"br i1 {first},"), (r"\[ %v\d+,", f"[ {first},")]:
            with pytest.raises(CircuitFault):
                read_qir(re.sub(old, new, text, count=2))


@pytest.mark.parametrize("profile", ["dynamic", "static"])
def test_qir_1_has_typed_pointers_and_runs(profile):
    program = lambdarho.parse(LOPSIDED)
    compiled = program.compile(profile, to="qir1", measure=True)
    text = compiled.to_qir1()
    assert not re.search(r"\bptr\b", text)
    assert '!"qir_major_version", i32 1}' in text
    assert "@__quantum__qis__m__body(%Qubit*, %Result* writeonly) #1" in text
    assert "@__quantum__qis__m__body(ptr, ptr writeonly) #1" in compiled.to_qir()
    assert explained(program, qir_counts(compiled, 500, "qir1"))


def test_verify_reads_qir_1():
    assert lambdarho.load(REPEAT).verify(to="qir1").ok
