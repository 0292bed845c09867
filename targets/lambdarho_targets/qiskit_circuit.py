"""Qiskit's `QuantumCircuit`."""

from typing import assert_never

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from lambdarho_ir.circuit import Block, Branch, Circuit, Gate, Loop, Measure, Reset


def to_qiskit(circuit: Circuit) -> QuantumCircuit:
    """The circuit, with wire k as `q[k]` and bit k as `c[k]`."""
    built = QuantumCircuit(QuantumRegister(circuit.wires, "q"))
    if circuit.bits:
        built.add_register(ClassicalRegister(circuit.bits, "c"))
    _append(built, circuit.body)
    return built


def draw(circuit: Circuit, columns: int) -> str:
    """The circuit as a text diagram, folded at this width."""
    return str(to_qiskit(circuit).draw("text", fold=columns, cregbundle=False).single_string())


def _append(built: QuantumCircuit, block: Block) -> None:
    for op in block:
        match op:
            case Gate(name, wires, angles):
                getattr(built, name)(*angles, *wires)
            case Measure(wire, bit):
                built.measure(wire, bit)
            case Reset(wire):
                built.reset(wire)
            case Branch(bit, zero, one):
                with built.if_test((built.clbits[bit], bool(one))) as otherwise:
                    _append(built, one or zero)
                if one and zero:
                    with otherwise:
                        _append(built, zero)
            case Loop(bit, value, body):
                with built.while_loop((built.clbits[bit], value)):
                    _append(built, body)
            case _:
                assert_never(op)
