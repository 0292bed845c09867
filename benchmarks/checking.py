"""Whole `lrho` commands that have no peer, against a process that only imports Qiskit."""

import sys

from benchmarks import tables
from benchmarks.processes import LRHO, in_turns

WORK = {
    "compile a GHZ state on 200 qubits": ("compile", "ghz(200)"),
    "compile the Fourier transform on 100 qubits": ("compile", "qft(100)"),
    "verify 100 teleportations in a row": ("verify", "for k in 0..100 { teleport }"),
}


def report(_, rounds):
    tables.heading("Other commands", "work", "cost", "ratio")
    commands = {"import Qiskit": [sys.executable, "-c", "import qiskit"]}
    for title, (command, text) in WORK.items():
        commands[title] = [*LRHO, command, "-e", f'import "std" def main = {text}']
    costs = in_turns(commands, rounds)
    for title, cost in costs.items():
        tables.row(title, tables.cost(cost), f"{cost.seconds / costs['import Qiskit'].seconds:.1f}")
