"""The column in which each operation of a circuit is drawn: the first that keeps the order."""

from typing import NamedTuple

from lambdarho_ir.circuit import (
    Assign,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Reset,
    bits_of,
    touched,
    wires_of,
)
from lambdarho_ir.printing import write_condition, write_test

_MAX_HEADING = 60


class Placed(NamedTuple):
    column: int
    op: Gate | Measure | Reset


class Frame(NamedTuple):
    """An arm of a branch, or the body of a loop. Its first column holds its heading."""

    keyword: str
    condition: str
    first: int
    last: int
    top: int
    bottom: int
    depth: int
    closes: bool
    """Whether its last column is its own, and holds its right edge. If not, `else` follows."""


class Columns:
    """What starts within the first `most` columns. `count` is the number that all would take."""

    def __init__(self, circuit: Circuit, most: int) -> None:
        self.placed: list[Placed] = []
        self.frames: list[Frame] = []
        self._most = most
        self._free = [0] * circuit.wires
        self._bit_free = [0] * circuit.bits
        self._block(circuit.body, 0, 0)
        self.count = max(self._free, default=0)
        self.frames.sort(key=lambda frame: frame.depth)

    def _block(self, block: Block, depth: int, top: int) -> None:
        for op in block:
            if isinstance(op, Branch | Loop):
                self._control(op, depth, top)
                continue
            if isinstance(op, Assign):
                self._assign(op, depth, top)
                continue
            wires = wires_of(op)
            column = self._take(min(wires), max(wires), self._ready(op))
            self._use(op, column)
            if column < self._most:
                self.placed.append(Placed(column, op))

    def _control(self, op: Branch | Loop, depth: int, top: int) -> None:
        if isinstance(op, Loop):
            arms = [("while", write_test(op.condition, op.value), op.body)]
        else:
            arms = [("if", write_test(op.condition, bool(op.one)), op.one or op.zero)]
            arms += [("else", "", op.zero)] if op.one and op.zero else []
        wires: set[int] = {*touched([op])} or {top}
        top, bottom = min(wires), max(wires)
        for k, (keyword, condition, body) in enumerate(arms):
            first = self._take(top, bottom, self._ready(op) if k == 0 else 0)
            # The bit may be measured into again, which must be drawn after this test of it.
            if k == 0:
                self._use(op, first)
            self._block(body, depth + 1, top)
            closes = k == len(arms) - 1
            last = self._take(top, bottom) if closes else max(self._free[top : bottom + 1]) - 1
            if first < self._most:
                self.frames.append(
                    Frame(keyword, _cut(condition), first, last, top, bottom, depth, closes)
                )

    def _assign(self, op: Assign, depth: int, top: int) -> None:
        """An assignment has no wire, so it is an empty frame on the first of its block."""
        first = self._take(top, top, self._ready(op))
        self._use(op, first)
        last, text = self._take(top, top), f"c{op.bit} := {write_condition(op.value)}"
        if first < self._most:
            self.frames.append(Frame("set", _cut(text), first, last, top, top, depth, True))

    def _ready(self, op: Op) -> int:
        return max([self._bit_free[bit] for bit in bits_of(op)], default=0)

    def _use(self, op: Op, column: int) -> None:
        for bit in bits_of(op):
            self._bit_free[bit] = column + 1

    def _take(self, top: int, bottom: int, earliest: int = 0) -> int:
        """The first column that is free on these wires and on all between them."""
        column = max(earliest, *self._free[top : bottom + 1])
        self._free[top : bottom + 1] = [column + 1] * (bottom + 1 - top)
        return column


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_HEADING else f"{text[: _MAX_HEADING - 1]}…"
