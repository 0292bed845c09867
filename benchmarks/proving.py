"""Verdicts at width: whole commands against importing Qiskit, and the check alone against QCEC."""

import pickle
import statistics
import subprocess
import sys

import lambdarho
from benchmarks import tables
from benchmarks.checkers import TIMEOUT
from benchmarks.families import FAMILIES
from benchmarks.processes import LRHO, in_turns
from lambdarho.openqasm import read
from lambdarho.verification.circuits import Wiring, foreign


def report(folder, rounds):
    tables.heading("Proving", "circuit", "`verify --against`", "ratio")
    commands = {"import Qiskit": [sys.executable, "-c", "import qiskit"]}
    for k, (title, (family, size, _)) in enumerate(FAMILIES.items()):
        pair = family(size)
        (path := folder / f"{k}.qasm").write_text(pair.circuit, encoding="utf-8")
        commands[title] = [*LRHO, "verify", "-e", pair.program, "--against", path]
    costs = in_turns(commands, rounds)
    for title, cost in costs.items():
        tables.row(title, tables.cost(cost), f"{cost.seconds / costs['import Qiskit'].seconds:.1f}")


def report_against_qcec(folder, rounds):
    tables.heading("Proving, beside MQT QCEC", "pair", "lambdarho", "QCEC", "ratio")
    for title, left, right, tolerance in pairs():
        files = [folder / "left", folder / "right"]
        for path, circuit in zip(files, (left, right), strict=True):
            path.write_bytes(pickle.dumps(circuit))
        ours, theirs = (_checked(tool, files, tolerance, rounds) for tool in ("lambdarho", "QCEC"))
        both = ours[1] == theirs[1] != "undecided"
        cells = [f"{verdict}, {seconds:.2f} s" for seconds, verdict in (ours, theirs)]
        tables.row(title, *cells, f"{ours[0] / theirs[0]:.2g}" if both else "")


def pairs():
    from benchmarks.transpiled import TRANSPILED, texts

    for title, (family, size, _) in FAMILIES.items():
        pair = family(size)
        calculus = lambdarho.parse(pair.program)._calculus
        with calculus.working():
            meaning = calculus.meaning()
            left = meaning.recording().circuit
        for name, text in (
            (title, pair.circuit),
            ("… with a stray 1e-5", pair.with_stray_rotation()),
        ):
            right = foreign(lambdarho.Source.of(text, "<qasm>"), meaning.signature, Wiring())
            yield name, left, right.circuit, 1e-9
    for title, (build, size, level, tolerance) in TRANSPILED.items():
        sources = [lambdarho.Source.of(text, "<qasm>") for text in texts(build(size), level)]
        yield title, *(read(source).circuit for source in sources), tolerance


def _checked(tool, files, tolerance, rounds):
    """The median time and the verdict. A tool that does not decide is not asked again."""
    command = [sys.executable, "-m", "benchmarks.checkers", tool, *map(str, files), str(tolerance)]
    times = []
    for _ in range(rounds):
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT + 10)
        except subprocess.TimeoutExpired:
            return TIMEOUT, "undecided"
        if done.returncode:
            sys.exit(f"{tool} failed:\n{done.stderr}")
        seconds, verdict = done.stdout.split()[-2:]
        times.append(float(seconds))
        if verdict == "undecided":
            break
    return statistics.median(times), verdict
