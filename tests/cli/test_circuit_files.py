"""OpenQASM files on the command line, and imported into programs."""

import io
from pathlib import Path

import pytest

import lambdarho

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
FILES = {
    "bell.qasm": HEAD + "qubit[2] q; h q[0]; cx q[0], q[1];",
    "bell.lrho": "H >> CNOT",
    "state.lrho": "def n = 2 def main = CNOT (H |0>^n)",
    "read.qasm": "OPENQASM 2.0; qreg q[2]; creg c[2]; x q[0]; measure q[0] -> c[0];",
    "turn.qasm": HEAD + "input float a; qubit q; ry(a) q;",
    "turn.lrho": "def a = 0 def b = 0 def main = Ry(a + b)",
    "rounded.qasm": HEAD + "qubit q; ry(1.5708) q;",
    "teleport.qasm": HEAD
    + """qubit[3] q; bit[2] c; h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0];
    c = measure q[0:1]; if (c[1]) x q[2]; if (c[0]) z q[2];""",
    "endless.qasm": HEAD + "qubit q; bit c;\nwhile (!c) { c = measure q; }",
    "wrong.qasm": HEAD + "qubit q;\nnothing q;",
    "empty.qasm": HEAD,
    "bell.txt": HEAD + "qubit q;",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def test_qubits_are_inputs_to_check_and_start_in_zero_to_evaluate(lrho):
    assert lrho("check", "bell.qasm").out == "2 -o 2\n"
    assert lrho("check", "read.qasm").out == "2 -o (2, 2)\n"
    found = lrho("eval", "read.qasm", "--json", "--outcomes").json
    assert (found["type"], found["probabilities"]) == ("(2, 2)", {"10": 1})
    assert [each["outcome"] for each in found["outcomes"]] == ["10"]
    run = lrho("run", "read.qasm", "--shots", 4, "--json", "--compare").json
    assert (run["counts"], run["outcomes"]) == ({"10": 4}, {"10": 4})
    assert "H" in lrho("draw", "bell.qasm").out
    assert lrho("compile", "bell.qasm", "--json").json["inputs"] == [0, 1]


def test_the_lists_pick_qubits_and_bits(lrho):
    wiring = ("--inputs", 0, "--outputs", 2, "--outcome", "")
    assert lrho("check", "teleport.qasm", *wiring).out == "1 -o 1\n"
    assert len(lrho("eval", "teleport.qasm", *wiring, "--json").json["kraus"]) == 1
    assert lrho("verify", "teleport.qasm", *wiring, "--profile", "flat", "--to", "qir").status == 0
    program = lambdarho.load("teleport.qasm", inputs=[0], outputs=[2], outcome=[])
    assert program.equiv_to(lambdarho.parse("\\x:1. x")).equivalent
    assert not program.equiv_to(lambdarho.parse("Z")).equivalent


def test_our_own_output_keeps_its_type(lrho):
    Path("p.lrho").write_text("\\a:1 b:2. measure[2] (b & a & |+>)")
    assert lrho("compile", "p.lrho", "-o", "p.qasm").status == 0
    assert lrho("check", "p.qasm").out == "3 -o (1, 4)\n"
    assert lrho("equiv", "p.qasm", "p.lrho").status == 0
    assert "--inputs ''" in lrho("run", "p.qasm").err
    assert lrho("run", "p.qasm", "--inputs", "", "--shots", 2).status == 0


@pytest.mark.parametrize("line", ["// outputs: [1]  ", "\t//outputs:[1]", "// outputs: [ 1 ]\r"])
def test_our_comment_counts_however_it_is_spaced(line):
    assert lambdarho.parse(f"{line}\nqubit[2] q;", name="c.qasm").type == "2 -o 1"


def test_a_wide_stabiliser_state_is_evaluated():
    text = HEAD + "qubit[60] q; h q; for int k in [0:58] { cz q[k], q[k + 1]; }"
    found = lambdarho.parse(text, name="line.qasm").evaluate()
    assert (len(found.stabilizers), found.purity) == (60, 1)


def test_equiv_takes_two_files_of_either_kind(lrho):
    assert lrho("equiv", "bell.qasm", "bell.lrho", "--json").json["verdict"] == "equal"
    assert lrho("equiv", "state.lrho", "bell.qasm", "--inputs", "", "-D", "n=2").status == 0
    assert lrho("equiv", "turn.lrho", "turn.qasm", "-D", "a=1").status == 0
    assert lrho("equiv", "turn.lrho", "turn.qasm", "-D", "a=1", "-D", "b=1").status == 1
    assert lrho("verify", "turn.qasm", "--against", "turn.qasm", "-D", "a=1").status == 0


@pytest.mark.parametrize(
    "command",
    [
        ("equiv", "turn.lrho", "rounded.qasm"),
        ("verify", "turn.lrho", "--against", "rounded.qasm"),
    ],
)
def test_rounded_digits_name_the_tolerance_that_forgives_them(lrho, command):
    refused = lrho(*command, "-D", "a=pi/2")
    assert refused.status == 1
    enough = refused.out.partition("--tolerance ")[2].split()[0].strip("`")
    assert lrho(*command, "-D", "a=pi/2", "--tolerance", enough).status == 0
    assert "--tolerance" not in lrho(*command, "-D", "a=1").out


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("trace bell.qasm", "OpenQASM has no reduction"),
        ("check bell.qasm --derivation", "OpenQASM has no derivations"),
        ("fmt bell.qasm", "does not format OpenQASM"),
        ("equiv bell.qasm a b", "lrho equiv A B"),
        ("equiv bell.qasm state.lrho", "`bell.qasm : 2 -o 2` and `state.lrho : 2` differ"),
        ("equiv bell.qasm bell.lrho -D z=1", "no `input` called `z`"),
        ("check bell.qasm --entry f", "drop `--entry`"),
        ("check bell.qasm --outputs 2", "among its 2 qubits"),
        ("check bell.qasm --inputs 0,0", "distinct"),
        ("check bell.qasm --outputs=", "at least one output"),
        ("check bell.lrho --inputs 0", "no OpenQASM file"),
        ("check turn.qasm", "--define"),
        ("check empty.qasm", "no qubits"),
        ("check bell.txt", "end its name in `.qasm`"),
        ("check wrong.qasm", "wrong.qasm:4:1"),
        ("compile bell.qasm -o bell.qasm", "unwritable-file"),
        ("compile endless.qasm --profile flat", "endless.qasm:4:1"),
        ("run endless.qasm", "endless.qasm:4:1"),
    ],
)
def test_refusals(lrho, command, words):
    finished = lrho(*command.split())
    assert (finished.status, words in finished.err) == (1, True), finished.err


