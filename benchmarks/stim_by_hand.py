"""The surface-code sample as a Stim user would write it, with the three tables that `run` gives."""

import sys
from collections import Counter

import numpy as np
import stim


def surface_code(d, rounds=3):
    faces = [
        (i, j)
        for i in range(d + 1)
        for j in range(d + 1)
        if (0 < j < d if (i + j) % 2 == 0 else 0 < i < d)
    ]
    probes = {face: d * d + k for k, face in enumerate(faces)}
    turned = [probe for (i, j), probe in probes.items() if (i + j) % 2 == 0]
    circuit = stim.Circuit()
    for k in range(rounds):
        if k == 1:
            circuit.append("X", [0])
        circuit.append("H", turned)
        for slow, fast in [(0, 0), (0, 1), (1, 0), (1, 1)]:
            for (i, j), probe in probes.items():
                is_x = (i + j) % 2 == 0
                row, column = (i - 1 + slow, j - 1 + fast) if is_x else (i - 1 + fast, j - 1 + slow)
                if 0 <= row < d and 0 <= column < d:
                    circuit.append("CX", [probe, d * row + column][:: 1 if is_x else -1])
        circuit.append("H", turned)
        circuit.append("MR", probes.values())
    circuit.append("M", range(d * d))
    return circuit


def counted(digits):
    lines = np.column_stack([digits, np.full(len(digits), ord("\n"), np.uint8)])
    return Counter(lines.tobytes().decode().splitlines())


def tables(rows, d):
    digits = rows.view(np.uint8) + np.uint8(ord("0"))
    record, data = digits[:, : -d * d], digits[:, -d * d :]
    joint = np.column_stack([record, np.full(len(rows), ord(" "), np.uint8), data])
    return counted(data), counted(record), counted(joint)


if __name__ == "__main__":
    work, d, shots = sys.argv[1], *map(int, sys.argv[2:])
    rows = surface_code(d).compile_sampler(seed=1).sample(shots)
    if work == "count":
        tables(rows, d)
