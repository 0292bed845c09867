"""Large states, on which eval multiplies gates together in blocks, against Qiskit."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import MCXGate
from qiskit.quantum_info import DensityMatrix, Statevector

import lambdarho
from lambdarho.base.literals import Operation
from lambdarho.density import fusion, groups
from tests.support import assert_close

GATES = {"H": "h", "T": "t", "SX": "sx", "CNOT": "cx", "CY": "cy", "SWAP": "swap", "CCX": "ccx"}
WIDTHS = {"CNOT": 2, "CY": 2, "SWAP": 2, "CCX": 3}


def random_steps(seed, qubits, count):
    """The same gates as steps of a pipe, and as a circuit in Qiskit's order."""
    draw, steps, circuit = random.Random(seed), [], QuantumCircuit(qubits)
    for _ in range(count):
        name = draw.choice([*GATES, "Ry"] + ["mcx"] * (draw.random() < 0.3))
        places = draw.sample(range(qubits), 7 if name == "mcx" else WIDTHS.get(name, 1))
        theirs = [~k for k in places]
        if name == "Ry":
            circuit.ry(angle := draw.uniform(0, 3), *theirs)
            name = f"Ry({angle})"
        elif name == "mcx":
            circuit.append(MCXGate(6), theirs)
            name = "mcx(6)"
        else:
            getattr(circuit, GATES[name])(*theirs)
        steps.append(f"{name}{places}")
    return steps, circuit


@pytest.mark.parametrize("seed", range(4))
def test_a_wide_pure_state(seed):
    steps, circuit = random_steps(seed, 14, 120)
    # Half of the gates stand in a definition, which eval opens to make one run of them.
    text = f'import "std" def f = {" >> ".join(steps[60:])} def main = |0>^14 |> '
    (part,) = lambdarho.parse(text + " |> ".join([*steps[:60], "f"])).evaluate().parts
    assert_close(part.root.ravel(), Statevector(circuit).data)


@pytest.mark.parametrize("seed", range(3))
def test_a_state_of_full_rank(seed):
    steps, circuit = random_steps(seed, 7, 60)
    one = "[[0.75, 0.25i], [-0.25i, 0.25]]"
    text = f'import "std" def main = {" & ".join([one] * 7)} |> {" |> ".join(steps)}'
    start = np.ones((1, 1))
    for _ in range(7):
        start = np.kron(start, [[0.75, 0.25j], [-0.25j, 0.25]])
    expected = DensityMatrix(start).evolve(circuit).data
    assert_close(lambdarho.parse(text).evaluate().density, expected)


def test_blocks_are_few_and_keep_the_order_on_each_qubit():
    draw = random.Random(1)
    places = [tuple(draw.sample(range(12), draw.choice([1, 1, 2]))) for _ in range(200)]
    operations = [Operation("h" if len(p) == 1 else "cz", p) for p in places]
    blocks = list(fusion.blocks_of(operations, 6))
    assert len(blocks) <= 20
    assert all(len(block.qubits) <= 6 for block in blocks)
    after = [op for block in blocks for op in block.operations]
    for qubit in range(12):
        assert [op for op in after if qubit in op.targets] == [
            op for op in operations if qubit in op.targets
        ]


def test_blocks_do_not_tie_groups_that_the_gates_leave_apart():
    chain = "for k in 0..13 { H[k + n] >> CNOT[k + n, k + n + 1] }"
    text = f"def chain(n) = {chain} def main = |0>^42 |> chain(0) |> chain(14) |> chain(28)"
    assert [len(part.qubits) for part in lambdarho.parse(text).evaluate().parts] == [14] * 3


def test_a_large_density_matrix_is_multiplied_out_in_stripes():
    draw = np.random.default_rng(1)
    columns = draw.normal(size=(1024, 3)) + 1j * draw.normal(size=(1024, 3))
    assert_close(groups.outer(columns), columns @ columns.conj().T)


def test_noisy_pairs_print_one_by_one(lrho):
    pairs = "for k in 0..250 { H[2*k] >> CNOT[2*k, 2*k + 1] >> phase_flip(1/4)[2*k] }"
    lines = lrho("eval", "-e", f'import "std" def main = |0>^500 |> {pairs}').out.splitlines()
    pair = "1/2 |00><00| + 1/4 |00><11| + 1/4 |11><00| + 1/2 |11><11|"
    shown = [line for line in lines if line.startswith("qubits")]
    assert shown == [f"qubits {2 * k}, {2 * k + 1}: {pair}" for k in range(250)]
