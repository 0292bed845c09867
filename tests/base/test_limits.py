"""Past a limit the refusal is clear, and comes within a cap on memory and on processor time."""

import json
import os
import re
import resource
import signal
import subprocess
import sys

import pytest

import lambdarho
from lambdarho.base.limits import Limits
from tests.support import ROOT, assert_close, projector

LRHO = [sys.executable, "-m", "lambdarho"]
MEMORY, SECONDS = 1500 << 20, 20


def doubling(first, step, last, keyword="def"):
    lines = [f"{keyword} d{k + 1} = {step.replace('@', f'd{k}')}" for k in range(60)]
    return "\n".join([f"{keyword} d0 = {first}", *lines, f"def main = {last}"])


PAIRS = f"calculus nonlinear def d = \\x. <x, x> def main = {'d (' * 40}H 0{')' * 40}"
RUNAWAYS = {
    "functions that double": ("compile", doubling("\\x. H x", "@ >> @", "d60 |0>"), "size"),
    "states that double": ("eval", doubling("H |0>", "@ & @", "d60"), "size"),
    "kets that double": ("check", doubling("|0>", "@ & @", "d60"), "width"),
    "gates that double": ("check", doubling("H", "@ @", "d60"), "expansion"),
    "numbers that square": ("check", doubling("2", "@ * @", "Rx(d60)"), None),
    "types that double": ("check", doubling("\\x f. f x", "@ >> @", "d60"), "type"),
    "aliases that double": ("check", doubling("1", "@ -o @", "\\x:d60. x", "type"), "type"),
    "a long range": ("check", "for k in 0..10^12 { H }", "expansion"),
    "nested ranges": ("check", "for j in 0..10^4 { for k in 0..10^4 { H } }", "expansion"),
    "large gates in a range": ("check", "for k in 0..9999 { pow(H[3] CCX, 10^5) }", "size"),
    "wide kets in a range": ("check", "for k in 0..9999 { \\x. |0>^99999 }", "size"),
    "a tower of powers": ("check", "Rx(9^(9^(9^9)))", None),
    "a million parentheses": ("check", "(" * 10**6 + "|0>" + ")" * 10**6, "nesting"),
    "a million open ones": ("check", "calculus bang " + "(" * 10**6, "nesting"),
    "endless recursion": ("check", "def f(n) = H f(n + 1) def main = f(0)", "recursion"),
    "a wide ket": ("check", "|0>^(10^9)", "width"),
    "a wide sum": ("check", "(|+>^40 + |->^40)/sqrt(2)", "amplitudes"),
    "a wide matrix": ("check", "(I^30 + Z & I^29)/2^30", "matrix"),
    "60 entangled qubits": ("eval", 'import "std" def main = T ghz(60)', "memory"),
    "60 qubits in a literal": ("eval", "0.6 |0>^60 + 0.8 |1>^60", "memory"),
    "60 qubits, gate by gate": (
        "eval --limit memory=64",
        "Ry(1) |0>^60 |> for k in 0..59 { \\x. CNOT[k, k + 1] x }",
        "memory",
    ),
    "30 qubits tied under noise": (
        "eval",
        "|0>^30 |> for k in 0..29 { (1/2 I + 1/2 H)[k] >> CNOT[k, k + 1] }",
        "memory",
    ),
    "a tower of functions": (
        "eval --limit size=300000",
        "calculus nonlinear def t = \\f x. f (f x) def main = t t t t t H 0",
        "size",
    ),
    "pairs that double": ("eval", PAIRS, "size"),
    "pairs that double, compiled": ("compile", PAIRS, "size"),
    "many rounds": ("compile --unroll 99999999", "repeat (H >> π^1) until 1", "circuit"),
    "Q that doubles": (
        "compile",
        "calculus bang " + doubling("H", "\\x. @ (@ x)", "d60 new"),
        None,
    ),
    "Λ(U) that doubles": ("check", "calculus nonlinear " + doubling("0", "<@, @>", "d60"), "type"),
}


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))

    finished = subprocess.run([*LRHO, *arguments, "--json"], capture_output=True, preexec_fn=cap)
    assert (finished.returncode, finished.stderr) == (1, b"")
    return json.loads(finished.stdout)["errors"][-1]


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_is_refused(tmp_path, name):
    command, text, limit = RUNAWAYS[name]
    (path := tmp_path / "runaway.lrho").write_text(text, encoding="utf-8")
    error = capped(*command.split(), path)
    assert error["line"]
    assert limit is None or f"--limit {limit}=N" in error["remedy"]


