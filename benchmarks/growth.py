"""What ten times the size costs, against our own cost at the smaller size."""

import sys

import numpy as np

from benchmarks import programs, tables
from benchmarks.agreement import require_agreement
from benchmarks.processes import in_turns, measure_inside

WORK = (
    ("gates", 10_000, lambda n: programs.lrho_gates("|0>^10", programs.random_gates(n, 10))),
    ("teleportations", 1000, programs.lrho_hops),
    ("definitions", 1000, programs.lrho_definitions),
    ("qubits", 100, programs.lrho_ghz),
)
COMMANDS = {
    "check": ["check"],
    **{name: ["compile", "--profile", name] for name in ("dynamic", "flat", "static")},
}

# Start-up would hide the growth, so the command runs once on a small program before it is timed.
_TIMED = """
import contextlib, io, sys, time
from lambdarho.cli import main
for arguments in (sys.argv[1:-1] + ["-e", "H |0>"], sys.argv[1:]):
    sys.argv[1:], start = arguments, time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        try:
            main()
        except SystemExit as stop:
            assert not stop.code
print(time.perf_counter() - start)
"""


def report(folder, rounds):
    tables.heading("Growth, in time and in memory", "work", *COMMANDS)
    for noun, size, write in WORK:
        paths = {n: folder / f"{noun}{n}.lrho" for n in (size, 10 * size)}
        for n, path in paths.items():
            path.write_text(write(n), encoding="utf-8")
        cells = []
        for words in COMMANDS.values():
            commands = {n: [sys.executable, "-c", _TIMED, *words, p] for n, p in paths.items()}
            cells.append(_ratios(*in_turns(commands, rounds, measure_inside).values()))
        tables.row(f"{size:,} → {10 * size:,} {noun}", *cells)


def report_groups(folder, rounds):
    tables.heading("Unentangled groups", "qubits", "eval", "for each pair")
    paths = {n: folder / f"groups{n}.npy" for n in (50, 500, 5000)}
    commands = {
        n: [sys.executable, "-m", "benchmarks.evaluators", "lambdarho_groups", n, path]
        for n, path in paths.items()
    }
    pair = np.zeros((4, 4))
    pair[::3, ::3] = [[0.5, 0.5 - programs.NOISE], [0.5 - programs.NOISE, 0.5]]
    for n, cost in in_turns(commands, rounds, measure_inside).items():
        require_agreement(f"{n} qubits", np.load(paths[n]), np.array([pair] * (n // 2)))
        tables.row(f"{n:,}", tables.cost(cost), f"{2e3 * cost.seconds / n:.2f} ms")


def _ratios(small, large):
    return f"{large.seconds / small.seconds:.1f}×, {large.megabytes / small.megabytes:.1f}×"
