"""Following every branch of a circuit, with Aer applying the gates."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, groupby

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit_aer import AerSimulator

from lambdarho_ir.circuit import Circuit
from lambdarho_ir.gates import Array
from lambdarho_targets.exact import errors
from lambdarho_targets.exact.branches import Branch, allow
from lambdarho_targets.exact.liveness import Live, forget, with_forgetting
from lambdarho_targets.exact.postponing import postponed
from lambdarho_targets.exact.series import Series
from lambdarho_targets.exact.steps import (
    Apply,
    Forget,
    If,
    Observe,
    Ones,
    Step,
    While,
    Write,
    steps_of,
    steps_of_ir,
)

Branches = dict[Ones, Branch]

_MAX_BRANCHES = 1 << 14


def channel_on_aer(
    circuit: QuantumCircuit, inputs: Sequence[int], outputs: Sequence[int], outcome: Sequence[int]
) -> dict[int | None, Array]:
    """Each outcome's part of the Choi state, inputs first. The key is None without an outcome.

    Each input starts entangled with a qubit of its own that the circuit cannot reach.
    """
    steps = steps_of(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
    return _channel(steps, circuit.num_qubits, inputs, outputs, outcome, [])


def channel_of_circuit(
    circuit: Circuit, doubts: list[float] | None = None
) -> dict[int | None, Array]:
    """The same for a circuit of the IR, just as it stands. Its bits start as 0.

    Each loop that is summed adds to `doubts` how far off its sum may be.
    """
    steps = steps_of_ir(circuit.body)
    wiring = circuit.inputs, circuit.outputs, circuit.outcome
    return _channel(steps, circuit.wires, *wiring, [] if doubts is None else doubts)


def _channel(
    steps: list[Step],
    width: int,
    inputs: Sequence[int],
    outputs: Sequence[int],
    outcome: Sequence[int],
    doubts: list[float],
) -> dict[int | None, Array]:
    copies = range(width, width + len(inputs))
    allow(len(inputs) + max(len(inputs), len(outputs)), 1)
    pairs = np.eye(1 << len(inputs), dtype=np.complex128).ravel()
    start = Branch((*copies, *inputs), np.outer(pairs, pairs) / (1 << len(inputs)))

    steps = postponed(steps)
    steps, live = with_forgetting(steps, Live(frozenset([*copies, *outputs]), frozenset(outcome)))
    steps = forget(Live(frozenset(inputs), frozenset()), live) + steps
    final = _run(steps, {frozenset(): start}, doubts)

    allow(len(inputs) + len(outputs), len(final))
    channel: dict[int | None, Array] = {}
    for ones, branch in final.items():
        number = sum(1 << k for k, bit in enumerate(reversed(outcome)) if bit in ones)
        channel[number if outcome else None] = branch.on([*copies, *outputs]).matrix
    return channel


def _run(steps: Sequence[Step], branches: Branches, doubts: list[float]) -> Branches:
    for _, run in groupby(steps, key=type):
        same = list(run)
        if not branches:
            break
        if gates := [step for step in same if isinstance(step, Apply)]:
            branches = _on_aer(gates, branches)
            continue
        for step in same:
            branches = _gather(_classical(step, branches, doubts))
    return branches


def _classical(step: Step, branches: Branches, doubts: list[float]) -> list[tuple[Ones, Branch]]:
    match step:
        case Observe(qubit, bit):
            return [
                (ones | {bit} if value else ones - {bit}, part)
                for ones, branch in branches.items()
                for value in (0, 1)
                if (part := branch.projected(qubit, value))
            ]
        case Write(bits, expression):
            return [
                (ones.difference(bits) | _ones(bits, expression.value(ones)), branch)
                for ones, branch in branches.items()
            ]
        case Forget(qubits, bits):
            return [(ones - bits, branch.without(qubits)) for ones, branch in branches.items()]
        case If(condition, then, otherwise):
            yes, no = _partition(branches, condition.value)
            return [*_run(then, yes, doubts).items(), *_run(otherwise, no, doubts).items()]
        case _:
            assert isinstance(step, While)
            inside, past = _partition(branches, step.condition.value)
            return [*past.items(), *(_limit(step, inside, doubts).items() if inside else ())]


def _ones(bits: Sequence[int], number: int) -> Ones:
    return frozenset(bit for k, bit in enumerate(bits) if number >> k & 1)


def _partition(branches: Branches, test: Callable[[Ones], int]) -> tuple[Branches, Branches]:
    yes = {ones: branch for ones, branch in branches.items() if test(ones)}
    return yes, {ones: branch for ones, branch in branches.items() if ones not in yes}


def _gather(parts: Iterable[tuple[Ones, Branch]]) -> Branches:
    branches: Branches = {}
    for ones, branch in parts:
        branches[ones] = branches[ones].plus(branch) if ones in branches else branch
    _limit_branches(len(branches))
    return branches


def _limit_branches(number: int) -> None:
    if number > _MAX_BRANCHES:
        raise errors.too_many_branches(_MAX_BRANCHES)


@cache
def _simulator() -> AerSimulator:
    return AerSimulator(method="density_matrix", enable_truncation=False, fusion_enable=False)


def _on_aer(gates: Sequence[Apply], branches: Branches) -> Branches:
    touched = list(dict.fromkeys(qubit for gate in gates for qubit in gate.qubits))
    allow(max(len({*b.qubits, *touched}) for b in branches.values()), len(branches))
    # One job each: in a batch, Aer takes the widest circuit's width for all of them.
    return {ones: _evolved(gates, branch.including(touched)) for ones, branch in branches.items()}


def _evolved(gates: Sequence[Apply], branch: Branch) -> Branch:
    width = len(branch.qubits)
    index = {qubit: width - 1 - k for k, qubit in enumerate(branch.qubits)}
    circuit = QuantumCircuit(width)
    # Aer's own wrapper would refuse a matrix whose trace is not 1. The instruction does not.
    matrix = np.ascontiguousarray(branch.matrix)
    circuit.append(Instruction("set_density_matrix", width, 0, [matrix]), range(width))
    for gate in gates:
        circuit.append(gate.gate, [index[qubit] for qubit in gate.qubits], copy=False)
    circuit.save_density_matrix()
    result = _simulator().run(circuit, shots=1).result()
    if not result.success:
        raise errors.aer_failed(result.status)
    return Branch(branch.qubits, np.asarray(result.data()["density_matrix"]), branch.raised)


def _limit(loop: While, entering: Branches, doubts: list[float]) -> Branches:
    """All that ever leaves a loop."""
    _limit_branches(len(entering) << len(loop.bits))
    values = [set(c) for k in range(len(loop.bits) + 1) for c in combinations(loop.bits, k)]
    candidates = dict.fromkeys(ones - loop.bits | value for ones in entering for value in values)
    keys = [ones for ones in candidates if loop.condition.value(ones)]
    qubits = tuple(sorted(loop.qubits))
    allow(len(qubits), 64 * len(keys))

    def pack(branches: Branches) -> Array:
        zero = Branch((), np.zeros((1, 1), dtype=np.complex128))
        return np.array([branches.get(ones, zero).on(qubits).matrix for ones in keys])

    def parts(matrices: Array, doubts: list[float]) -> tuple[Branches, Branches]:
        branches = {ones: Branch(qubits, m) for ones, m in zip(keys, matrices, strict=True)}
        return _partition(_run(loop.body, branches, doubts), loop.condition.value)

    def one_round(matrices: Array) -> tuple[Array, float]:
        # The solver tries matrices that are no states, so only the last round's doubts count.
        again, leaving = parts(matrices, [])
        return pack(again), _trace(leaving)

    total = Series(one_round).total(pack(entering))
    leaving = parts(total.visits, doubts)[1]
    doubts.append(total.doubt)
    # Rounding grows with the number of rounds. No more than that much is put back in the trace.
    left = _trace(leaving)
    if left and abs(total.leaves - left) < min(total.rounding, 0.1 * abs(left)):
        factor = total.leaves / left
        return {ones: replace(b, matrix=b.matrix * factor) for ones, b in leaving.items()}
    return leaving


def _trace(branches: Branches) -> float:
    return sum(float(np.trace(branch.matrix).real) for branch in branches.values())
