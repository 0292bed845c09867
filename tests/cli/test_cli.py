import io
import json
import subprocess
import sys

import pytest
from qiskit import qasm3
from qiskit.providers.fake_provider import GenericBackendV2

import lambdarho
from tests.support import SAMPLES

TELEPORT = SAMPLES / "teleport.lrho"
COIN_LOOP = "def toss = reset[0] >> H >> π^1\ndef main = |0> |> repeat toss until 1"


def test_every_bit_string_has_qubit_0_first(lrho):
    text = "measure[2, 1] |110>"
    assert lrho("eval", "-e", text, "--json").json["probabilities"] == {"110": 1}
    run = lrho("run", "-e", text, "--shots", 5, "--json").json
    assert (run["counts"], run["outcomes"]) == ({"110": 5}, {"01": 5})


def test_run_draws_bars_and_a_seed_fixes_them(lrho):
    first, second = (lrho("run", TELEPORT, "--seed", 7, "--shots", 4000).out for _ in range(2))
    assert first == second
    (_, zeros, long), (_, ones, short) = (line.split() for line in first.splitlines())
    assert int(zeros) + int(ones) == 4000
    assert int(zeros) == pytest.approx(3000, abs=120)
    assert len(long) / len(short) == pytest.approx(3, abs=0.5)


@pytest.mark.filterwarnings("ignore:.*QubitProperties")
def test_run_takes_any_qiskit_backend():
    backend = GenericBackendV2(4, control_flow=True, noise_info=False, seed=1)
    text = "letcase y = π^1 |100> in {y, CNOT[0, 1] y}"
    assert lambdarho.parse(text).run(shots=10, backend=backend).counts == {"110": 10}


@pytest.mark.parametrize("idle", ["", " & |0>^30"], ids=["statevector", "matrix product"])
@pytest.mark.parametrize("gate", ["CSWAP", "CH", "CY", "ctrl(Rx(2))", "ctrl(Ry(2))", "ctrl(Rz(2))"])
def test_run_has_every_gate_under_each_method(gate, idle):
    around = "(U(1, 2, 3) & U(2, 1, 0) & Rx(1))"
    program = lambdarho.parse(f"{around} {gate} {around} (|000>{idle})")
    counts = program.run(4000, seed=1).counts
    for bits, probability in program.evaluate().probabilities.items():
        assert counts.get(bits, 0) / 4000 == pytest.approx(probability, abs=0.03)


def test_compile_reports_its_interface(lrho):
    compiled = lrho("compile", "-e", "\\a:1 b:2. measure[2] (b & a)", "--json").json
    assert (compiled["inputs"], compiled["outputs"]) == ([0, 1, 2], [1, 2, 0])
    assert compiled["outcome"] == [0]
    assert "// outputs: [1, 2, 0]\n" in compiled["text"]
    assert compiled["stats"]["measurements"] == 1


def test_measure_adds_the_read_out(lrho):
    plain, measured = (lrho("compile", "-e", "|+1>", *flag).out for flag in ([], ["--measure"]))
    assert "measure" not in plain
    assert qasm3.loads(measured).count_ops()["measure"] == 2


def test_draw_shows_the_circuit(lrho):
    drawn = lrho("draw", TELEPORT).out
    assert all(piece in drawn for piece in ("q_2", "Ry(π/3)", "If", "outputs: [2]"))


def test_standard_input_and_entry(lrho, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TELEPORT.read_bytes())))
    assert lrho("check", "-", "--entry", "teleport").out == "1 -o 3\n"


def test_a_library_lists_its_definitions(lrho):
    out = lrho("check", "-e", "def n = 3 def G = H & H def up = |0><1| def f = \\x. G x").out
    assert out == "n : number\nG : 2 -o 2\nup : matrix\nf : 2 -o 2\n"


def test_verify_goes_on_after_a_bad_file(lrho):
    finished = lrho("verify", "missing.lrho", TELEPORT, "--json")
    assert finished.status == 1
    assert [json.loads(line)["ok"] for line in finished.out.splitlines()] == [False, True]


@pytest.mark.parametrize(
    "arguments",
    [[], ["check"], ["check", TELEPORT, "-e", "|0>"], ["run", TELEPORT, "--shots", 0], ["nope"]],
)
def test_wrong_usage_exits_2(lrho, arguments):
    finished = lrho(*arguments)
    assert (finished.status, finished.out) == (2, "")


def test_a_fault_of_ours_exits_3_without_a_traceback(lrho, monkeypatch):
    monkeypatch.setattr("lambdarho.calculi.compiling.finish", lambda *_, **__: 1 / 0)
    finished = lrho("compile", TELEPORT)
    assert finished.status == 3
    assert "report" in finished.err
    assert "Traceback" not in finished.err
    assert "Traceback" in lrho("compile", TELEPORT, "--debug").err


