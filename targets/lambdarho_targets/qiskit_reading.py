"""From a Qiskit circuit to the IR, gate by gate."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from qiskit import QuantumCircuit
from qiskit import circuit as qc
from qiskit.circuit import ClassicalRegister, Clbit, Store
from qiskit.circuit.classical import expr, types

from lambdarho_ir import conditions as c
from lambdarho_ir import synthesis
from lambdarho_ir.circuit import (
    Assign,
    Block,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Reset,
    Wire,
    branch,
)
from lambdarho_ir.conditions import Bit, Condition
from lambdarho_ir.synthesis.recipe import placed, width_of
from lambdarho_targets import reading_errors as errors
from lambdarho_targets.qiskit_gates import Factor, NotUnitary, factors_of, rounds_of

_JOINS = {"AND": c.conjunction, "OR": c.disjunction, "XOR": c.parity}

_Number = list[Condition]
"""Its bits, the least significant first."""


def from_qiskit(circuit: QuantumCircuit, widest: int = 7) -> Circuit:
    """The same channel, with qubit k as wire k. Nothing is an input or an output yet.

    Any further wires are spare. A matrix on up to `widest` qubits is synthesised.
    """
    wires, bits = map(Wire, range(circuit.num_qubits)), map(Bit, range(circuit.num_clbits))
    reader = _Reader(circuit.num_qubits, widest)
    body = reader.block(circuit, [*wires], [*bits])
    return Circuit(reader.wires, circuit.num_clbits, body)


class _Reader:
    def __init__(self, qubits: int, widest: int) -> None:
        self.wires, self._qubits, self._widest = qubits, qubits, widest

    def block(self, circuit: QuantumCircuit, wires: Sequence[Wire], bits: Sequence[Bit]) -> Block:
        wire_of = dict(zip(circuit.qubits, wires, strict=True))
        bit_of = dict(zip(circuit.clbits, bits, strict=True))
        ops: list[Op] = []
        for instruction in circuit.data:
            op = instruction.operation
            on = [wire_of[qubit] for qubit in instruction.qubits]
            try:
                factors = factors_of(op, on, self._widest)
            except NotUnitary:
                ops += self._dynamic(op, on, [bit_of[bit] for bit in instruction.clbits], bit_of)
            else:
                ops += [step for factor in factors for step in self._gates(factor)]
        return tuple(ops)

    def _dynamic(
        self, op: Any, on: list[Wire], into: list[Bit], bit_of: Mapping[Any, Bit]
    ) -> Block:
        match op:
            case qc.Measure():
                return (Measure(on[0], into[0]),)
            case qc.Reset():
                return (Reset(on[0]),)
            case Store():
                return (_stored(op, bit_of),)
            case qc.IfElseOp():
                one, zero, *_ = *[self.block(block, on, into) for block in op.blocks], ()
                return branch(c.disjunction(_number(op.condition, bit_of)), zero, one)
            case qc.WhileLoopOp():
                test = c.disjunction(_number(op.condition, bit_of))
                return (Loop(test, True, self.block(op.blocks[0], on, into)),)
            case qc.ForLoopOp() | qc.BoxOp():
                return tuple(
                    [step for body in rounds_of(op) for step in self.block(body, on, into)]
                )
            case qc.SwitchCaseOp():
                rest: Block = ()
                for labels, body in reversed(list(op.cases_specifier())):
                    tests = [
                        c.TRUE
                        if label is qc.CASE_DEFAULT
                        else _number((op.target, label), bit_of)[0]
                        for label in labels
                    ]
                    rest = branch(c.disjunction(tests), rest, self.block(body, on, into))
                return rest
        if getattr(op, "definition", None) is None:
            raise errors.unsupported(f"`{op.name}`")
        return self.block(op.definition, on, into)

    def _gates(self, factor: Factor) -> Sequence[Op]:
        if (gate := factor.as_gate()) is None:
            return ()
        base, targets, angles, controls, adjoint = gate
        on = tuple(map(Wire, controls + targets))
        if not isinstance(base, str):
            recipe = synthesis.lean_matrix(base.conj().T if adjoint else base, len(controls))
        elif controls or adjoint:
            recipe = synthesis.control_gate(base, angles, len(controls), adjoint)
        else:
            return (Gate(base, on, angles),)
        spares = [Wire(self._qubits + k) for k in range(width_of(recipe, len(on)) - len(on))]
        self.wires = max(self.wires, self._qubits + len(spares))
        return [*map(Reset, spares), *placed(recipe, [*on, *spares])]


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
