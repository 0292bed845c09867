"""The long cross-check: `python -m tests.fuzz --programs 2000`."""

import argparse
import math
import multiprocessing
import os
import sys
from functools import partial

import lambdarho
from tests import dynamic_generator, generator


def distance(seed, arguments):
    """How far the emitted circuit is from `eval`, or None if it is passed over as too wide."""
    make = generator.program if arguments.plain else dynamic_generator.program
    program = lambdarho.parse(make(seed, depth=arguments.depth, loops=arguments.loops))
    options = {"profile": arguments.profile, "to": arguments.to, "conditions": arguments.conditions}
    try:
        compiled = program.compile(**options)
        if compiled.stats.qubits + len(compiled.inputs) > arguments.qubits:
            return None
        return program.verify(method="aer", **options).distance
    except Exception as error:  # One crash should not hide what the other seeds would show.
        print(f"seed {seed}: {error!r}"[:300], flush=True)
        return math.inf


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=10_000)
    parser.add_argument("--depth", type=int, default=4)
    parser.add_argument("--qubits", type=int, default=11, help="inputs count twice")
    parser.add_argument("--loops", action="store_true")
    parser.add_argument("--plain", action="store_true", help="no patterns or measured values")
    parser.add_argument("--profile")
    parser.add_argument("--conditions", choices=["bits", "expressions"], default="bits")
    parser.add_argument("--workers", type=int, help="one for each core by default")
    parser.add_argument("--to", default="qasm3")
    arguments = parser.parse_args()
    # The matrices are small, and the workers already use every core.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    checked, wide, worst, wrong = 0, 0, 0.0, []
    seeds = range(arguments.first_seed, arguments.first_seed + 4 * arguments.programs)
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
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
