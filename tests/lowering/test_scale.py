"""Long, deep and wide programs. Nothing here is timed: a blow-up would never finish."""

import subprocess
import sys

import pytest

import lambdarho
from lambdarho.lowering import renaming
from tests.support import SAMPLES, assert_close, density, projector, refusal

GHZ = "H |0>^200 " + " ".join(f"|> CNOT[{k}, {k + 1}]" for k in range(199))


@pytest.mark.parametrize("text", [GHZ, "(|0>^200 + |1>^200)/sqrt(2)"], ids=["gates", "literal"])
def test_a_ghz_state_on_200_qubits_compiles_and_runs(text):
    program = lambdarho.parse(text)
    stats = program.compile().stats
    assert (stats.qubits, stats.two_qubit_gates) == (200, 199)
    assert program.run(30, seed=1).counts.keys() == {"0" * 200, "1" * 200}
    assert program.verify().ok


def test_unentangled_qubits_stay_apart():
    result = lambdarho.parse("|0>^500 |> X[499] |> (1/2 I + 1/2 X)").evaluate()
    assert result.density is None
    assert result.probabilities == pytest.approx({f"{b}{'0' * 498}1": 0.5 for b in "01"})


def test_a_wide_measurement_is_never_listed():
    program = lambdarho.parse("letcase y = π^40 |+>^40 in {_ => y}")
    assert len(program.evaluate().parts) == program.compile().stats.measurements == 40


@pytest.mark.parametrize(
    "step",
    [
        "\\x. letcase y = π^1 (H x) in {T y, S y}",
        "letcase c = π^1 |+> in {\\x. H x, \\x. T x}",
        "\\x. letcase c = π^1 |+> in {x & c, c & x} |> CNOT |> discard[0]",
        "\\x. letcase y = (1/2 π^1 x + 1/2 (0^1, |+>)) in {H y, y}",
    ],
)
def test_what_follows_a_branch_is_lowered_once(step):
    def chain(length):
        return lambdarho.parse(f"def step = {step} def main = \\x:1. x" + " |> step" * length)

    assert chain(60).compile().stats.gates <= 61 * chain(2).compile().stats.gates / 2
    assert chain(12).verify().ok


def test_a_default_arm_is_not_copied_to_each_of_its_leaves():
    text = "|0>"
    for _ in range(12):
        text = f"letcase y = π^3 |+++> in {{101 => |1>, _ => H ({text})}}"
    assert lambdarho.parse(text).compile().stats.gates < 200


@pytest.mark.parametrize(
    "text",
    [
        "X (" * 3001 + "|0>" + ")" * 3001,
        "def f = \\x. X x def main = " + "f (" * 3001 + "|0>" + ")" * 3001,
        "let x = |0> in " + "let x = X x in " * 3001 + "x",
        "(" * 20000 + "|1>" + ")" * 20000,
        "|0>" + " |> X" * 20001,
        "def d0 = X |0> "
        + "".join(f"def d{k + 1} = Z d{k} " for k in range(3000))
        + "def main = d3000",
    ],
    ids=["gates", "calls", "lets", "parentheses", "pipe", "definitions"],
)
def test_depth_does_not_depend_on_pythons_recursion_limit(text):
    limit = sys.getrecursionlimit()
    program = lambdarho.parse(text)
    assert_close(program.evaluate().density, projector(0, 1))
    assert program.run(1).counts == {"1": 1}
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize("arm", ["T y", "|+>"])
def test_lowering_looks_at_a_nested_arm_only_a_few_times(arm, monkeypatch):
    seen, wires_of = [], renaming.wires_of
    monkeypatch.setattr(renaming, "wires_of", lambda op: seen.append(op) or wires_of(op))
    text = (
        "\\y:1. " + f"letcase y = π^1 (H y) in {{{arm}, |0> & y |> CH |> discard[1] |> \\y. " * 300
    )
    program = lambdarho.parse(text + "y" + "}" * 300)
    assert program.compile(optimize=False).stats.measurements == 300
    assert 300 < len(seen) < 30 * 300


def test_definitions_that_double_are_refused_before_they_are_unfolded():
    text = "def d0 = \\x. H x " + "".join(f"def d{k + 1} = d{k} >> d{k} " for k in range(60))
    assert lambdarho.parse(text + "def main = d60").type == "1 -o 1"
    assert refusal(text + "def main = d60").code == "too-large"
    assert_close(density(text + "def main = d3 |0>"), projector(1, 0))


@pytest.mark.parametrize("command", ["check", "eval", "compile"])
def test_the_quick_commands_do_not_import_qiskit(command):
    sample = str(SAMPLES / "paper" / "teleportation.lrho")
    script = (
        "import sys; from lambdarho.cli import execute;"
        f"assert execute({[command, sample]!r}) == 0; assert 'qiskit' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_recursion_may_build_a_gate_one_step_at_a_time():
    text = "def g(n) = if n == 0 then I else H T S g(n - 1) def main = g(4600)"
    assert lambdarho.parse(text).compile(optimize=False).stats.gates == 3 * 4600


def test_submodules_are_there_after_a_plain_import():
    script = "import lambdarho; assert lambdarho.running.Run and not hasattr(lambdarho, 'nothing')"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
