"""`python -m benchmarks` prints the tables of docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import (
    checking,
    compiling,
    evaluating,
    gate_counts,
    growth,
    proving,
    reading,
    routing,
    simulating,
    sweeping,
)

SECTIONS = {
    "compile": compiling.report,
    "eval": evaluating.report,
    "gates": gate_counts.report,
    "groups": growth.report_groups,
    "growth": growth.report,
    "proofs": proving.report,
    "qcec": proving.report_against_qcec,
    "routing": routing.report,
    "shots": simulating.report,
    "selene": simulating.report_selene,
    "other": checking.report,
    "reading": reading.report,
    "sweep": sweeping.report,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--only", action="append", choices=SECTIONS, help="print this table alone")
parser.add_argument("--rounds", type=int, default=5, help="how many times to take each figure")
options = parser.parse_args()
if options.rounds < 1:
    parser.error("--rounds is at least 1")
with tempfile.TemporaryDirectory() as folder:
    for name in options.only or SECTIONS:
        SECTIONS[name](Path(folder), options.rounds)