def test_an_output_file_is_whole_or_untouched(lrho, tmp_path):
    out = tmp_path / "out.qasm"
    assert lrho("compile", TELEPORT, "-o", out).out == ""
    written = out.read_text()
    assert written == lrho("compile", TELEPORT).out
    assert lrho("compile", "-e", "CNOT |0>", "-o", out).status == 1
    assert lrho("compile", TELEPORT, "-o", tmp_path / "no" / "folder").status == 1
    assert lrho("compile", TELEPORT, "-o", tmp_path).status == 1
    assert (out.read_text(), list(tmp_path.iterdir())) == (written, [out])


def test_the_source_is_never_overwritten(lrho, tmp_path):
    source = tmp_path / "a.lrho"
    source.write_text("|1>")
    assert lrho("compile", source, "-o", tmp_path / "." / "a.lrho").status == 1
    assert source.read_text() == "|1>"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_people_save_them(lrho, tmp_path, encoding, newline):
    text = "# café\ndef é =\xa0letcase° y = pi^1 |1>\tin {y, y}\ndef main = é".replace(
        "\n", newline
    )
    (tmp_path / "a.lrho").write_bytes(text.encode(encoding))
    assert lrho("eval", tmp_path / "a.lrho", "--json").json["probabilities"] == {"1": 1}


def test_a_closed_pipe_ends_quietly():
    text = "|0>^20000 |> H"
    command = [sys.executable, "-m", "lambdarho", "compile", "--measure", "-e", text]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


@pytest.mark.parametrize("command", ["compile", "run", "verify", "draw"])
@pytest.mark.parametrize("profile", ["flat", "static"])
def test_repeat_is_refused_at_its_line_unless_unrolled(lrho, command, profile):
    arguments = (command, "-e", COIN_LOOP, "--profile", profile, "--json")
    (error,) = lrho(*arguments).json["errors"]
    assert (error["code"], error["line"]) == ("loop", 2)
    assert lrho(*arguments, "--unroll", 2).status == 0


def test_running_out_is_flagged_and_reported(lrho):
    arguments = ("-e", COIN_LOOP, "--unroll", 2)
    compiled = lrho("compile", *arguments, "--json").json
    assert len(compiled["exhausted"]) == 1
    assert f"// exhausted: {compiled['exhausted']}" in compiled["text"]
    run = lrho("run", *arguments, "--seed", 1, "--json").json
    assert run["exhausted"] == pytest.approx(0.25, abs=0.05)
    assert run["counts"] == {"1": 1024 * (1 - run["exhausted"])}
    assert "ran out of rounds" in lrho("run", *arguments).out


def test_too_many_rounds_are_refused(lrho):
    (error,) = lrho("compile", "-e", COIN_LOOP, "--unroll", 10**9, "--json").json["errors"]
    assert (error["code"], error["line"]) == ("too-large", 2)


def test_a_run_in_which_every_shot_runs_out(lrho):
    finished = lrho("run", "-e", "|0> |> repeat π^1 until 1", "--unroll", 2, "--shots", 9)
    assert (finished.status, finished.out) == (0, "ran out of rounds: 9 of 9 shots (1)\n")


def test_no_reuse_gives_each_wire_a_qubit(lrho):
    arguments = ("compile", SAMPLES / "iterative_phase_estimation.lrho", "--json")
    reused, apart = (lrho(*arguments, *flag).json["stats"] for flag in ([], ["--no-reuse"]))
    assert reused["qubits"] < apart["qubits"]
    assert apart["resets"] == 0


def test_stats_are_those_of_o0_and_of_the_result(lrho):
    arguments = ("compile", TELEPORT, "--profile", "flat", "--json")
    finished = lrho(*arguments, "--stats")
    before, after = lrho(*arguments, "-O0").json["stats"], finished.json["stats"]
    rows = [line.rsplit(None, 2) for line in finished.err.splitlines()[1:]]
    keys = ["qubits", "gates", "two_qubit_gates", "depth", "measurements", "conditions", "t_count"]
    assert [row[1:] for row in rows] == [[str(before[key]), str(after[key])] for key in keys]


def test_progress_shows_on_a_terminal_only(lrho, monkeypatch):
    assert lrho("run", TELEPORT, "--shots", 2048).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "1,024 of 2,048 shots" in lrho("run", TELEPORT, "--shots", 2048).err
    assert "1 of 2 files" in lrho("verify", TELEPORT, TELEPORT).err


def test_an_error_in_a_file_of_another_code_page_names_the_cause(lrho, tmp_path):
    (tmp_path / "a.lrho").write_bytes("π^1 |0>".encode("cp1253"))
    assert "not UTF-8" in lrho("check", tmp_path / "a.lrho").err


def test_a_source_on_standard_input_is_not_overwritten(tmp_path):
    (path := tmp_path / "coin.lrho").write_text("H |0>")
    with path.open() as source:
        command = [sys.executable, "-m", "lambdarho", "compile", "-", "-o", path]
        assert subprocess.run(command, stdin=source, capture_output=True).returncode == 1
    assert path.read_text() == "H |0>"
