"""The REPL: through a pipe, key by key, and in a real terminal."""

import io
import os
import select
import subprocess
import sys

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from lambdarho.repl.commands import Interpreter
from lambdarho.repl.prompt import prompt_for
from tests.support import SAMPLES, assert_close, circuit_density, projector


@pytest.fixture(autouse=True)
def _own_history(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def enter(lrho, monkeypatch):
    def run(*lines, arguments=()):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("\n".join(lines).encode())))
        finished = lrho("repl", *arguments)
        assert finished.status == 0
        return finished

    return run


def states(finished):
    return [line[7:] for line in finished.out.splitlines() if line.startswith("state: ")]


def test_a_definition_is_kept_and_its_users_follow_a_new_one(enter):
    finished = enter(
        *("def a = |0>", "def b = X a", "b"),
        *("def a = |1>", "b"),
        *("def later = |00>", "def a = later", "b"),
    )
    assert (states(finished), finished.err) == (["|1>", "|0>", "|10>"], "")


def test_a_refused_entry_changes_nothing_and_is_shown_as_it_was_typed(enter):
    finished = enter("def a = |0>", "def b = X a", "def a = \\x. x", ":type a & Hh a", "b")
    assert "1 | def b = X a\n  |           ^" in finished.err
    assert "<input>:1:11\n1 | :type a & Hh a\n  |           ^^" in finished.err
    assert states(finished) == ["|1>"]


def test_patterns_and_measured_values(enter):
    finished = enter(
        *("def fix(m) = if m[0] {", "  X", "}"),
        *("let (b, _ & y) =", "  π^1 (CNOT |+0>) in", "fix(b) y"),
        ":type \\(b, y). (b & b, fix(b) y)",
    )
    assert (states(finished), finished.err) == (["|0>"], "")
    assert finished.out.endswith("(1, 2) -o (2, 2)\n")


def test_an_unfinished_entry_goes_on_until_an_empty_line(enter):
    finished = enter("letcase y = π^1 |+> in {", "  y,  # zero", "  X y }", "def f = (", "", "|1>")
    assert states(finished) == ["|0>", "|1>"]
    assert finished.err.count("error[syntax]") == 1


def test_the_commands(enter):
    assert enter(":type \\x. CNOT x", ":t π^1 |0>").out == "2 -o 2\n(1, 1)\n"
    assert "[U] |+⟩⟨+|" in enter(":trace H |0>").out
    qasm = enter(":type H |1>", ":qasm").out.partition("\n")[2]
    assert_close(circuit_density(qasm, [0]), projector(1, -1))
    assert enter(":run |10>").out.split()[:2] == ["10", "1024"]
    assert "ok" in enter(":verify H").out
    assert "H" in enter(":draw H").out
    assert enter("def a = H", ":reset", ":list", ":quit", "|0>").out.endswith("no declarations\n")
    assert ":load FILE" in enter(":help").out
    assert "did you mean `:load`?" in enter(":laod").err


def test_load_follows_imports_and_points_into_the_file(enter, tmp_path):
    (tmp_path / "lib.lrho").write_text("def one = |1>")
    (good := tmp_path / "good.lrho").write_text('import "lib.lrho"\ndef main = one & |0>')
    (bad := tmp_path / "bad.lrho").write_text("# A slip.\ndef a = |0>\ndef b = CNOT a")
    finished = enter(f":load {good}", "main", f":load {bad}", ":load nowhere", "X one")
    assert states(finished) == ["|10>", "|0>"]
    assert f"{bad}:3:9" in finished.err
    assert "cannot read `nowhere`" in finished.err


@pytest.mark.parametrize("path", sorted(SAMPLES.rglob("*.lrho")), ids=lambda path: path.stem)
def test_each_sample_loads_with_its_own_type(enter, lrho, path):
    finished = enter(":type", arguments=[path])
    assert (finished.out.splitlines()[-1], finished.err) == (lrho("check", path).out.strip(), "")


def test_another_calculus(enter):
    finished = enter("calculus nonlinear", "def type = \\x. <x, x>", "type (H 0)")
    assert states(finished) == ["1/sqrt(2) |00> + 1/sqrt(2) |11>"]


def typed(keys):
    with create_pipe_input() as pipe, create_app_session(pipe, DummyOutput()):
        pipe.send_text(keys)
        return prompt_for(Interpreter({})).prompt()


def test_enter_continues_an_unfinished_entry():
    assert typed("CNOT (\rH |00>)\r") == "CNOT (\nH |00>)"
    assert typed("|0>\x1b\r|> H\r") == "|0>\n|> H"


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        (":tr", ["trace"]),
        ("H (CNO", ["CNOT"]),
        ("tele", ["telephone", "teleport"]),
        ("letc", ["letcase"]),
        (f":load {SAMPLES}/superd", ["ense_coding.lrho"]),
    ],
)
def test_completion(text, offered):
    interpreter = Interpreter({})
    interpreter.enter('import "std" def telephone = H')
    with create_pipe_input() as pipe, create_app_session(pipe, DummyOutput()):
        found = prompt_for(interpreter).completer.get_completions(Document(text), CompleteEvent())
        assert [completion.text for completion in found] == offered


def converse(*turns):
    """In a terminal, wait for each text and then send its keys."""
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    command = [sys.executable, "-m", "lambdarho", "repl"]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    try:
        for awaited, keys in turns:
            shown = b""
            while awaited.encode() not in shown:
                assert select.select([ours], [], [], 60)[0], shown
                shown += os.read(ours, 1)
            os.write(ours, keys.encode())
        return process.wait(60)
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)


def test_history_outlasts_a_run_and_ctrl_c_drops_only_the_line():
    first = [("λρ>", "Ry(pi/3) |0>\r"), ("sqrt(3)/2 |0>", ""), ("λρ>", "\x04")]
    assert converse(*first) == 0
    second = [
        ("λρ>", "junk"),
        ("junk", "\x03"),
        ("\x1b[?2004h", ""),
        ("λρ>", "\x1b[A"),
        ("/3", "\r"),
    ]
    assert converse(*second, ("sqrt(3)/2 |0>", ""), ("λρ>", "\x04")) == 0


def test_equiv_takes_two_words_or_a_comma(enter):
    finished = enter("def twice = H >> H", ":equiv twice I", ":equiv CNOT[0, 1] >> I, CNOT[1, 0]")
    same, different = finished.out.splitlines()[1:3]
    assert same.startswith("equivalent at the type 1 -o 1")
    assert different.startswith("DIFFERENT at the type 2 -o 2")
    assert "needs two expressions" in enter(":equiv H X Z").err
    assert "<input>:1:11" in enter(":equiv H, nothing").err


def test_stats(enter):
    rows = [line.split() for line in enter(":stats CNOT (H H H |00>)").out.splitlines()]
    assert ["gates", "4", "2"] in rows


def test_help_on_a_name(enter):
    assert "def qft(n) =\n  for j" in enter(":help qft").out
    assert "# With probability p" in enter(":help depolarizing").out
    assert enter("def qft = H", ":help qft").out.endswith("def qft = H\n")
    assert enter(":help Rx").out.startswith("Rx(theta): ")
    assert enter(":help :reset").out == ":reset: forget them\n"
    assert "did you mean `qft`" in enter(":help qtf").err


def test_a_warning_is_shown_once_where_it_was_entered(enter):
    finished = enter("def a = |0>", "def s = 0.866 |0> + 0.5 |1>", "s", "X s", "def b = X s")
    assert finished.err.count("warning[rounded]") == 1
    assert "<input>:1:9" in finished.err
