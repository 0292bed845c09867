"""The circuit under construction, on virtual wires and bits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lambdarho.base import limits
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span
from lambdarho.lowering import errors
from lambdarho.lowering.values import Constant, Signal
from lambdarho_ir.circuit import Bit, Block, Branch, Circuit, Gate, Measure, Op, Reset, Wire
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
        """Set a bit. Qiskit cannot assign to one, so the value goes through a spare qubit."""
        (spare,) = self.fresh(1)
        flip = Gate("x", (spare,), (), self.origin)
        if signal is Constant.ONE:
            self.ops.append(flip)
        elif signal is not Constant.ZERO:
            self.ops.append(Branch(signal, (), (flip,), self.origin))
        self.ops.append(Measure(spare, bit, self.origin))

    def as_bit(self, signal: Signal) -> Bit:
        if not isinstance(signal, Constant):
            return signal
        self.write(bit := self.name_bit(), signal)
        return bit

    @contextmanager
    def writing(self, ops: list[Op]) -> Iterator[list[Op]]:
        """Append to `ops` for a while, in place of the enclosing block. Then restore the origin."""
        outer, origin, self.ops = self.ops, self.origin, ops
        try:
            yield ops
        finally:
            self.ops, self.origin = outer, origin

    def circuit(
        self, inputs: Sequence[Wire], outputs: Sequence[Wire], outcome: Sequence[Signal]
    ) -> Circuit:
        bits = tuple(map(self.as_bit, outcome))
        body: Block = tuple(self.ops)
        return Circuit(self.wires, self.bits, body, tuple(inputs), tuple(outputs), bits)
