"""What an expression can be at compile time."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from lambdarho.base import measured as m
from lambdarho.base.literals import Amplitudes, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho.terms import Binder, Discard, Kraus, Measure, Reading, Reset, Term
from lambdarho_ir.gates import Array
from lambdarho_ir.records import dataclass

Number: TypeAlias = int | float | complex


@dataclass(frozen=True, slots=True, eq=False)
class Ket:
    """A tensor product of vectors, not yet known to be normalised."""

    factors: tuple[Amplitudes, ...]
    origin: Span | None = None
    """Where its numbers are written, if that is one place."""


@dataclass(frozen=True, slots=True, eq=False)
class Matrix:
    """A tensor product of matrices, not yet known to be a gate or a state."""

    factors: tuple[Array, ...]
    hint: str | None = None
    """What the user may have meant, should it turn out to be neither."""
    origin: Span | None = None
    """Where its numbers are written, if that is one place."""
    choice: Callable[[], RandomGate] | None = None
    """If it is a sum that is a random choice but for rounding, this warns and gives the choice."""


@dataclass(frozen=True, slots=True, eq=False)
class Scaled:
    """A number times a literal or a term. What is around it decides if the number is a weight."""

    weight: Number
    value: Value


@dataclass(frozen=True, slots=True, eq=False)
class RandomGate:
    """`1/2 I + 1/2 Z`"""

    weights: tuple[float, ...]
    gates: tuple[Unitary, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Pi:
    """`π^m`: a measurement, unless a number is needed. Plain `π` has no exponent."""

    exponent: Number | None


@dataclass(frozen=True, slots=True, eq=False)
class NeedsPositions:
    """`measure`, `discard` or `reset`, before its suffix."""

    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Callee:
    """A built-in function, or a definition with parameters."""

    name: str
    parameters: Sequence[str]
    call: Callable[[Sequence[Item], Span], Value]
    variadic: bool = False
    """Whether it takes any number of arguments."""


@dataclass(frozen=True, slots=True, eq=False)
class Bits:
    """A string of bits. It is known already if it is a `Constant`, and only then may be empty."""

    reading: Reading


class Range(IntEnum):
    """What a number is sure to lie in. Each holds those before it."""

    BIT = 0
    NATURAL = 1
    WHOLE = 2
    REAL = 3


@dataclass(frozen=True, slots=True, eq=False)
class Quantity:
    """A number that depends on measured values."""

    reading: Reading
    range: Range


class Step(NamedTuple):
    gate: Unitary
    exponent: Reading | None
    """It is whole, unless the gate is a single rotation."""


@dataclass(frozen=True, slots=True, eq=False)
class Tuned:
    """A gate that depends on measured values: powers of known gates, the first one first."""

    width: int
    steps: tuple[Step, ...]
    placed: tuple[int, ...] = ()


Literal: TypeAlias = Ket | Matrix | Unitary
Value: TypeAlias = (
    Number | Literal | Scaled | RandomGate | Pi | NeedsPositions | Callee | Term
) | (Bits | Quantity | Tuned)

_CLASSICAL = (int, float, complex, Bits, Quantity)


class Item(NamedTuple):
    """A value, and where the program says it."""

    value: Value
    span: Span


def unscaled(value: Value) -> tuple[Number, Value]:
    """All the numbers that scale a value, multiplied, and what they scale."""
    weight: Number = 1
    while isinstance(value, Scaled):
        weight, value = weight * value.weight, value.value
    return weight, value


def is_literal(value: Value) -> bool:
    return isinstance(unscaled(value)[1], Ket | Matrix | Unitary)


def is_measured(value: Value) -> bool:
    """Whether it is a string or a number that is known only at run time."""
    return type(value) is Quantity or (
        type(value) is Bits and not isinstance(value.reading, m.Constant)
    )


def is_classical(value: Value) -> bool:
    """Whether it can only be a number or a string, which `π^2` need not be."""
    return isinstance(value, _CLASSICAL) or (isinstance(value, Pi) and value.exponent is None)


def held_by(binder: Binder, value: Bits | Quantity) -> Bits | Quantity:
    """What a name for this measured value stands for."""
    return replace(value, reading=m.Leaf(binder))


def substituted(reading: Reading, values: Mapping[Binder, Reading]) -> Reading:
    return m.substitute(reading, lambda leaf: values.get(leaf.name, leaf)) if values else reading


def with_values(value: Value, values: Mapping[Binder, Reading]) -> Value:
    """A value that is no term, for use outside the scope of these binders."""
    match value:
        case Bits() | Quantity():
            return replace(value, reading=substituted(value.reading, values))
        case Tuned():
            steps = [
                Step(gate, power and substituted(power, values)) for gate, power in value.steps
            ]
            return replace(value, steps=tuple(steps))
        case Scaled():
            return Scaled(value.weight, with_values(value.value, values))
        case _:
            return value


def kind_of(value: Value) -> str:
    """What to call a value in a message."""
    match unscaled(value)[1]:
        case int() | float() | complex() | Pi(exponent=None):
            return "a number"
        case Ket():
            return "a ket"
        case Matrix():
            return "a matrix"
        case Unitary():
            return "a gate"
        case Tuned():
            return "a gate that depends on a measured value"
        case Bits(m.Constant()):
            return "a string of bits"
        case Bits():
            return "a measured value"
        case Quantity():
            return "a measured number"
        case RandomGate():
            return "a random choice of gates"
        case Pi() | Measure():
            return "a measurement"
        case NeedsPositions() | Discard() | Reset() | Kraus():
            return "an operation on states"
        case Callee():
            return "a definition with parameters"
        case _:
            return "a term"


def show_number(number: Number) -> str:
    if isinstance(number, int) and abs(number) < 10**18:
        return str(number)
    return f"{number:.9g}".replace("j", "i")
