"""Each program in `errors/` is refused with exactly the message that stands beside it.

A first line `# lrho …` gives the command, which is otherwise `run`.
After changing a message on purpose, run with UPDATE_ERRORS=1 and read the diff.
"""

import ast
import os
import re
import subprocess
import sys
from unittest.mock import Mock

import pytest

import lambdarho
from lambdarho.cli.explaining import explanations
from tests.base.test_diagnostics import BUILDERS
from tests.support import ROOT, SAMPLES, TESTS, refusal

ERRORS = TESTS / "errors"


# What no program can bring about on its own.
def without_pyqir(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyqir", None)


def without_an_account(monkeypatch):
    from qiskit_ibm_runtime.accounts import AccountNotFoundError

    monkeypatch.setattr(
        "qiskit_ibm_runtime.QiskitRuntimeService", Mock(side_effect=AccountNotFoundError)
    )


def without_memory(monkeypatch):
    monkeypatch.setattr("lambdarho.density.groups.transformed", Mock(side_effect=MemoryError))


def with_a_failing_simulator(monkeypatch):
    monkeypatch.setattr("qiskit_aer.AerSimulator.run", Mock(side_effect=RuntimeError("it broke")))


def without_jobs(monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", "state")


SETTINGS = {
    "backend": with_a_failing_simulator,
    "missing_extra": without_pyqir,
    "no_account": without_an_account,
    "system": without_memory,
    "unknown_job": without_jobs,
}


@pytest.mark.parametrize("path", sorted(ERRORS.glob("*.lrho")), ids=lambda path: path.stem)
def test_the_rendered_message(lrho, monkeypatch, path):
    monkeypatch.chdir(ERRORS)
    SETTINGS.get(path.stem, lambda _: None)(monkeypatch)
    command = re.match("# lrho (.*)", path.read_text(encoding="utf-8"))
    finished = lrho(*(command[1] if command else "run FILE").replace("FILE", path.name).split())
    expected = path.with_suffix(".txt")
    if os.environ.get("UPDATE_ERRORS"):
        expected.write_text(finished.err, encoding="utf-8")
    assert (finished.status, finished.out) == (1, "")
    assert finished.err == expected.read_text(encoding="utf-8")
    assert command or re.search(r"--> \S+:\d+:\d+\n.*\n.*\^", finished.err)


def codes_in_the_source():
    for path in [*(ROOT / "compiler").rglob("*.py"), *(ROOT / "targets").rglob("*.py")]:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = ast.unparse(call.func).split(".")[-1] if isinstance(call, ast.Call) else None
            if name in BUILDERS - {"exceeded"}:
                yield from [code.value for code in call.args[:1] if isinstance(code, ast.Constant)]
            elif name == "exceeded":
                yield from [code.value for code in call.args[4:]]


def test_each_code_is_explained_and_has_a_rendered_message():
    texts = [path.read_text(encoding="utf-8") for path in ERRORS.glob("*.txt")]
    rendered = {code for text in texts for code in re.findall(r"^error\[(.*?)\]", text, re.M)}
    errors = {code for code, text in explanations().items() if not text.startswith("A warning")}
    assert set(codes_in_the_source()) == errors == rendered


@pytest.mark.parametrize("code", [code for code, t in explanations().items() if "Refused:" in t])
def test_the_examples_of_an_explanation_hold(lrho, code):
    shown = lrho("explain", f"error[{code}]:").out
    refused, accepted = re.findall(r"^  (?:Refused|Accepted): +(.*)", shown, re.MULTILINE)
    assert lrho("run", "-e", refused, "--json").json["errors"][0]["code"] == code
    assert lrho("run", "-e", accepted, "--shots", 1).status == 0


def test_explain_lists_the_codes_and_suggests_one(lrho):
    assert [line.split()[0] for line in lrho("explain").out.splitlines()] == list(explanations())
    finished = lrho("explain", "clone")
    assert (finished.status, "did you mean `cloned`?" in finished.err) == (2, True)


def test_json_lists_every_error_in_order(lrho):
    errors = lrho("check", ERRORS / "several.lrho", "--json").json["errors"]
    assert [(error["code"], error["line"]) for error in errors] == [
        ("unknown-name", 1),
        ("syntax", 3),
        ("cloned", 3),
        ("division-by-zero", 4),
        ("unknown-name", 4),
        ("width-mismatch", 6),
    ]


def test_the_check_stops_at_twenty_errors():
    for text in ("|0>" + " |> nothing" * 500, "".join(f"def a{k} = ) " for k in range(500))):
        assert len(refusal(text).errors) == 20


def test_an_error_deep_in_a_branching_recursion_is_met_once():
    text = "def f(n) = if n == 0 then Hh else f(n - 1) >> f(n - 1) def main = f(40) >> f(39)"
    assert [error.code for error in refusal(text).errors] == ["unknown-name"]


def test_a_failed_import_does_not_blame_its_names(tmp_path):
    (tmp_path / "lib.lrho").write_text("def a = ( def b = Hh")
    (main := tmp_path / "main.lrho").write_text('import "lib.lrho" def main = a b & CNOT[0, 0]')
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.load(main)
    found = [
        (error.code, [note.text for note in error.notes][-1:]) for error in caught.value.errors
    ]
    here = ["imported here"]
    assert found == [("syntax", here), ("unknown-name", here), ("positions", [])]


@pytest.mark.parametrize(
    ("terminal", "environment", "coloured"),
    [
        (True, {}, True),
        (False, {}, False),
        (True, {"NO_COLOR": "1"}, False),
        (True, {"TERM": "dumb"}, False),
        (False, {"FORCE_COLOR": "1"}, True),
    ],
)
def test_colour_follows_the_terminal(terminal, environment, coloured):
    reader, writer = os.openpty() if terminal else os.pipe()
    outer = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "FORCE_COLOR", "TERM")}
    command = [sys.executable, "-m", "lambdarho", "check", "-e", "CNOT |0>"]
    subprocess.run(command, stderr=writer, env=outer | environment)
    shown = os.read(reader, 4096)
    for end in (reader, writer):
        os.close(end)
    assert (b"\x1b[31m" in shown, b"width-mismatch" in shown) == (coloured, True)
    assert (b"lrho explain" in shown) == terminal


