"""The joint distribution of some coins, and of the gates that they have picked so far."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lambdarho_ir.circuit import Assign, Bit, Block, Branch, Gate, Measure, Reset, Wire
from lambdarho_ir.conditions import holds
from lambdarho_targets.stabilizer.cliffords import matrix_of, spelling, word_of

_ROUNDING = 1e-30
"""The probability that a half turn, as a float, leaves behind."""


class World(NamedTuple):
    """One way in which the coins can have fallen."""

    ones: frozenset[Bit] = frozenset()
    gates: frozenset[tuple[Wire, tuple[Gate, ...]]] = frozenset()
    """What has still to be applied to each wire."""

    def on(self, wire: Wire) -> tuple[Gate, ...]:
        return next((gates for own, gates in self.gates if own == wire), ())

    def with_bit(self, bit: Bit, value: bool) -> "World":
        return World(self.ones | {bit} if value else self.ones - {bit}, self.gates)

    def with_gates(self, wire: Wire, gates: tuple[Gate, ...]) -> "World":
        if gates and (names := spelling(word_of(gates))) is not None:
            gates = tuple(Gate(name, (wire,), (), gates[-1].origin) for name in names)
        others = frozenset(entry for entry in self.gates if entry[0] != wire)
        return World(self.ones, others | {(wire, gates)} if gates else others)


_Chances = Iterable[tuple[World, float]]


@dataclass(eq=False, slots=True)
class Coins:
    """What is independent of all else, on these lanes: wire k as k, and bit k as ~k."""

    lanes: set[int] = field(default_factory=set)
    worlds: dict[World, float] = field(default_factory=lambda: {World(): 1.0})

    def include(self, other: "Coins") -> None:
        self.lanes |= other.lanes
        self.worlds = {
            World(one.ones | two.ones, one.gates | two.gates): p * q
            for one, p in self.worlds.items()
            for two, q in other.worlds.items()
        }

    def follow(self, block: Block) -> None:
        """Run gates on one qubit, and what is classical. What is measured or reset began in |0⟩."""
        self.worlds = _summed(_followed(block, self.worlds.items()))

    def forget(self, lane: int) -> None:
        self.lanes.remove(lane)
        if lane < 0:
            self._map(lambda world: world.with_bit(Bit(~lane), False))
        else:
            self._map(lambda world: world.with_gates(Wire(lane), ()))

    def _map(self, change: Callable[[World], World]) -> None:
        self.worlds = _summed((change(world), p) for world, p in self.worlds.items())


def _summed(chances: _Chances) -> dict[World, float]:
    worlds: dict[World, float] = {}
    for world, p in chances:
        worlds[world] = worlds.get(world, 0.0) + p
    return worlds


def _followed(block: Block, chances: _Chances) -> _Chances:
    for op in block:
        match op:
            case Gate(wires=(wire,)):
                chances = [(w.with_gates(wire, (*w.on(wire), op)), p) for w, p in chances]
            case Reset(wire):
                chances = [(w.with_gates(wire, ()), p) for w, p in chances]
            case Measure():
                chances = [(after, p * q) for w, p in chances for after, q in _tossed(op, w)]
            case Assign(bit, value):
                chances = [
                    (w.with_bit(bit, holds(value, w.ones.__contains__)), p) for w, p in chances
                ]
            case Branch(test, zero, one):
                sides: tuple[list[tuple[World, float]], ...] = [], []
                for world, p in chances:
                    sides[holds(test, world.ones.__contains__)].append((world, p))
                chances = [*_followed(zero, sides[0]), *_followed(one, sides[1])]
    return chances


def _tossed(op: Measure, world: World) -> Iterator[tuple[World, float]]:
    weights = [float(abs(a)) ** 2 for a in matrix_of(word_of(world.on(op.wire)))[:, 0]]
    for value, left in enumerate([(), (Gate("x", (op.wire,), (), op.origin),)]):
        if weights[value] > _ROUNDING:
            after = world.with_gates(op.wire, left).with_bit(op.bit, bool(value))
            yield after, weights[value] / sum(weights)
