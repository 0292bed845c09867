"""A control leaves the operations that undo each other, and the unitary stays, phase and all."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import unitary_group

import lambdarho
from lambdarho.base.literals import Operation
from lambdarho.lowering.conjugations import with_fewer_controls
from lambdarho_ir.gates import GATES, with_controls

WIDTH = 5
MATRIX = unitary_group.rvs(2, random_state=1)


def unitary(operations):
    total = np.eye(1 << WIDTH).reshape((2,) * WIDTH + (-1,))
    for op in operations:
        qubits, matrix = op.controls + op.targets, with_controls(op.matrix(), len(op.controls))
        moved = np.moveaxis(total, qubits, range(len(qubits)))
        moved = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
        total = np.moveaxis(moved, range(len(qubits)), qubits)
    return total


def random_operations(rng, depth):
    ops = []
    for _ in range(rng.randint(1, 3)):
        kind = GATES[rng.choice("h h x s sdg sx rz u cx cx swap".split())]
        targets = tuple(rng.sample(range(2, WIDTH), kind.qubits))
        angles = tuple(rng.choice([0.5, -0.5]) for _ in range(kind.angles))
        controls = rng.choice([(0,)] * 12 + [(1, 0), (0, 1), (1,), ()])
        op = Operation(kind.name, targets, angles, controls, rng.random() < 0.3)
        if rng.random() < 0.1:
            op = Operation(MATRIX, targets[:1], (), controls)
        ops.append(op)
        if depth and rng.random() < 0.6:
            ops += [*random_operations(rng, depth - 1), replace(op, adjoint=rng.random() < 0.5)]
    return ops


def test_the_unitary_stays():
    changed = 0
    for seed in range(200):
        before = random_operations(random.Random(seed), 2)
        after = with_fewer_controls(before)
        changed += list(after) != before
        assert np.abs(unitary(after) - unitary(before)).max() < 1e-12, seed
    assert changed > 50


def test_only_the_middle_of_a_conjugation_keeps_its_controls():
    steps = [("cx", (2, 3)), ("h", (3,)), ("t", (4,)), ("cx", (2, 3))]
    around = [Operation(name, targets, (), (0, 1)) for name, targets in steps]
    undoing = [replace(op, adjoint=True) for op in reversed(around)]
    after = with_fewer_controls([*around, Operation("ry", (3,), (1.0,), (0, 1)), *undoing])
    assert [op.base for op in after if op.controls] == ["ry"]


@pytest.mark.parametrize(
    ("main", "wide"),
    [
        ("ctrl(H >> Z >> H)", 1),
        ("ctrl(qft(3) >> T[1] >> iqft(3))", 7),
        ("ctrl(ctrl(CNOT >> Rx(1) >> X[1] >> inv(CNOT >> Rx(1))))", 3),
    ],
)
def test_a_controlled_conjugation_compiles_to_few_gates(main, wide):
    program = lambdarho.parse(f'import "std" def main = {main}')
    assert program.compile().stats.two_qubit_gates <= wide
    assert program.verify().ok