def test_a_missing_file(lrho):
    finished = lrho("check", SAMPLES / "teleprot.lrho")
    assert finished.status == 1
    assert "teleprot.lrho`: no such file" in finished.err
    assert "did you mean `teleport.lrho`?" in finished.err


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "no-entry"),
        ("def f = H", "no-entry"),
        ("3", "wrong-kind"),
        ("Rx |0>", "wrong-arguments"),
        ("Rx(1, 2) |0>", "wrong-arguments"),
        ("Rx(1i) |0>", "wrong-number"),
        ("Rx(2 pi) |0>", "syntax"),
        ("Rx(mod(1, 0)) |0>", "division-by-zero"),
        ("Rx(0^-1) |0>", "division-by-zero"),
        ("Rx(9^(9^(9^9))) |0>", "number-too-large"),
        ("Rx(1e999) |0>", "number-too-large"),
        ("1e200 * [[1e200, 0], [0, 0]]", "invalid-matrix"),
        ("[[1, 0], [0]]", "invalid-matrix"),
        ("[[0, 0], [0, 0]]", "invalid-matrix"),
        ("|0><00|", "invalid-matrix"),
        ("|0><0| |1>", "invalid-matrix"),
        ("0 |0>", "invalid-ket"),
        ("|0> + |00>", "width-mismatch"),
        ("|0>^0", "wrong-number"),
        ("|0>^(10^9)", "too-large"),
        ("(|+>^40 + |->^40)/sqrt(2)", "too-large"),
        ("|0> |1>", "wrong-kind"),
        ("π |0>", "syntax"),
        ("X[2]^3", "arity"),
        ("ctrl(\\x. H x)", "wrong-kind"),
        ("inv(H >> reset[0])", "wrong-kind"),
        ("[[1, 1], [1, -1]][1] |00>", "invalid-matrix"),
        ("def g : 1 -o 1 = X def main = g |00>", "type-mismatch"),
        ("def g : 1 -o 1 = X def main = (H g) |00>", "type-mismatch"),
        ("def g : 1 -o 1 = CNOT def main = |0>", "width-mismatch"),
        ("H[0, 1] |00>", "positions"),
        ("H[-1] |0>", "wrong-number"),
        ("H[1][0] |00>", "positions"),
        ("ctrl(X[1]) |000>", "positions"),
        ("discard |00>", "positions"),
        ("discard[0] |0>", "width-mismatch"),
        ("π^0 |0>", "wrong-number"),
        ("π^2 |0>", "width-mismatch"),
        ("\\x. 3/2 x - 1/2 H x", "invalid-weights"),
        ("\\x. 1/2 x", "invalid-weights"),
        ("(2^1, |00>)", "wrong-number"),
        ("calculus rho (2, |0>)", "width-mismatch"),
        ("calculus rho (0^2, |0>)", "width-mismatch"),
        ("calculus rho \\x. (0, x)", "not-in-calculus"),
        ("letcase y = (2, |00>) in {y, y}", "width-mismatch"),
        ("letcase y = π^1 |0> in {y, y, y}", "branch-count"),
        ("letcase y = π^2 |00> in {00 => y, 01 => y}", "branch-count"),
        ("letcase y = π^1 |0> in {0 => y, 0 => y}", "invalid-label"),
        ("letcase y = π^1 |0> in {0 => y, 11 => y}", "invalid-label"),
        ("letcase y = π^1 |0> in {0 => y, y}", "invalid-label"),
        ("letcase y = π^1 |0> in {2 => y, _ => y}", "invalid-label"),
        ("\\x:0. x", "wrong-number"),
        ("calculus rho \\x:(2, 1). x", "invalid-type"),
        ("\\x:Qubit. x", "unknown-name"),
        ("def f = \\x. f x def main = f", "unknown-name"),
        ("def a = |0> def a = |1> def main = a", "name-clash"),
        ("def s : 2 = |0> def main = |0>", "type-mismatch"),
        ("\\x. (\\y. x) & x", "cloned"),
        ("\\r. letcase y = r in {y, y}", "no-circuit"),
        ("calculus lambda |0>", "unknown-calculus"),
    ],
)
def test_the_code(text, code):
    assert refusal(text).code == code


def test_a_message_holds_no_control_characters():
    assert "\x1b" not in str(refusal("foo # \x1b[2J", name="a\x1b[31m\nb"))
