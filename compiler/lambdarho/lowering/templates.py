"""Operations that are made once, and copied onto other wires and bits at each use."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from lambdarho.base.limits import Fuel
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.signals import Formula
from lambdarho.lowering.values import Result, Value, Wires
from lambdarho_ir.circuit import Bit, Block, Origin, Wire, rename

# A call is recorded again inside each one around it, which without a cap would be quadratic.
_MOST_STEPS = 400


class Template(NamedTuple):
    ops: Block
    argument: tuple[Wire, ...]
    wires: range
    """Those that it makes, as `bits` are."""
    bits: range
    value: Wires | Result
    sites: tuple[Origin, ...]
    """The origins that belong to the use."""

    def copy(
        self, builder: Builder, argument: Sequence[Wire], sites: Sequence[Origin]
    ) -> Wires | Result:
        new = *argument, *builder.name_wires(len(self.wires))
        wires = dict(zip([*self.argument, *map(Wire, self.wires)], new, strict=True))
        bits = {Bit(bit): builder.name_bit() for bit in self.bits}
        builder.ops += rename(self.ops, wires, bits, dict(zip(self.sites, sites, strict=True)))
        held = tuple([wires[wire] for wire in self.value.wires])
        if isinstance(self.value, Wires):
            return Wires(held)
        signals = [bits[s] if isinstance(s, int) else s for s in self.value.signals]
        return Result(tuple(signals), held)


class _Call(NamedTuple):
    template: Template
    steps: int
    operations: int


class Calls:
    """Closed functions that are applied to states again and again, outside all branches.

    A copy is just what lowering the call would give, and counts as much against the limits.
    """

    def __init__(self, builder: Builder, fuel: Fuel) -> None:
        self.builder, self.fuel = builder, fuel
        self._known: dict[tuple[Hashable, int], _Call | None] = {}
        """None after the first call, since most functions have no second."""

    def apply(
        self,
        function: Hashable,
        argument: Wires,
        sites: tuple[Origin, ...],
        lower: Callable[[], Value],
    ) -> Value:
        builder, fuel = self.builder, self.fuel
        if (key := (function, len(argument.wires))) not in self._known:
            self._known[key] = None
            return lower()
        call = self._known[key]
        # A call that passes a limit is lowered, so that the error is at its place.
        if call and call.steps <= fuel.left and call.operations <= builder.left:
            fuel.left -= call.steps
            builder.left -= call.operations
            return call.template.copy(builder, argument.wires, sites)
        start, wires, bits = len(builder.ops), builder.wires, builder.bits
        steps, operations = fuel.left, builder.left
        value = lower()
        steps, operations = steps - fuel.left, operations - builder.left
        small = steps + operations <= _MOST_STEPS
        if small and isinstance(value, Wires | Result) and _is_plain(value):
            made = range(wires, builder.wires), range(bits, builder.bits)
            ops = builder.renaming.applied(builder.ops[start:])
            template = Template(ops, argument.wires, *made, value, sites)
            self._known[key] = _Call(template, steps, operations)
        return value


def _is_plain(value: Wires | Result) -> bool:
    return isinstance(value, Wires) or not any(isinstance(s, Formula) for s in value.signals)
