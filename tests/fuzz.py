"""The long cross-check: `python -m tests.fuzz --programs 2000`."""

import argparse
import multiprocessing
import os
import sys
from functools import partial

import lambdarho
from tests import generator


def distance(seed, arguments):
    """How far the emitted circuit is from `eval`, or None if it is passed over as too wide."""
    program = lambdarho.parse(generator.program(seed, depth=arguments.depth, loops=arguments.loops))
    compiled = program.compile(arguments.profile, to=arguments.to)
    if compiled.stats.qubits + len(compiled.inputs) > arguments.qubits:
        return None
    return program.verify(profile=arguments.profile, to=arguments.to).distance


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=10_000)
    parser.add_argument("--depth", type=int, default=4)
    parser.add_argument("--qubits", type=int, default=11, help="inputs count twice")
    parser.add_argument("--loops", action="store_true")
    parser.add_argument("--profile")
    parser.add_argument("--to", default="qasm3")
    arguments = parser.parse_args()
    # The matrices are small, and the workers already use every core.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    checked, wide, worst, wrong = 0, 0, 0.0, []
    seeds = range(arguments.first_seed, arguments.first_seed + 4 * arguments.programs)
    with multiprocessing.get_context("spawn").Pool() as pool:
        distances = pool.imap(partial(distance, arguments=arguments), seeds)
        for seed, found in zip(seeds, distances, strict=True):
            if found is None:
                wide += 1
                continue
            checked, worst = checked + 1, max(worst, found)
            if not found <= 1e-9:
                wrong.append(seed)
            if checked == arguments.programs:
                break
    print(f"{checked} checked, {wide} passed over as too wide, largest distance {worst:.2g}")
    print(f"seeds that differ: {wrong}")
    return bool(wrong) or checked < arguments.programs


if __name__ == "__main__":
    sys.exit(main())
