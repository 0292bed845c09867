"""The new names that joins give to wires and bits.

A join renames only what one of its arms has made, and nothing outside that arm knows the old name.
So all the renaming can be done at the end, and an arm is not rewritten at each level above it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from lambdarho_ir.circuit import Bit, Block, Branch, Loop, Op, Wire, bits_of, rename, walk, wires_of

_Name = TypeVar("_Name", Wire, Bit)


class Renaming:
    def __init__(self) -> None:
        self.wires: dict[Wire, Wire] = {}
        self.bits: dict[Bit, Bit] = {}
        self._walked: dict[int, tuple[Op, set[Wire]]] = {}
        """By identity, the branches and loops of blocks that have been walked. The first in each
        block has the wires of the whole block."""

    def grant(
        self, wishes: Mapping[Wire, Wire], block: Sequence[Op], kept: Iterable[Wire]
    ) -> dict[Wire, Wire]:
        """Rename each wire as wished, if the block neither acts on the new name nor keeps it."""
        if not wishes:
            return {}
        busy = self._touched(block)
        held = set(kept)
        names = {old: new for old, new in wishes.items() if new not in busy and new not in held}
        self.wires |= names
        busy.update(names.values())
        return names

    def applied(self, ops: Sequence[Op]) -> Block:
        if not (self.wires or self.bits):
            return tuple(ops)
        inner = list(walk(ops))
        wires = {wire: _last(self.wires, wire) for op in inner for wire in wires_of(op)}
        bits = {bit: _last(self.bits, bit) for op in inner for bit in bits_of(op)}
        return rename(ops, wires, bits)

    def _touched(self, block: Sequence[Op]) -> set[Wire]:
        found: set[Wire] = set()
        pending = list(block)
        for op in pending:
            if id(op) in self._walked:
                small, found = sorted([self._walked.pop(id(op))[1], found], key=len)
                found |= small
            elif isinstance(op, Branch | Loop):
                pending += op.body if isinstance(op, Loop) else op.zero + op.one
            else:
                found.update([_last(self.wires, wire) for wire in wires_of(op)])
        for k, op in enumerate(op for op in block if isinstance(op, Branch | Loop)):
            self._walked[id(op)] = op, set() if k else found
        return found


def _last(names: dict[_Name, _Name], name: _Name) -> _Name:
    """The end of a chain of new names, which is cut short for next time."""
    chain = []
    while name in names:
        chain.append(name)
        name = names[name]
    for old in chain:
        names[old] = name
    return name
