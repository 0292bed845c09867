"""Two passes, around Qiskit's layout and routing, that let them see the gates inside an `if`.

Left alone, the layout ignores those gates, and routing swaps their qubits together and back again
within the `if`. Here each becomes an operation of its own for a while, so that the swaps it needs
are ordinary ones, which stay done.
"""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Gate, IfElseOp, Instruction
from qiskit.circuit.classical import expr
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass


class _Guarded(Instruction):  # type: ignore[misc]
    """One gate of an arm. It has the bits of its `if`, which keep it in its turn."""

    def __init__(self, gate: Any, bits: int, condition: Any, branch: int, arm: int) -> None:
        super().__init__("guarded", gate.num_qubits, bits, [])
        self.gate, self.test, self.branch, self.arm = gate, condition, branch, arm


class OpenBranches(TransformationPass):  # type: ignore[misc]
    """Takes apart each `if` that holds only gates, some of them on two qubits."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if not any(_can_open(node.op) for node in dag.control_flow_op_nodes()):
            return dag
        opened = dag.copy_empty_like()
        for number, node in enumerate(dag.topological_op_nodes()):
            if not _can_open(op := node.op):
                opened.apply_operation_back(op, node.qargs, node.cargs, check=False)
                continue
            for arm, block in enumerate(op.blocks):
                outer = dict(zip(block.qubits, node.qargs, strict=True))
                for step in block.data:
                    guarded = _Guarded(step.operation, len(node.cargs), op.condition, number, arm)
                    qubits = [outer[qubit] for qubit in step.qubits]
                    opened.apply_operation_back(guarded, qubits, node.cargs, check=False)
        return opened


class CloseBranches(TransformationPass):  # type: ignore[misc]
    """Puts the gates of each `if` together again, as far as no swap has come between them."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if "guarded" not in dag.count_ops(recurse=False):
            return dag
        runs: list[list[Any]] = []
        latest: dict[Any, int] = {}
        open_at: dict[int, int] = {}
        # With guarded gates as late as they can be, only what must come between two of them does.
        for node in dag.topological_op_nodes(key=_turn):
            place = len(runs)
            if isinstance(op := node.op, _Guarded):
                earlier = open_at.get(op.branch, place)
                if all(latest.get(wire, 0) <= earlier for wire in (*node.qargs, *node.cargs)):
                    place = earlier
                open_at[op.branch] = place
            if place == len(runs):
                runs.append([])
            runs[place].append(node)
            latest.update(dict.fromkeys((*node.qargs, *node.cargs), place))
        closed = dag.copy_empty_like()
        for run in runs:
            op, qubits = run[0].op, run[0].qargs
            if isinstance(op, _Guarded):
                op, qubits = _joined(run)
            closed.apply_operation_back(op, qubits, run[0].cargs, check=False)
        return closed


def _can_open(op: Any) -> bool:
    if not isinstance(op, IfElseOp):
        return False
    inner = [step.operation for block in op.blocks for step in block.data]
    return all(isinstance(g, Gate) for g in inner) and any(g.num_qubits > 1 for g in inner)


def _turn(node: Any) -> str:
    op = getattr(node, "op", None)
    return f"1{op.branch:012}" if isinstance(op, _Guarded) else "0"


def _joined(run: list[Any]) -> tuple[IfElseOp, list[Any]]:
    qubits = list(dict.fromkeys(qubit for node in run for qubit in node.qargs))
    then, otherwise = arms = [QuantumCircuit(qubits, list(run[0].cargs)) for _ in range(2)]
    for node in run:
        arms[node.op.arm].append(node.op.gate, node.qargs)
    condition = run[0].op.test
    if not then.data:  # Aer can hang on an empty `if`.
        return IfElseOp(_negated(condition), otherwise), qubits
    return IfElseOp(condition, then, otherwise if otherwise.data else None), qubits


def _negated(condition: Any) -> Any:
    if isinstance(condition, tuple):
        bit, value = condition
        return bit, not value
    return expr.logic_not(condition)
