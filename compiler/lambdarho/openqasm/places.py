"""What names stand for, and the parts of it that subscripts pick."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from lambdarho.base.source import Span
from lambdarho.openqasm import errors
from lambdarho.openqasm.machine import Slot
from lambdarho.openqasm.names import Names
from lambdarho.openqasm.values import Value

T = TypeVar("T")


class Qubits(NamedTuple):
    wires: Sequence[int]
    single: bool = False
    """Whether it is one qubit, and no register: only such a one is repeated in a broadcast."""


class Bits(NamedTuple):
    slots: Sequence[Slot]
    single: bool = False


class Digits(NamedTuple):
    """Some of the bits of a whole number or of an angle."""

    slot: Slot
    positions: Sequence[int]
    single: bool = False


class Table(NamedTuple):
    """An array."""

    members: Sequence[Thing]


Thing: TypeAlias = Qubits | Bits | Digits | Table | Slot | Value


class Stride(NamedTuple):
    """A range whose parts are known."""

    start: int | None
    step: int
    stop: int | None


Subscript: TypeAlias = int | list[int] | Stride


Scope: TypeAlias = Names[Thing]


def picked(members: Sequence[T], subscript: Subscript, span: Span) -> list[T]:
    size = len(members)

    def position(index: int) -> int:
        if not -size <= index < size:
            raise errors.out_of_range(span, "this index", index, -size, size - 1)
        return index % size

    if isinstance(subscript, int):
        return [members[position(subscript)]]
    if isinstance(subscript, list):
        return [members[position(index)] for index in subscript]
    start, step, stop = subscript
    ends = (0, -1) if step > 0 else (-1, 0)
    first = position(ends[0] if start is None else start)
    last = position(ends[1] if stop is None else stop)
    if not (indices := range(first, last + (1 if step > 0 else -1), step)):
        raise errors.empty_range(span)
    return [members[index] for index in indices]


def part(
    thing: Qubits | Bits | Digits | Table | Slot, by: Sequence[Subscript], span: Span
) -> Thing:
    first, rest = by[0], by[1:]
    single = isinstance(first, int)
    if isinstance(thing, Table):
        members = picked(thing.members, first, span)
        for k, member in enumerate(members if rest else ()):
            if not isinstance(member, Table):
                raise errors.not_indexable(span)
            members[k] = part(member, rest, span)
        return members[0] if single else Table(members)
    if isinstance(thing, Slot):
        if thing.type.kind not in ("int", "uint", "angle"):
            raise errors.not_indexable(span)
        thing = Digits(thing, range(thing.type.width))
    if rest or thing.single:
        raise errors.not_indexable(span)
    if isinstance(thing, Qubits):
        return Qubits(picked(thing.wires, first, span), single)
    if isinstance(thing, Bits):
        return Bits(picked(thing.slots, first, span), single)
    return Digits(thing.slot, picked(thing.positions, first, span), single)


def joined(left: Thing, right: Thing, span: Span) -> Thing:
    if isinstance(left, Qubits) and isinstance(right, Qubits):
        if not set(left.wires).isdisjoint(right.wires):
            raise errors.repeated_qubit(span)
        return Qubits([*left.wires, *right.wires])
    if isinstance(left, Bits) and isinstance(right, Bits):
        return Bits([*left.slots, *right.slots])
    if isinstance(left, Table) and isinstance(right, Table):
        return Table([*left.members, *right.members])
    raise errors.wrong_kind(span, "two registers or arrays of one kind", "something else")


def shape_of(thing: Thing) -> tuple[int, ...]:
    return (len(thing.members), *shape_of(thing.members[0])) if isinstance(thing, Table) else ()


def leaves(thing: Thing) -> list[Thing]:
    if isinstance(thing, Table):
        return [leaf for member in thing.members for leaf in leaves(member)]
    return [thing]


def broadcast(operands: Sequence[Qubits], span: Span) -> Iterator[list[int]]:
    """The wires of each application of a gate."""
    sizes = {len(operand.wires) for operand in operands if not operand.single}
    if len(sizes) > 1:
        raise errors.unequal_sizes(span, *sorted(sizes)[:2])
    for k in range(sizes.pop() if sizes else 1):
        wires = [operand.wires[0 if operand.single else k] for operand in operands]
        if len(set(wires)) < len(wires):
            raise errors.repeated_qubit(span)
        yield wires
