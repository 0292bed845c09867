"""Measure once a qubit that is measured twice, with nothing between that could change the result.

Assumes any valid circuit. Guarantees that measurements only go, and that no assignment is added.
So both stay if both bits are results: a second measurement is the cheapest copy of a bit.
"""

from collections import Counter
from dataclasses import replace

from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Block,
    Branch,
    Circuit,
    Loop,
    Measure,
    Op,
    branch,
    reads_of,
    rename,
    walk,
)
from lambdarho_ir.flow import is_tall
from lambdarho_ir.passes.commuting import axes_of


def measure_once(circuit: Circuit) -> Circuit:
    wires = [op.wire for op in walk(circuit.body) if type(op) is Measure]
    if len(set(wires)) == len(wires):
        return circuit
    merging = _Merging(circuit)
    body, names = merging.block(circuit.body), merging.names
    outcome, readout, exhausted = (
        tuple([names.get(bit, bit) for bit in bits])
        for bits in (circuit.outcome, circuit.readout, circuit.exhausted)
    )
    body = rename(body, {}, names) if names else body
    return replace(circuit, body=body, outcome=outcome, readout=readout, exhausted=exhausted)


class _Merging:
    def __init__(self, circuit: Circuit) -> None:
        ops = list(walk(circuit.body))
        self.writes = Counter([op.bit for op in ops if isinstance(op, Measure | Assign)])
        self.results = set(circuit.results)
        self.read = {bit for op in ops for bit in reads_of(op)} | self.results
        self.names: dict[Bit, Bit] = {}

    def block(self, block: Block) -> Block:
        ops: list[Op] = []
        measured: dict[int, Bit] = {}
        """The bit into which each wire that is still collapsed was measured."""
        source: dict[int, int] = {}
        """The wire whose measurement each bit still holds."""
        for op in block:
            if isinstance(op, Measure):
                first = measured.get(op.wire)
                if first is None or source.get(first) != op.wire or not self._merge(first, op.bit):
                    measured[op.wire], source[op.bit] = op.bit, op.wire
                    ops.append(op)
                continue
            if is_tall([op]):
                measured.clear()
            for lane, axis in axes_of(op).items() if measured else ():
                if axis != "z":
                    measured.pop(lane, None)
                    source.pop(~lane, None)
            if isinstance(op, Branch):
                ops += branch(op.condition, self.block(op.zero), self.block(op.one), op.origin)
            else:
                ops.append(replace(op, body=self.block(op.body)) if isinstance(op, Loop) else op)
        return tuple(ops)

    def _merge(self, first: Bit, second: Bit) -> bool:
        """Let the first bit stand for the second, if it can."""
        if second == first or second not in self.read:
            return True
        if self.writes[first] > 1 or self.writes[second] > 1 or {first, second} <= self.results:
            return False
        if second in self.results:
            self.results.add(first)
        self.names[second] = first
        return True
