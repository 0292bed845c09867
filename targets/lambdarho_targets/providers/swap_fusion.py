"""Level 3's chief saving after routing, made without its rounding."""

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

_Step = tuple[Any, Sequence[int]]


class FuseSwaps(TransformationPass):  # type: ignore[misc]
    """A swap beside another gate on its two qubits takes one more CX, and not three."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        for run in dag.collect_2q_runs():
            wide = [node for node in run if len(node.qargs) == 2]
            if len(wide) > 1 and any(node.name == "swap" for node in wide):
                side = {qubit: k for k, qubit in enumerate(wide[0].qargs)}
                steps = [(node.op, [side[qubit] for qubit in node.qargs]) for node in run]
                dag.replace_block_with_op(run, _fused(steps).to_gate(), side, cycle_check=False)
        return dag


def _fused(steps: Sequence[_Step]) -> QuantumCircuit:
    """Swaps move to the end, and then the one that may be left moves back to the last CX."""
    plain: list[_Step] = []
    crossed = 0
    for gate, sides in _unfolded(steps):
        if gate.name == "swap":
            crossed ^= 1
        else:
            plain.append((gate, [side ^ crossed for side in sides]))
    last = max((k for k, (gate, _) in enumerate(plain) if gate.name == "cx"), default=-1)
    fused = QuantumCircuit(2)
    if crossed and last < 0:
        fused.swap(0, 1)
    for k, (gate, sides) in enumerate(plain):
        if crossed and k == last:
            fused.append(gate, sides[::-1])
        fused.append(gate, [side ^ (crossed and k > last) for side in sides])
    return fused


def _unfolded(steps: Sequence[_Step]) -> Iterator[_Step]:
    for gate, sides in steps:
        if len(sides) == 1 or gate.name in ("cx", "swap"):
            yield gate, sides
        else:
            side = dict(zip(gate.definition.qubits, sides, strict=True))
            inner = gate.definition.data
            yield from _unfolded([(s.operation, [side[q] for q in s.qubits]) for s in inner])
