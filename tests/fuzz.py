"""The long cross-check: `python -m tests.fuzz --programs 2000`."""

import argparse
import multiprocessing
import sys
from functools import partial

import lambdarho
from tests import generator


def distance(seed, loops=False, **options):
    """How far the emitted circuit is from `eval`, or None if it is too wide for Aer."""
    program = lambdarho.parse(generator.program(seed, loops=loops))
    if program.compile(**options).stats.qubits + len(program.compile().inputs) > 11:
        return None
    return program.verify(**options).distance


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=10_000)
    parser.add_argument("--loops", action="store_true")
    arguments = parser.parse_args()
    checked, wide, worst, wrong = 0, 0, 0.0, []
    seeds = range(arguments.first_seed, arguments.first_seed + 2 * arguments.programs)
    with multiprocessing.get_context("spawn").Pool() as pool:
        distances = pool.imap(partial(distance, loops=arguments.loops), seeds)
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
