"""A circuit, Qiskit's or the IR's, as plain steps on numbered qubits and bits."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias, assert_never

from qiskit import QuantumCircuit
from qiskit.circuit import ClassicalRegister, Clbit, ForLoopOp, IfElseOp, Store, WhileLoopOp
from qiskit.circuit.classical import expr, types
from qiskit.circuit.library import get_standard_gate_name_mapping

from lambdarho_ir import circuit as ir
from lambdarho_ir import conditions
from lambdarho_targets.exact import errors

# Aer dispatches by name, so only Qiskit's own gates of these names may be passed as they are.
# Others are unfolded into these. Given as matrices, some (ecr, dcx, rccx) come out wrong.
_NATIVE = set("ccx cp cx cy cz h p rx ry rz s sdg swap sx sxdg t tdg u x y z".split())
_IDLE = {"barrier", "delay", "id", "global_phase"}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "LOGIC_NOT": operator.not_,
    "LOGIC_AND": lambda a, b: bool(a and b),
    "LOGIC_OR": lambda a, b: bool(a or b),
    "BIT_AND": operator.and_,
    "BIT_OR": operator.or_,
    "BIT_XOR": operator.xor,
    "EQUAL": operator.eq,
    "NOT_EQUAL": operator.ne,
    "LESS": operator.lt,
    "LESS_EQUAL": operator.le,
    "GREATER": operator.gt,
    "GREATER_EQUAL": operator.ge,
}

Ones: TypeAlias = frozenset[int]
"""A value of all the bits, as the set of those that are 1."""


@dataclass(frozen=True, slots=True)
class Condition:
    bits: frozenset[int]
    value: Callable[[Ones], int]


@dataclass(frozen=True, slots=True)
class Apply:
    gate: Any
    qubits: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Observe:
    qubit: int
    bit: int


@dataclass(frozen=True, slots=True)
class Write:
    """Give these bits, least significant first, the value of an expression."""

    bits: tuple[int, ...]
    value: Condition


@dataclass(frozen=True, slots=True)
class Forget:
    """Trace out these qubits and clear these bits. Both are 0 when next used, as after a reset."""

    qubits: frozenset[int]
    bits: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class If:
    condition: Condition
    then: list[Step]
    otherwise: list[Step]


@dataclass(frozen=True, slots=True)
class While:
    condition: Condition
    body: list[Step]
    qubits: frozenset[int] = frozenset()
    """The qubits that pass from one round to the next."""
    bits: frozenset[int] = frozenset()
    """The bits that the body writes and that pass from one round to the next."""


Step: TypeAlias = Apply | Observe | Write | Forget | If | While


def nested(steps: Iterable[Step]) -> Iterator[Step]:
    """The steps and all within them, in no particular order."""
    pending = list(steps)
    while pending:
        yield (step := pending.pop())
        if isinstance(step, If):
            pending += step.then + step.otherwise
        elif isinstance(step, While):
            pending += step.body


def steps_of(circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]) -> list[Step]:
    """The steps of a circuit or block, whose qubits and bits have these numbers."""
    qubit_index = dict(zip(circuit.qubits, qubits, strict=True))
    bit_index = dict(zip(circuit.clbits, bits, strict=True))
    steps: list[Step] = []
    for instruction in circuit.data:
        op = instruction.operation
        on = tuple([qubit_index[qubit] for qubit in instruction.qubits])
        into = [bit_index[bit] for bit in instruction.clbits]
        if isinstance(op, IfElseOp):
            arms = [steps_of(block, on, into) for block in op.blocks]
            steps.append(If(_condition(op.condition, bit_index), arms[0], [*arms, []][1]))
        elif isinstance(op, WhileLoopOp):
            steps.append(
                While(_condition(op.condition, bit_index), steps_of(op.blocks[0], on, into))
            )
        elif isinstance(op, Store):
            steps.append(Write(_target(op.lvalue, bit_index), _condition(op.rvalue, bit_index)))
        elif isinstance(op, ForLoopOp):
            indices, parameter, body = op.params
            for index in indices:
                bound = body.assign_parameters(
                    {parameter: index} if parameter else {}, strict=False
                )
                steps += steps_of(bound, on, into)
        elif instruction.is_parameterized():
            raise errors.unsupported("a gate whose angle is an input")
        elif not all(math.isfinite(p) for p in op.params if isinstance(p, float)):
            raise errors.unsupported("a gate whose angle is not finite")
        elif instruction.is_standard_gate() and op.name in _NATIVE:
            steps.append(Apply(op, on))
        elif getattr(op, "definition", None) is not None:
            steps += steps_of(op.definition, on, into)
        elif op.name == "measure":
            steps.append(Observe(on[0], into[0]))
        elif op.name == "reset":
            steps.append(Forget(frozenset(on)))
        elif op.name not in _IDLE:
            raise errors.unsupported(f"`{op.name}`")
    return steps


def steps_of_ir(block: ir.Block) -> list[Step]:
    steps: list[Step] = []
    for op in block:
        match op:
            case ir.Gate(name, wires, angles):
                gate = _standard_gates()[name].base_class(*angles)
                native = name in _NATIVE
                steps += [Apply(gate, wires)] if native else steps_of(gate.definition, wires, [])
            case ir.Measure(wire, bit):
                steps.append(Observe(wire, bit))
            case ir.Reset(wire):
                steps.append(Forget(frozenset([wire])))
            case ir.Assign(bit, value):
                steps.append(Write((bit,), _test(value, True)))
            case ir.Branch(test, zero, one):
                steps.append(If(_test(test, True), steps_of_ir(one), steps_of_ir(zero)))
            case ir.Loop(test, wanted, body):
                steps.append(While(_test(test, wanted), steps_of_ir(body)))
            case _:
                assert_never(op)
    return steps


_standard_gates = cache(get_standard_gate_name_mapping)


def _test(condition: conditions.Condition, wanted: bool) -> Condition:
    bits = frozenset(conditions.bits_read(condition))
    return Condition(bits, lambda ones: conditions.holds(condition, ones.__contains__) == wanted)


def _target(target: Any, index: Mapping[Any, int]) -> tuple[int, ...]:
    match target:
        case expr.Var(var=Clbit() as bit):
            return (index[bit],)
        case expr.Var(var=ClassicalRegister() as register):
            return tuple([index[bit] for bit in register])
        case expr.Index(index=expr.Value(value=place)):
            return (_target(target.target, index)[place],)
        case _:
            raise errors.unsupported(f"the variable `{target}`")


def _condition(condition: Any, index: Mapping[Any, int]) -> Condition:
    match condition:
        case Clbit():
            return _number([index[condition]])
        case ClassicalRegister():
            return _number([index[bit] for bit in condition])
        case (target, wanted):
            read = _condition(target, index)
            return Condition(read.bits, lambda ones: read.value(ones) == wanted)
        case expr.Value():
            return Condition(frozenset(), lambda _: int(condition.value))
        case expr.Var() if not condition.standalone:
            return _condition(condition.var, index)
        case expr.Index():
            return _number(_target(condition, index))
        case expr.Cast() if condition.type == types.Bool():
            read = _condition(condition.operand, index)
            return Condition(read.bits, lambda ones: bool(read.value(ones)))
        case expr.Unary(op=expr.Unary.Op.BIT_NOT):
            read = _condition(condition.operand, index)
            return Condition(read.bits, lambda ones: read.value(ones) ^ _mask(condition.type))
        case expr.Cast() if isinstance(condition.type, types.Uint):
            read = _condition(condition.operand, index)
            return Condition(read.bits, lambda ones: read.value(ones) & _mask(condition.type))
        case expr.Unary() | expr.Binary() if condition.op.name in _OPERATORS:
            unary = isinstance(condition, expr.Unary)
            sides = [condition.operand] if unary else [condition.left, condition.right]
            operands = [_condition(side, index) for side in sides]
            function = _OPERATORS[condition.op.name]
            bits = frozenset().union(*(operand.bits for operand in operands))
            return Condition(bits, lambda ones: function(*(o.value(ones) for o in operands)))
        case _:
            raise errors.unsupported(f"the condition `{condition}`")


def _mask(type_: Any) -> int:
    width: int = getattr(type_, "width", 1)
    return (1 << width) - 1


def _number(bits: Sequence[int]) -> Condition:
    return Condition(
        frozenset(bits), lambda ones: sum(1 << k for k, bit in enumerate(bits) if bit in ones)
    )
