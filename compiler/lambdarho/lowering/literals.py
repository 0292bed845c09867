"""Preparing literal states, and applying literal gates."""

from collections.abc import Mapping, Sequence

from lambdarho.base import limits
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span
from lambdarho.lowering import errors
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.decisions import draw
from lambdarho.lowering.templates import Template
from lambdarho.lowering.values import Wires
from lambdarho_ir import synthesis
from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import Gate, Wire
from lambdarho_ir.gates import Array


def ket_template(width: int, amplitudes: Mapping[int, complex], *, lean: bool) -> Template:
    wires = (builder := Builder(None)).fresh(width)
    prepare = synthesis.lean_ket if lean else synthesis.prepare_pure
    builder.follow(prepare(width, amplitudes), wires)
    return _template(builder, wires)


def density_template(density: Array, *, lean: bool) -> Template:
    wires = (builder := Builder(None)).fresh(len(density).bit_length() - 1)
    if lean:
        for qubits, factor in synthesis.density_factors(density):
            _prepare_factor(builder, factor, [Wire(qubit) for qubit in qubits])
    else:
        builder.follow(synthesis.prepare_mixed(density), wires)
    return _template(builder, wires)


def _template(builder: Builder, wires: tuple[Wire, ...]) -> Template:
    made = range(builder.wires), range(builder.bits)
    return Template(tuple(builder.ops), (), *made, Wires(wires), (None,))


def apply_operation(
    builder: Builder, op: Operation, wires: Sequence[Wire], span: Span, *, lean: bool
) -> None:
    used = tuple([wires[k] for k in op.controls + op.targets])
    if isinstance(op.base, str) and not (op.controls or op.adjoint):
        builder.spend(1, span)
        builder.ops.append(Gate(op.base, used, op.angles, builder.origin))
        return
    if op not in builder.recipes:
        builder.recipes[op] = _recipe(op, span, lean=lean)
    builder.spend(len(builder.recipes[op]), span)
    builder.follow(builder.recipes[op], used)


def apply_channel(
    builder: Builder, operators: Sequence[Array], wires: Sequence[Wire], span: Span
) -> None:
    limit_synthesis(len(wires) + (len(operators) - 1).bit_length(), span)
    recipe = synthesis.dilate(operators)
    builder.spend(len(recipe), span)
    builder.follow(recipe, wires)


def _recipe(op: Operation, span: Span, *, lean: bool) -> synthesis.Recipe:
    if isinstance(op.base, str):
        return synthesis.control_gate(op.base, op.angles, len(op.controls), op.adjoint)
    limit_synthesis(len(op.targets), span)
    synthesize = synthesis.lean_matrix if lean else synthesis.control_matrix
    return synthesize(op.matrix(), len(op.controls))


def limit_synthesis(width: int, span: Span) -> None:
    if width > limits.current().synthesis:
        raise errors.too_wide_to_synthesize(width, span)


def _prepare_factor(builder: Builder, density: Array, wires: Sequence[Wire]) -> None:
    if ket := synthesis.as_ket(density):
        builder.follow(synthesis.lean_ket(len(wires), ket), wires)
    elif synthesis.is_diagonal(density):
        draw(builder, np.maximum(density.diagonal().real, 0), wires)
    else:
        builder.follow(synthesis.prepare_mixed(density), wires)
