"""Compile-time descriptions of run-time values. None of them holds a quantum state."""

from __future__ import annotations

from typing import TypeAlias

from lambdarho.lowering.signals import Constant, Signal
from lambdarho_ir.circuit import Wire
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True)
class Wires:
    """A state."""

    wires: tuple[Wire, ...]


@dataclass(frozen=True, slots=True)
class Result:
    """An outcome, most significant bit first and without need of leading zeros, and a state."""

    signals: tuple[Signal, ...]
    wires: tuple[Wire, ...]

    def padded(self, bits: int) -> tuple[Signal, ...]:
        return (Constant.ZERO,) * (bits - len(self.signals)) + self.signals


class Function:
    """A function value. Each calculus defines its own closures."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Split:
    test: Signal
    zero: Decision
    one: Decision


Decision: TypeAlias = int | Split
"""A tree that leads from signals to the number of an arm."""


@dataclass(frozen=True, slots=True, eq=False)
class Choice(Function):
    """A function that is picked at run time. Applying it branches again on the same tests."""

    decision: Decision
    options: dict[int, Value]


Value: TypeAlias = Wires | Result | Function


def constant(number: int) -> tuple[Signal, ...]:
    return tuple(Constant(int(digit)) for digit in f"{number:b}")
