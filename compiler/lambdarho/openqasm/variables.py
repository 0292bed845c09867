"""Declaring classical variables, and storing into them."""

import math
from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.openqasm import errors
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.expressions import Evaluator
from lambdarho.openqasm.machine import Slot
from lambdarho.openqasm.places import Bits, Digits, Scope, Table, Thing, leaves, shape_of
from lambdarho.openqasm.values import BIT, Type, Value, cast, truth_value
from lambdarho.openqasm.words import Word, low_bits, wrapped
from lambdarho_ir.circuit import Wire


def variable(reader: Evaluator, node: s.Declared, scope: Scope, lasting: bool = False) -> Thing:
    """A new one, which is 0."""
    kind, most = reader.type(node, scope), limits.current().width
    shape = [reader.fixed(size, scope, "an array", most) for size in node.shape]
    if math.prod(shape) * (kind.width if kind.kind == "bit" else 1) > most:
        raise errors.too_wide(node.span, "an array")

    def made(shape: Sequence[int]) -> Thing:
        if shape:
            return Table([made(shape[1:]) for _ in range(shape[0])])
        if kind.kind != "bit":
            slot = reader.machine.slot(kind)
            if node.kind == "stretch":
                slot.value = Value(kind, math.nan)
            return slot
        size = 1 if kind.size is None else kind.size
        return Bits([reader.machine.slot(BIT, lasting) for _ in range(size)], kind.size is None)

    return made(shape)


def assign(
    reader: Evaluator, target: Thing, node: s.Expression | s.Listed, scope: Scope, span: Span
) -> None:
    if isinstance(node, s.Listed):
        if not isinstance(target, Table):
            raise errors.wrong_kind(node.span, "a classical value", "an array")
        if len(target.members) != len(node.members):
            raise errors.unequal_sizes(node.span, len(target.members), len(node.members))
        for member, value in zip(target.members, node.members, strict=True):
            assign(reader, member, value, scope, span)
    elif isinstance(node, s.Measured) and isinstance(target, Bits):
        wires = reader.qubits(node.operand, scope).wires
        if len(wires) != len(target.slots):
            raise errors.unequal_sizes(span, len(wires), len(target.slots))
        for wire, slot in zip(wires, target.slots, strict=True):
            reader.machine.measure(Wire(wire), slot, span)
    else:
        store(reader, target, reader.thing(node, scope), span)


def store(reader: Evaluator, target: Thing, source: Thing, span: Span) -> None:
    if shape_of(target) != shape_of(source):
        raise errors.unequal_shapes(span, shape_of(target), shape_of(source))
    slots: list[Slot] = []
    values: list[Value] = []
    for place, given in zip(leaves(target), leaves(source), strict=True):
        value = reader.load(given, span)
        if isinstance(place, Slot):
            slots.append(place)
            values.append(cast(value, place.type, span))
        elif isinstance(place, Bits):
            slots += place.slots
            values += [
                truth_value(bit, BIT) for bit in _bits(reader, value, len(place.slots), span)
            ]
        elif isinstance(place, Digits):
            old = reader.machine.get(place.slot)
            assert isinstance(old.data, int | tuple)
            bits = list(low_bits(old.data, old.type.width))
            new = _bits(reader, value, len(place.positions), span)
            for position, bit in zip(place.positions, new, strict=True):
                bits[position] = bit
            slots.append(place.slot)
            values.append(Value(old.type, wrapped(tuple(bits), len(bits), old.type.kind == "int")))
        else:
            raise errors.not_assignable(span, "const")
    if len(set(slots)) < len(slots):
        raise errors.repeated_bit(span)
    reader.machine.put(slots, values, span)


def _bits(reader: Evaluator, value: Value, width: int, span: Span) -> Word:
    if reader.version == 2 and value.type.kind == "bit":  # Quantinuum's registers are numbers.
        value = value._replace(type=Type("uint", value.type.size))
    data = cast(value, Type("bit", width), span).data
    assert isinstance(data, int | tuple)
    return low_bits(data, width)
