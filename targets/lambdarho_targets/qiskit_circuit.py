"""Qiskit's `QuantumCircuit`."""

from collections.abc import Callable
from typing import Any, assert_never

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Instruction
from qiskit.circuit.classical import expr

from lambdarho_ir.circuit import Assign, Block, Branch, Circuit, Gate, Loop, Measure, Reset, bits_of
from lambdarho_ir.conditions import And, Condition, Not, Or, Xor, as_constant, equals
from lambdarho_ir.printing import write_condition

_Assigning = Callable[[QuantumCircuit, Assign], None]
_Applying = Callable[[QuantumCircuit, Gate], None]
_OPERATORS = {Xor: expr.bit_xor, And: expr.logic_and, Or: expr.logic_or}


def append_gate(built: QuantumCircuit, op: Gate) -> None:
    getattr(built, op.name)(*op.angles, *op.wires)


def to_qiskit(circuit: Circuit, gate: _Applying = append_gate) -> QuantumCircuit:
    """The circuit, with wire k as `q[k]` and bit k as `c[k]`. `gate` adds each gate."""
    return _built(circuit, _store, gate)


def _built(circuit: Circuit, assign: _Assigning, gate: _Applying) -> QuantumCircuit:
    built = QuantumCircuit(QuantumRegister(circuit.wires, "q"))
    if circuit.bits:
        built.add_register(ClassicalRegister(circuit.bits, "c"))
    _append(built, circuit.body, assign, gate)
    return built


def draw(circuit: Circuit, columns: int) -> str:
    """The circuit as a text diagram, folded at this width."""
    diagram = _built(circuit, _label, append_gate).draw("text", fold=columns, cregbundle=False)
    return str(diagram.single_string())


def _store(built: QuantumCircuit, op: Assign) -> None:
    built.store(built.clbits[op.bit], _expression(built, op.value))


def _label(built: QuantumCircuit, op: Assign) -> None:
    """Qiskit draws nothing for a store, nor for a box that is on no qubit."""
    bits, text = bits_of(op), f"c{op.bit} := {write_condition(op.value)}"
    built.append(Instruction("set", 1, len(bits), [], label=text), [built.num_qubits - 1], bits)


def _append(built: QuantumCircuit, block: Block, assign: _Assigning, gate: _Applying) -> None:
    for op in block:
        match op:
            case Gate():
                gate(built, op)
            case Measure(wire, bit):
                built.measure(wire, bit)
            case Reset(wire):
                built.reset(wire)
            case Assign():
                assign(built, op)
            case Branch(test, zero, one):
                with built.if_test(_test(built, test, bool(one))) as otherwise:
                    _append(built, one or zero, assign, gate)
                if one and zero:
                    with otherwise:
                        _append(built, zero, assign, gate)
            case Loop(test, wanted, body):
                with built.while_loop(_test(built, test, wanted)):
                    _append(built, body, assign, gate)
            case _:
                assert_never(op)


def _test(built: QuantumCircuit, condition: Condition, value: bool) -> Any:
    if isinstance(condition, int):
        return built.clbits[condition], value
    return _expression(built, equals(condition, value))


def _expression(built: QuantumCircuit, condition: Condition) -> Any:
    if isinstance(condition, int):
        return expr.lift(built.clbits[condition])
    if isinstance(condition, Not):
        return expr.logic_not(_expression(built, condition.operand))
    if not condition.operands:
        return expr.lift(as_constant(condition))
    # Qiskit and Aer recurse through an expression, so a long parity is made a balanced tree.
    terms = [_expression(built, operand) for operand in condition.operands]
    while len(terms) > 1:
        pairs = map(_OPERATORS[type(condition)], terms[::2], terms[1::2])
        terms = [*pairs, *terms[len(terms) // 2 * 2 :]]
    return terms[0]
