"""The circuit under construction, on virtual wires and bits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lambdarho.base import limits
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span
from lambdarho.lowering import errors
from lambdarho.lowering.renaming import Renaming
from lambdarho.lowering.signals import Logic, Signal, Speller
from lambdarho_ir.circuit import Assign, Bit, Block, Circuit, Measure, Op, Reset, Wire, branch
from lambdarho_ir.conditions import Condition, signed
from lambdarho_ir.synthesis.recipe import Recipe, placed, width_of


class Builder:
    """Hands out wires and bits in rising order, and collects operations."""

    def __init__(self, origin: Span | None) -> None:
        self.origin = origin
        """The place in the source that new operations are put down to."""
        self.ops: list[Op] = []
        self.wires = 0
        self.bits = 0
        self.left = limits.current().circuit
        self.recipes: dict[Operation, Recipe] = {}
        """What each operation that needed synthesis came to."""
        self.logic = Logic()
        self.speller = Speller(self._hold)
        self.renaming = Renaming()

    def spend(self, operations: int, span: Span) -> None:
        self.left -= operations
        if self.left < 0:
            raise errors.too_many_operations(span)

    def name_wires(self, count: int) -> tuple[Wire, ...]:
        """New wires, about whose contents nothing is promised."""
        self.wires += count
        return tuple(map(Wire, range(self.wires - count, self.wires)))

    def name_bit(self) -> Bit:
        self.bits += 1
        return Bit(self.bits - 1)

    def fresh(self, count: int) -> tuple[Wire, ...]:
        """New wires in |0⟩."""
        wires = self.name_wires(count)
        self.ops += [Reset(wire, self.origin) for wire in wires]
        return wires

    def follow(self, recipe: Recipe, wires: Sequence[Wire]) -> None:
        """Apply a recipe to these wires, and to as many spare ones as it needs."""
        if spares := width_of(recipe, len(wires)) - len(wires):
            wires = (*wires, *self.fresh(spares))
        self.ops += placed(recipe, wires, self.origin)

    def measure(self, wire: Wire) -> Bit:
        self.ops.append(Measure(wire, bit := self.name_bit(), self.origin))
        return bit

    def write(self, bit: Bit, signal: Signal) -> None:
        value = self.speller.condition(signal)
        self.ops.append(Assign(bit, value, self.origin))

    def as_bit(self, signal: Signal) -> Bit:
        return signal if isinstance(signal, int) else self._hold(self.speller.condition(signal))

    def _hold(self, value: Condition) -> Bit:
        self.left -= 1
        self.ops.append(Assign(bit := self.name_bit(), value, self.origin))
        return bit

    def branch(self, test: Signal, zero: Block, one: Block) -> Block:
        """A branch for the caller to place. Bits that its condition needs are assigned now."""
        if not (zero or one):
            return ()
        condition, value = signed(self.speller.condition(test))
        if not value:
            zero, one = one, zero
        return branch(condition, zero, one, self.origin)

    @contextmanager
    def writing(self, ops: list[Op]) -> Iterator[list[Op]]:
        """Append to `ops` for a while, in place of the enclosing block. Then restore the origin."""
        outer, origin, self.ops = self.ops, self.origin, ops
        self.speller.enter()
        try:
            yield ops
        finally:
            self.ops, self.origin = outer, origin
            self.speller.leave()

    def circuit(
        self, inputs: Sequence[Wire], outputs: Sequence[Wire], outcome: Sequence[Signal]
    ) -> Circuit:
        bits: dict[Bit, None] = {}
        for signal in outcome:
            bit = self.as_bit(signal)
            bits[self._hold(bit) if bit in bits else bit] = None
        body = self.renaming.applied(self.ops)
        return Circuit(self.wires, self.bits, body, tuple(inputs), tuple(outputs), tuple(bits))
