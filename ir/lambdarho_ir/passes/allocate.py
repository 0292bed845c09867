"""Assign qubits to virtual wires, and number the bits.

Assumes that no result depends on what a wire other than an input holds before its first reset,
nor on a bit before its first write. Guarantees dense numbering, with the inputs first, and that
sharing bits adds nothing to the depth.
"""

import heapq
import math
from collections.abc import Iterable, Mapping
from dataclasses import field
from typing import Generic, TypeVar

from lambdarho_ir.circuit import (
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Reset,
    Wire,
    bits_of,
    rename,
    walk,
    wires_of,
)
from lambdarho_ir.records import dataclass
from lambdarho_ir.timing import Timing

Lane = TypeVar("Lane", Wire, Bit)


@dataclass(slots=True)
class _Lifetimes(Generic[Lane]):
    """When each wire or bit is first and last needed, in the order of the text."""

    first: dict[Lane, float] = field(default_factory=dict)
    last: dict[Lane, float] = field(default_factory=dict)

    def need(self, lanes: Iterable[Lane], time: float) -> None:
        for lane in lanes:
            self.first.setdefault(lane, time)
            self.last[lane] = time

    def carry(self, lanes: Iterable[Lane], start: float, end: float) -> None:
        """What enters a loop is needed again by its next round."""
        self.need([lane for lane in lanes if self.first[lane] <= start], end)

    def may_share(self) -> bool:
        return bool(self.first) and min(self.last.values()) < max(self.first.values())

    def assign(
        self, reuse: bool, starts: Mapping[Lane, int], ends: Mapping[Lane, int]
    ) -> dict[Lane, int]:
        """A lane takes another's slot only if it also starts no sooner than that one ends."""
        slots: dict[Lane, int] = {}
        busy: list[tuple[float, int, int]] = []
        free: list[tuple[int, int]] = []
        for lane, start in self.first.items():
            while reuse and busy and busy[0][0] < start:
                heapq.heappush(free, heapq.heappop(busy)[1:])
            fits = free and free[0][0] <= starts.get(lane, 0)
            slots[lane] = heapq.heappop(free)[1] if fits else len(busy) + len(free)
            heapq.heappush(busy, (self.last[lane], ends.get(lane, 0), slots[lane]))
        return slots


def allocate(circuit: Circuit, *, wires: bool, bits: bool) -> Circuit:
    """With `wires`, those whose lifetimes do not overlap share a qubit, and so for `bits`."""
    wire_lives, bit_lives = _Lifetimes[Wire](), _Lifetimes[Bit]()
    wire_lives.need(circuit.inputs, 0)
    _scan(circuit.body, 0, wire_lives, bit_lives)
    wire_lives.need(circuit.outputs, math.inf)
    bit_lives.need(circuit.results, math.inf)
    qubit = {wire: Wire(slot) for wire, slot in wire_lives.assign(wires, {}, {}).items()}
    if bits and bit_lives.may_share():
        timing = Timing(circuit.body, qubit)
        slots = bit_lives.assign(True, timing.first_write, timing.last_use)
    else:
        slots = bit_lives.assign(False, {}, {})
    place = {bit: Bit(slot) for bit, slot in slots.items()}
    return Circuit(
        wires=len(set(qubit.values())) or 1,  # No target takes an empty register.
        bits=len(set(place.values())),
        body=rename(circuit.body, qubit, place),
        inputs=tuple(qubit[wire] for wire in circuit.inputs),
        outputs=tuple(qubit[wire] for wire in circuit.outputs),
        outcome=tuple(place[bit] for bit in circuit.outcome),
        readout=tuple(place[bit] for bit in circuit.readout),
        exhausted=tuple(place[bit] for bit in circuit.exhausted),
    )


def _scan(block: Block, time: int, wires: _Lifetimes[Wire], bits: _Lifetimes[Bit]) -> int:
    first, last = wires.first, wires.last
    for op in block:
        time += 1
        for wire in op.wires if isinstance(op, Gate) else wires_of(op):
            last[wire] = time
            if wire not in first:
                first[wire] = time
        if isinstance(op, (Gate, Reset)):
            continue
        bits.need(bits_of(op), time)
        if isinstance(op, Branch):
            time = _scan(op.zero + op.one, time, wires, bits)
        elif isinstance(op, Loop):
            start, time = time, _scan(op.body, time, wires, bits)
            for inner in walk([op]):
                wires.carry(wires_of(inner), start, time)
                bits.carry(bits_of(inner), start, time)
    return time
