"""The size of a transpiled circuit, in the device's own gates."""

from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit.controlflow import condition_resources

from lambdarho_ir.circuit import Bit, Block, Branch, Gate, Measure, Op, Reset, Wire, touched, walk
from lambdarho_ir.conditions import parity
from lambdarho_ir.timing import Timing
from lambdarho_targets.providers.devices import Size


def outline_of(built: QuantumCircuit) -> Block:
    """What acts on which qubits and bits. It has no angles, so it can be counted but not run."""
    wires, bits = map(Wire, range(built.num_qubits)), map(Bit, range(built.num_clbits))
    return _outline(built, [*wires], [*bits])


def size_of(outline: Block) -> Size:
    wide = sum(isinstance(op, Gate) and len(op.wires) > 1 for op in walk(outline))
    return Size(len(touched(outline)), Timing(outline).depth, wide)


def _outline(built: QuantumCircuit, wires: Sequence[Wire], bits: Sequence[Bit]) -> Block:
    wire_of = dict(zip(built.qubits, wires, strict=True))
    bit_of = dict(zip(built.clbits, bits, strict=True))
    ops: list[Op] = []
    for step in built.data:
        on = tuple([wire_of[qubit] for qubit in step.qubits])
        if step.is_control_flow():
            into = [bit_of[bit] for bit in step.clbits]
            one, zero, *_ = *[_outline(block, on, into) for block in step.operation.blocks], ()
            read = condition_resources(step.operation.condition).clbits
            ops.append(Branch(parity(bit_of[bit] for bit in read), zero, one))
        elif step.name == "measure":
            ops.append(Measure(on[0], bit_of[step.clbits[0]]))
        elif step.name == "reset":
            ops.append(Reset(on[0]))
        elif not step.is_directive():
            ops.append(Gate(step.name, on))
    return tuple(ops)
