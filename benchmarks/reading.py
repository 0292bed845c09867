"""Reading OpenQASM, against importing Qiskit, and what ten times the lines cost."""

import random
import sys

from benchmarks import tables
from benchmarks.processes import in_turns, measure_inside

LINES = 10_000
_IMPORT = "import time; t = time.process_time(); import qiskit; print(time.process_time() - t)"
_READ = """
import pathlib, sys, time
from lambdarho.base.files import read_source
from lambdarho.openqasm import read
start = time.process_time()
read(read_source(pathlib.Path(sys.argv[1])))
print(time.process_time() - start)
"""
GATES = ("h q[{0}];", "cx q[{0}], q[{1}];", "rz({2}) q[{0}];")
WORK = {
    "gates": GATES,
    "with measurements and conditions": (
        *GATES,
        "c[{0}] = measure q[{1}];",
        "if (c[{0}] == true) x q[{1}];",
    ),
}


def text(forms, lines):
    rng = random.Random(0)
    body = (rng.choice(forms).format(*rng.sample(range(20), 2), rng.random()) for _ in range(lines))
    return "\n".join(['OPENQASM 3.0; include "stdgates.inc"; qubit[20] q; bit[20] c;', *body])


def report(folder, rounds):
    columns = f"{LINES:,} lines", "to importing Qiskit", "ten times the lines"
    tables.heading("Reading OpenQASM, in CPU time", "work", *columns)
    for title, forms in WORK.items():
        commands = {"Qiskit": [sys.executable, "-c", _IMPORT]}
        for lines in (LINES, 10 * LINES):
            (path := folder / f"read{lines}.qasm").write_text(text(forms, lines), encoding="utf-8")
            commands[lines] = [sys.executable, "-c", _READ, path]
        peer, small, large = in_turns(commands, rounds, measure_inside).values()
        ratios = small.seconds / peer.seconds, large.seconds / small.seconds
        tables.row(title, tables.cost(small), *(f"{ratio:.1f}×" for ratio in ratios))