def test_a_file_without_an_end_is_refused():
    assert "--limit source=N" in capped("check", "/dev/zero")["remedy"]


@pytest.mark.parametrize(
    ("limit", "needed", "command", "text"),
    [
        ("source", 6, "check", "H |0>\n"),
        ("expansion", 50, "check", "for k in 0..50 { H }"),
        ("recursion", 9, "check", "def f(n) = if n == 0 then H else f(n - 1) def main = f(8)"),
        ("size", 8, "compile", "|0> |> H |> T |> H"),
        ("circuit", 4, "compile", "|0> |> H |> T |> H"),
        ("width", 30, "check", "|0>^30"),
        ("amplitudes", 8, "check", "(|+++> + |-++>)/sqrt(2)"),
        ("matrix", 3, "check", "(I^3 + Z & I^2)/8"),
        ("synthesis", 2, "compile", "(I^2 + Z & Z)/4"),
        ("memory", 2, "eval", 'import "std" def main = T ghz(17)'),
        ("loop", 2, "eval", "(repeat (H >> CNOT >> π^1) until 1) |00>"),
        ("outcomes", 8, "eval --outcomes", "π^3 |+++>"),
        ("written", 8, "trace", "|0> |> H |> T |> H"),
        ("drawing", 4, "draw", "CNOT |+0>"),
        ("type", 5, "check", "\\x y. x"),
    ],
)
def test_the_flag_moves_a_limit(lrho, tmp_path, limit, needed, command, text):
    (path := tmp_path / "program.lrho").write_text(text, encoding="utf-8")
    refused = lrho(*command.split(), path, "--limit", f"{limit}={needed - 1}")
    assert (refused.status, f"--limit {limit}=N" in refused.err) == (1, True)
    assert lrho(*command.split(), path, "--limit", f"{limit}={needed}").status == 0


def test_a_default_can_be_raised_for_one_program_only():
    assert lambdarho.parse("|0>^200000", limits={"width": 200_000}).type == "200000"
    with pytest.raises(lambdarho.ProgramError, match="which is now 100,000"):
        lambdarho.parse("|0>^200000")


@pytest.mark.parametrize(
    "given", ["colour=3", "size", "size=big", "size=0,5", "size=0", "size=inf", "size=1e30"]
)
def test_a_wrong_limit_is_wrong_usage(lrho, given):
    assert lrho("check", "-e", "|0>", "--limit", given).status == 2


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \| ([\d,]+) \|", page, re.MULTILINE)
    assert {name: int(value.replace(",", "")) for name, value in rows} == Limits()._asdict()


@pytest.mark.parametrize(
    ("header", "start"), [("", "|0>"), ("calculus bang", "new"), ("calculus nonlinear", "0")]
)
def test_3000_nested_applications_evaluate(header, start):
    text = f"{header} def f = \\x. X x def main = {'f (' * 3001}{start}{')' * 3001}"
    assert_close(lambdarho.parse(text).evaluate().density, projector(0, 1))


@pytest.mark.parametrize("command", ["check", "eval", "compile", "run", "verify", "trace"])
def test_ctrl_c_ends_quietly(tmp_path, command):
    # The command is under way once it has opened the pipe that it reads its program from.
    os.mkfifo(path := tmp_path / "slow.lrho")
    process = subprocess.Popen(
        [*LRHO, command, path],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with path.open("w"):
        process.send_signal(signal.SIGINT)
        assert process.communicate() == (b"", b"")
    assert process.returncode in (130, -signal.SIGINT)


@pytest.mark.parametrize(
    ("limit", "command", "folder"),
    [
        ("configurations", "compile", "bang"),
        ("reduction", "compile", "bang"),
        ("store", "eval", "nonlinear"),
    ],
)
def test_a_limit_of_the_other_calculi_names_its_flag(lrho, limit, command, folder):
    path = ROOT / "samples" / folder / "teleport.lrho"
    refused = lrho(command, path, "--limit", f"{limit}=1")
    assert (refused.status, f"--limit {limit}=N" in refused.err) == (1, True)
    assert lrho(command, path, "--limit", f"{limit}=10000").status == 0
