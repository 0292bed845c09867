"""What an expression can be at compile time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lambdarho.base.literals import Amplitudes, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho.terms import Discard, Measure, Reset, Term
from lambdarho_ir.gates import Array

Number: TypeAlias = int | float | complex


@dataclass(frozen=True, slots=True, eq=False)
class Ket:
    """A tensor product of vectors, not yet known to be normalised."""

    factors: tuple[Amplitudes, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Matrix:
    """A tensor product of matrices, not yet known to be a gate or a state."""

    factors: tuple[Array, ...]
    hint: str | None = None
    """What the user may have meant, should it turn out to be neither."""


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


Literal: TypeAlias = Ket | Matrix | Unitary
Value: TypeAlias = Number | Literal | Scaled | RandomGate | Pi | NeedsPositions | Callee | Term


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
        case RandomGate():
            return "a random choice of gates"
        case Pi() | Measure():
            return "a measurement"
        case NeedsPositions() | Discard() | Reset():
            return "an operation on states"
        case Callee():
            return "a definition with parameters"
        case _:
            return "a term"


def show_number(number: Number) -> str:
    if isinstance(number, int) and abs(number) < 10**18:
        return str(number)
    return f"{number:.9g}".replace("j", "i")
