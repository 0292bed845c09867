"""From a Qiskit circuit to the IR, gate by gate."""

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import ClassicalRegister, Clbit, ForLoopOp, IfElseOp, Store, WhileLoopOp
from qiskit.circuit.classical import expr, types

from lambdarho_ir import conditions as c
from lambdarho_ir.circuit import Assign, Circuit, Gate, Loop, Measure, Op, Reset, Wire, branch
from lambdarho_ir.conditions import Bit, Condition
from lambdarho_ir.gates import GATES
from lambdarho_targets.exact import errors

_IDLE = {"barrier", "delay", "id", "global_phase"}
_JOINS = {"AND": c.conjunction, "OR": c.disjunction, "XOR": c.parity}

_Number = list[Condition]
"""Its bits, the least significant first."""


def from_qiskit(circuit: QuantumCircuit) -> Circuit:
    """The same channel, with qubit k as wire k. Nothing is an input or an output yet."""
    wires, bits = map(Wire, range(circuit.num_qubits)), map(Bit, range(circuit.num_clbits))
    return Circuit(circuit.num_qubits, circuit.num_clbits, _block(circuit, [*wires], [*bits]))


def _block(circuit: QuantumCircuit, wires: Sequence[Wire], bits: Sequence[Bit]) -> tuple[Op, ...]:
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    bit_of = dict(zip(circuit.clbits, bits, strict=True))
    ops: list[Op] = []
    for instruction in circuit.data:
        op = instruction.operation
        on = tuple([wire_of[qubit] for qubit in instruction.qubits])
        into = [bit_of[bit] for bit in instruction.clbits]
        if isinstance(op, IfElseOp):
            one, zero, *_ = *[_block(block, on, into) for block in op.blocks], ()
            ops += branch(c.disjunction(_number(op.condition, bit_of)), zero, one)
        elif isinstance(op, WhileLoopOp):
            test = c.disjunction(_number(op.condition, bit_of))
            ops.append(Loop(test, True, _block(op.blocks[0], on, into)))
        elif isinstance(op, ForLoopOp):
            indices, parameter, body = op.params
            for index in indices:
                values = {parameter: index} if parameter else {}
                ops += _block(body.assign_parameters(values, strict=False), on, into)
        elif isinstance(op, Store):
            ops.append(_stored(op, bit_of))
        elif instruction.is_parameterized():
            raise errors.unsupported("a gate whose angle is an input")
        elif not all(math.isfinite(p) for p in op.params if isinstance(p, float)):
            raise errors.unsupported("a gate whose angle is not finite")
        elif instruction.is_standard_gate() and op.name in GATES:
            ops.append(Gate(op.name, on, tuple(map(float, op.params))))
        elif getattr(op, "definition", None) is not None:
            ops += _block(op.definition, on, into)
        elif op.name == "measure":
            ops.append(Measure(on[0], into[0]))
        elif op.name == "reset":
            ops.append(Reset(on[0]))
        elif op.name not in _IDLE:
            raise errors.unsupported(f"`{op.name}`")
    return tuple(ops)


def _stored(store: Store, bit_of: Mapping[Any, Bit]) -> Assign:
    match _number(store.lvalue, bit_of), _number(store.rvalue, bit_of):
        case [int(bit)], [value]:
            return Assign(Bit(bit), value)
        case _:
            raise errors.unsupported(f"the variable `{store.lvalue}`")


def _number(node: Any, bit_of: Mapping[Any, Bit]) -> _Number:
    match node:
        case Clbit():
            return [bit_of[node]]
        case ClassicalRegister():
            return [bit_of[bit] for bit in node]
        case int():
            return [c.constant(digit == "1") for digit in f"{node:b}"[::-1]]
        case (target, wanted):
            return [_compared("EQUAL", _number(target, bit_of), _number(int(wanted), bit_of))]
        case expr.Value(type=types.Bool() | types.Uint()):
            return _resized(_number(int(node.value), bit_of), node.type)
        case expr.Var() if not node.standalone:
            return _number(node.var, bit_of)
        case expr.Index(index=expr.Value(value=place)):
            return [_number(node.target, bit_of)[place]]
        case expr.Cast(type=types.Bool() | types.Uint()):
            return _resized(_number(node.operand, bit_of), node.type)
        case expr.Unary() if node.op.name.endswith("_NOT"):
            return [c.negation(bit) for bit in _number(node.operand, bit_of)]
        case expr.Binary() if join := _JOINS.get(node.op.name.partition("_")[2]):
            sides = _number(node.left, bit_of), _number(node.right, bit_of)
            return [join(pair) for pair in zip(*sides, strict=True)]
        case expr.Binary(type=types.Bool()):
            return [
                _compared(node.op.name, _number(node.left, bit_of), _number(node.right, bit_of))
            ]
        case _:
            raise errors.unsupported(f"the condition `{node}`")


def _resized(number: _Number, type_: Any) -> _Number:
    if isinstance(type_, types.Bool):
        return [c.disjunction(number)]
    return [*number, *[c.FALSE] * type_.width][: type_.width]


def _compared(name: str, left: _Number, right: _Number) -> Condition:
    pairs = list(zip_longest(left, right, fillvalue=c.FALSE))
    if name in ("EQUAL", "NOT_EQUAL"):
        return c.equals(c.disjunction(map(c.parity, pairs)), name == "NOT_EQUAL")
    below = c.constant(name.endswith("_EQUAL"))
    for pair in pairs:
        low, high = pair if name.startswith("LESS") else pair[::-1]
        strictly, weakly = (
            join([c.negation(low), high]) for join in (c.conjunction, c.disjunction)
        )
        below = c.disjunction([strictly, c.conjunction([weakly, below])])
    return below
