"""Whole processes, from source text to an emitted circuit, against Q# and Qiskit."""

import sys

from benchmarks import programs, tables
from benchmarks.agreement import require_agreement, state_of_qasm, state_of_qir
from benchmarks.processes import LRHO, in_turns
from lambdarho.openqasm import declared

QUBITS = 10
_QSHARP = """
import sys
from qdk import qsharp
qsharp.init(target_profile=qsharp.TargetProfile.Adaptive_RI)
qsharp.eval(open(sys.argv[1]).read())
print(qsharp.compile("Main()"))
"""


def hops(count):
    texts = programs.lrho_hops(count), programs.qsharp_hops(count), programs.qiskit_hops(count)
    return f"{count:,} teleportation{'s' * (count > 1)}", texts, [2 * (count % 2)]


def gates(count):
    drawn = programs.random_gates(count, QUBITS)
    texts = (
        programs.lrho_gates(f"|0>^{QUBITS}", drawn),
        programs.qsharp_gates(QUBITS, drawn),
        programs.qiskit_gates(QUBITS, drawn),
    )
    return f"{count:,} gates", texts, list(range(QUBITS))


def report(folder, rounds):
    tables.heading("Compiling", "work", "lambdarho", "Q#", "Qiskit", "ratio", "distance")
    for work in (hops(1), hops(100), hops(1000), gates(1000), gates(10_000)):
        tables.row(*compare(*work, folder, rounds))


def compare(title, texts, outputs, folder, rounds):
    """`outputs` are the qubits on which the peers leave the result."""
    paths = [folder / f"program.{suffix}" for suffix in ("lrho", "qs", "py")]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    commands = {
        "lambdarho": [*LRHO, "compile", paths[0]],
        "Q#": [sys.executable, "-c", _QSHARP, paths[1]],
        "Qiskit": [sys.executable, paths[2]],
    }
    ours, qsharp, qiskit = costs = in_turns(commands, rounds).values()
    distance = require_agreement(
        title,
        state_of_qasm(ours.output, declared(ours.output)["outputs"]),
        state_of_qir(qsharp.output, outputs),
        state_of_qasm(qiskit.output, outputs),
    )
    ratio = ours.seconds / min(qsharp.seconds, qiskit.seconds)
    return title, *map(tables.cost, costs), f"{ratio:.2f}", f"{distance:.0e}"
