"""The exact state, in process, against Cirq and Aer."""

import sys

import numpy as np

from benchmarks import tables
from benchmarks.agreement import require_agreement
from benchmarks.processes import in_turns, measure_inside

_NOISY = 9, 11, 13
WORK = (
    ("1,000 teleportations", "hops", 1000, "Cirq"),
    ("200 gates, 10 qubits, full rank", "mixed", 10, "Aer"),
    ("200 gates, 12 qubits, full rank", "mixed", 12, "Aer"),
    ("200 gates, 22 qubits, pure", "pure", 22, "Aer"),
    *((f"GHZ, then depolarizing, {n} qubits", "ghz", n, "Aer") for n in _NOISY),
    *((f"200 gates, each depolarized, {n} qubits", "depolarized", n, "Aer") for n in _NOISY),
    *((f"200 gates, each damped, {n} qubits", "damped", n, "Aer") for n in _NOISY),
)

_SLACK = {"damped": 1000}
"""Times the usual distance. When Aer fuses this noise, its answer is off by more than that."""


def report(folder, rounds):
    tables.heading("Evaluating", "work", "lambdarho", "peer", "ratio", "distance")
    for work in WORK:
        tables.row(*compare(*work, folder, rounds))


def compare(title, kind, size, peer, folder, rounds):
    paths = {side: folder / f"{side}.npy" for side in ("lambdarho", peer.lower())}
    commands = {
        side: [sys.executable, "-m", "benchmarks.evaluators", f"{side}_{kind}", size, path]
        for side, path in paths.items()
    }
    if size == 13 and kind != "ghz":  # Aer takes minutes, so one round has to do.
        ours, theirs = map(measure_inside, commands.values())
    else:
        ours, theirs = in_turns(commands, rounds, measure_inside).values()
    slack = _SLACK.get(kind, 1)
    distance = slack * require_agreement(title, *(np.load(path) / slack for path in paths.values()))
    ratio = f"{ours.seconds / theirs.seconds:.2f}"
    return title, tables.cost(ours), f"{peer}: {tables.cost(theirs)}", ratio, f"{distance:.0e}"
