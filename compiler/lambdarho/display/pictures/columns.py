"""The column in which each operation of a circuit is drawn: the first that keeps the order."""

from typing import NamedTuple

from lambdarho_ir.circuit import (
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Reset,
    bits_of,
    touched,
    wires_of,
)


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
        self._block(circuit.body, 0)
        self.count = max(self._free, default=0)
        self.frames.sort(key=lambda frame: frame.depth)

    def _block(self, block: Block, depth: int) -> None:
        for op in block:
            if isinstance(op, Branch | Loop):
                self._control(op, depth)
                continue
            wires, bits = wires_of(op), bits_of(op)
            column = self._take(min(wires), max(wires), *(self._bit_free[bit] for bit in bits))
            for bit in bits:
                self._bit_free[bit] = column + 1
            if column < self._most:
                self.placed.append(Placed(column, op))

    def _control(self, op: Branch | Loop, depth: int) -> None:
        if isinstance(op, Loop):
            arms = [("while", f"c{op.bit} = {int(op.value)}", op.body)]
        else:
            arms = [("if", f"c{op.bit} = {int(bool(op.one))}", op.one or op.zero)]
            arms += [("else", "", op.zero)] if op.one and op.zero else []
        wires: set[int] = {*touched([op])} or {0}
        top, bottom = min(wires), max(wires)
        for k, (keyword, condition, body) in enumerate(arms):
            first = self._take(top, bottom, self._bit_free[op.bit] if k == 0 else 0)
            # The bit may be measured into again, which must be drawn after this test of it.
            if k == 0:
                self._bit_free[op.bit] = first + 1
            self._block(body, depth + 1)
            closes = k == len(arms) - 1
            last = self._take(top, bottom) if closes else max(self._free[top : bottom + 1]) - 1
            if first < self._most:
                self.frames.append(
                    Frame(keyword, condition, first, last, top, bottom, depth, closes)
                )

    def _take(self, top: int, bottom: int, earliest: int = 0) -> int:
        """The first column that is free on these wires and on all between them."""
        column = max(earliest, *self._free[top : bottom + 1])
        self._free[top : bottom + 1] = [column + 1] * (bottom + 1 - top)
        return column
