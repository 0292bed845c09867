"""Gates of the table for what is not one, with a bound on the trace distance that this costs.

Synthesis reports the largest error in an entry. The bounds go from there to a norm.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lambdarho.base import limits
from lambdarho.base.literals import Amplitudes, Density, Operation
from lambdarho.base.source import Span
from lambdarho.density import states
from lambdarho.verification.recording import errors
from lambdarho_ir import synthesis
from lambdarho_ir.gates import CONTROLLED, GATES, Array, with_controls
from lambdarho_ir.synthesis import checking
from lambdarho_ir.synthesis.recipe import width_of

_MAX_ENTRIES = 1 << 16
"""A wider ket is sparse, and so is the state that its gates prepare."""
_MAX_REPEATED = 4096
_FEW = 16


class Gates(NamedTuple):
    """Wires past those of the literal are spare."""

    recipe: synthesis.Recipe
    error: float


def of_state(factor: Amplitudes | Density, span: Span) -> Gates:
    if isinstance(factor, Amplitudes):
        recipe = synthesis.prepare_pure(factor.width, factor.entries)
        entries = min(1 << width_of(recipe, factor.width), _MAX_ENTRIES)
        error = checking.pure_error(recipe, factor.width, factor.entries)
        return Gates(recipe, error * math.sqrt(entries))
    _allow(factor.width, span)
    recipe = synthesis.prepare_mixed(factor.matrix)
    return Gates(recipe, checking.mixed_error(recipe, factor.matrix) * len(factor.matrix) ** 1.5)


def of_operation(op: Operation, span: Span) -> Gates:
    """On its controls and then its targets."""
    if not isinstance(op.base, str):
        _allow(len(op.targets), span)
    controls = len(op.controls)
    recipe = checked = _under(op, controls)
    if isinstance(op.base, str):
        kind = GATES[op.base]
        if (kind.base or op.base, kind.controls + controls) in CONTROLLED:
            return Gates(recipe, 0.0)
    # With many controls, a ladder of Toffolis on spare wires, which is exact, stands in for them.
    if width_of(recipe, 0) > controls + len(op.targets):
        checked = _under(op, controls := min(controls, 1))
    matrix = with_controls(op.matrix(), controls)
    return Gates(recipe, checking.unitary_error(checked, matrix) * len(matrix))


def of_channel(operators: Sequence[Array], span: Span) -> Gates:
    """A dilation. The spare wires come after the channel's, and are discarded."""
    size, spares = len(operators[0]), (len(operators) - 1).bit_length()
    _allow(size.bit_length() - 1 + spares, span)
    isometry = np.zeros((size, 1 << spares, size), dtype=np.complex128)
    isometry[:, : len(operators)] = np.stack(operators, axis=1)
    wanted = isometry.reshape(-1, size)
    recipe = synthesis.dilate(operators)
    found = checking.unitary_of(recipe, len(wanted).bit_length() - 1)[:, :: 1 << spares]
    return Gates(recipe, checking.error_up_to_phase(found, wanted) * len(wanted))


def power(operations: Sequence[Operation], times: int, span: Span) -> tuple[list[Operation], float]:
    """Operations that do these so many times, and a bound on what is rounded away."""
    if times < 0:
        operations = [
            Operation(op.base, op.targets, op.angles, op.controls, not op.adjoint)
            for op in reversed(operations)
        ]
    times = abs(times)
    if len(operations) == 1 and len((op := operations[0]).angles) == 1:  # A rotation.
        angle = op.angles[0] * times
        error = math.ulp(angle) if times.bit_count() > 1 else 0.0
        return [Operation(op.base, op.targets, (angle,), op.controls, op.adjoint)], error
    qubits = sorted({qubit for op in operations for qubit in op.controls + op.targets})
    if times > _FEW and 0 < len(qubits) <= limits.current().synthesis:
        matrix = states.product(qubits, operations).matrix()
        left, _, right = np.linalg.svd(np.linalg.matrix_power(matrix, times))
        rounding = times * (len(operations) + 1) * len(matrix) * math.ulp(1.0)
        return [Operation(left @ right, tuple(qubits))], rounding
    if times > _MAX_REPEATED and operations:
        raise errors.too_high_a_power(span)
    return list(operations) * min(times, _MAX_REPEATED), 0.0


def _under(op: Operation, controls: int) -> synthesis.Recipe:
    if isinstance(op.base, str):
        return synthesis.control_gate(op.base, op.angles, controls, op.adjoint)
    return synthesis.control_matrix(op.matrix(), controls)


def _allow(qubits: int, span: Span) -> None:
    if qubits > limits.current().synthesis:
        raise errors.too_wide_a_matrix(qubits, span)