def test_an_import_defines_one_name_and_as_is_no_keyword(lrho):
    text = 'import "read.qasm" as as  def main = let (b, q) = as[2, 0] |000> in (b[0], q)'
    assert lrho("run", "-e", text, "--shots", 3, "--json").json["outcomes"] == {"1": 3}
    assert lrho("check", "-e", 'import "bell.qasm" as bell').out == "bell : 2 -o 2\n"
    turned = lrho("eval", "-e", 'import "turn.qasm" as f def main = f |0>', "-D", "a=pi", "--json")
    assert turned.json["probabilities"] == {"1": pytest.approx(1)}
    assert lrho("trace", "-e", 'import "bell.qasm" as f def main = f |00>').status == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('import "bell.qasm"', 'import "bell.qasm" as NAME'),
        ('import "bell.lrho" as b', "drop `as b`"),
        ('import "bell.qasm" as', "error[syntax]"),
        ('import "wrong.qasm" as w def main = w |0>', "imported here"),
        ('import "read.qasm" as r def main = ctrl(r)', "a gate"),
        ('import "bell.qasm" as b def b = H', "defined twice"),
    ],
)
def test_refused_imports(lrho, text, words):
    finished = lrho("check", "-e", text)
    assert (finished.status, words in finished.err) == (1, True), finished.err
    assert finished.err.count("error[") == 1


def test_an_imported_circuit_is_never_overwritten(lrho):
    assert lrho("compile", "-e", 'import "bell.qasm" as b def main = b', "-o", "bell.qasm").status
    assert Path("bell.qasm").read_text() == FILES["bell.qasm"]


@pytest.mark.parametrize("spelling", [(), ("--unicode",), ("--ascii",)])
def test_fmt_knows_as(lrho, spelling):
    finished = lrho("fmt", *spelling, "-e", 'import   "bell.qasm"as   b\ndef main = b')
    assert finished.out == 'import "bell.qasm" as b\ndef main = b\n'


def test_the_repl_loads_an_import_with_its_name(lrho, monkeypatch):
    Path("lib.lrho").write_text('import "bell.qasm" as b\n')
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b":type b\n")))
    assert "2 -o 2" in lrho("repl", "lib.lrho").out
    assert 'import "bell.qasm" as NAME' in lrho("repl", "bell.qasm").err
