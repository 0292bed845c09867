"""Making gates from gates: positions, products, controls, inverses and powers."""

import cmath
from collections.abc import Sequence
from dataclasses import replace

from lambdarho.base import limits
from lambdarho.base.literals import Operation, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import linear, value_errors
from lambdarho.calculi.rho.elaboration.coercions import ROTATIONS, without_positions
from lambdarho.calculi.rho.types import Arrow, Qubits
from lambdarho_ir.arrays import np
from lambdarho_ir.gates import CONTROLLED, GATES, Array

IDENTITY = Unitary(1, ())

_MAX_REPEATS = 64


def named(name: str, angles: Sequence[float] = ()) -> Unitary:
    qubits = GATES[name].qubits
    return Unitary(qubits, (Operation(name, tuple(range(qubits)), tuple(angles)),))


def operation(
    base: str | Array,
    targets: tuple[int, ...],
    angles: tuple[float, ...],
    controls: tuple[int, ...],
    adjoint: bool = False,
) -> Operation:
    """As one gate of the table, if that has it with these controls."""
    if isinstance(base, str) and (whole := CONTROLLED.get((base, len(controls)))):
        return Operation(whole, controls + targets, angles, (), adjoint)
    return Operation(base, targets, angles, controls, adjoint)


def chain(term: t.Term, span: Span) -> Unitary | None:
    """Where only a gate will do, a chain of gates made by `>>` or `for` counts as one."""
    match term:
        case t.Gate():
            return term.unitary
        case t.Ref():
            limit(term.definition.size // 10, span)
            return chain(term.definition.body, span)
        case t.Annotated(_, body, Arrow(Qubits(int(width)))):
            inner = chain(body, span)
            return inner and in_sequence([inner, Unitary(width, ())], span)
        case t.Lam(chain=True):
            steps = term.body.steps if isinstance(term.body, t.Pipe) else ()
            gates = [gate for step in steps if (gate := chain(step, span))]
            return in_sequence([IDENTITY, *gates], span) if len(gates) == len(steps) else None
        case _:
            return None


def place(gate: Unitary, positions: Sequence[int], span: Span) -> Unitary:
    without_positions(gate, span, "take positions again")
    if len(positions) != gate.width:
        raise value_errors.position_count(gate.width, len(positions), span)
    return Unitary(max(positions) + 1, _moved(gate, positions), gate.phase, tuple(positions))


def side_by_side(gates: Sequence[Unitary], span: Span) -> Unitary:
    operations: list[Operation] = []
    width, phase = 0, 1 + 0j
    for gate in gates:
        without_positions(gate, span, "stand in a tensor product")
        operations += _moved(gate, range(width, width + gate.width))
        width, phase = width + gate.width, phase * gate.phase
    return Unitary(width, _limited(operations, span), phase)


def in_sequence(gates: Sequence[Unitary], span: Span) -> Unitary:
    """The gates one after the other, the first one first. The result has no positions."""
    operations: list[Operation] = []
    phase = 1 + 0j
    for gate in gates:
        operations += gate.operations
        phase *= gate.phase
    signed = frozenset[int]().union(*(gate.signed for gate in gates))
    width = max(gate.width for gate in gates)
    return Unitary(width, _limited(operations, span), phase, signed=signed)


def controlled(gate: Unitary, span: Span) -> Unitary:
    without_positions(gate, span, "be controlled")
    shifted = _moved(gate, range(1, gate.width + 1))
    operations = [replace(op, controls=(0, *op.controls)) for op in shifted]
    if angle := cmath.phase(gate.phase):
        operations.append(Operation("p", (0,), (angle,)))
    return Unitary(gate.width + 1, tuple(operations))


def inverse(gate: Unitary) -> Unitary:
    operations = tuple(replace(op, adjoint=not op.adjoint) for op in reversed(gate.operations))
    return replace(gate, operations=operations, phase=gate.phase.conjugate())


def power(gate: Unitary, exponent: int, span: Span) -> Unitary:
    if exponent < 0:
        gate, exponent = inverse(gate), -exponent
    phase = cmath.exp(1j * cmath.phase(gate.phase) * exponent)
    if not gate.operations or not exponent:
        return replace(gate, operations=(), phase=phase)
    first = gate.operations[0]
    if len(gate.operations) == 1 and isinstance(first.base, str):
        if first.base in ROTATIONS and cmath.isfinite(angle := first.angles[0] * exponent):
            return replace(gate, operations=(replace(first, angles=(angle,)),), phase=phase)
        if not first.angles:  # Every gate of the table that takes no angle has an order within 8.
            exponent %= 8
    qubits = sorted({qubit for op in gate.operations for qubit in op.controls + op.targets})
    if exponent > _MAX_REPEATS and len(qubits) <= 3:
        return replace(gate, operations=(_matrix_power(gate, qubits, exponent, span),), phase=phase)
    limit(len(gate.operations) * exponent, span)
    return replace(gate, operations=gate.operations * exponent, phase=phase)


def _matrix_power(gate: Unitary, qubits: list[int], exponent: int, span: Span) -> Operation:
    if exponent > 1 << 20:
        raise value_errors.power_too_high(span)
    packed = Unitary(len(qubits), _moved(gate, {qubit: k for k, qubit in enumerate(qubits)}))
    matrix = np.linalg.matrix_power(linear.dense(linear.matrix_of(packed, span), span), exponent)
    left, _, right = np.linalg.svd(matrix)
    return Operation(left @ right, tuple(qubits))


def _moved(gate: Unitary, to: Sequence[int] | dict[int, int]) -> tuple[Operation, ...]:
    move = to.__getitem__
    return tuple(
        [
            Operation(
                op.base,
                tuple(map(move, op.targets)),
                op.angles,
                tuple(map(move, op.controls)),
                op.adjoint,
            )
            for op in gate.operations
        ]
    )


def _limited(operations: list[Operation], span: Span) -> tuple[Operation, ...]:
    limit(len(operations), span)
    return tuple(operations)


def limit(operations: int, span: Span) -> None:
    if operations > limits.current().expansion:
        raise value_errors.too_many_gates(span)
