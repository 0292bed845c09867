"""One check in a process of its own: `python -m benchmarks.checkers TOOL LEFT RIGHT TOLERANCE`.

Each file is a pickled circuit of the IR. The seconds and the verdict are printed, with imports and
reading left out of the time.
"""

import pickle
import sys
import time
from dataclasses import replace
from pathlib import Path

from lambdarho.base.limits import Limits, deep_stack
from lambdarho_ir.circuit import Gate, Measure, Reset, rename
from lambdarho_ir.gates import GATES

TIMEOUT = 20


def ours(left, right, tolerance):
    from lambdarho.verification.prover import factoring, prove  # noqa: F401

    start = time.perf_counter()
    with deep_stack(None):
        found = prove(left, right, tolerance, Limits().proof)
    words = {"Equal": "equal", "Different": "different", "Unknown": "undecided"}
    return time.perf_counter() - start, words[type(found).__name__]


def qcec(left, right, _):
    from mqt import qcec

    sides = [_unitary(circuit) for circuit in (left, right)]
    width = max(circuit.wires for circuit in sides)
    partial = any(len(circuit.outputs) < width for circuit in sides)
    one, other = (_for_qcec(circuit, width) for circuit in sides)
    start = time.perf_counter()
    found = qcec.verify(one, other, check_partial_equivalence=partial, timeout=TIMEOUT).equivalence
    words = {
        "equivalent": "equal",
        "equivalent_up_to_global_phase": "equal",
        "not_equivalent": "different",
    }
    return time.perf_counter() - start, words.get(found.name, "undecided")


def _unitary(circuit):
    """QCEC misjudges dynamic circuits as they stand, so their measurements are deferred for it.

    The inputs come first, and the outcome's qubits count among the outputs.
    """
    from lambdarho_ir.passes import finish

    if not all(isinstance(op, Gate) for op in circuit.body):
        fresh = [Reset(wire) for wire in range(circuit.wires) if wire not in circuit.inputs]
        circuit = finish(replace(circuit, body=(*fresh, *circuit.body)), "static", optimize=False)
    holders = {op.bit: op.wire for op in circuit.body if isinstance(op, Measure)}
    order = dict.fromkeys([*circuit.inputs, *range(circuit.wires)])
    number = {wire: k for k, wire in enumerate(order)}
    outputs = [*circuit.outputs, *(holders[bit] for bit in circuit.outcome)]
    body = rename([op for op in circuit.body if isinstance(op, Gate)], number, {})
    return replace(circuit, body=body, outputs=tuple(number[wire] for wire in outputs))


def _for_qcec(circuit, width):
    from mqt.core.ir import QuantumComputation

    built = QuantumComputation(width)
    for op in circuit.body:
        kind = GATES[op.name]
        controls = [set(op.wires[: kind.controls])] * bool(kind.base)
        add = getattr(built, f"mc{kind.base}" if kind.base else op.name)
        add(*op.angles, *controls, *op.wires[kind.controls :])
    for wire in range(len(circuit.inputs), width):
        built.set_circuit_qubit_ancillary(wire)
    for wire in range(len(circuit.outputs), width):
        built.set_circuit_qubit_garbage(wire)
    built.output_permutation.clear()
    for k, wire in enumerate(circuit.outputs):
        built.output_permutation[wire] = k
    return built


if __name__ == "__main__":
    tool, *files, tolerance = sys.argv[1:]
    circuits = [pickle.loads(Path(file).read_bytes()) for file in files]
    print(*{"lambdarho": ours, "QCEC": qcec}[tool](*circuits, float(tolerance)))
