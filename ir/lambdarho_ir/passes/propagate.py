"""Read constants and copies in place of the bits that were assigned them.

Assumes any valid circuit. Guarantees folded conditions with no outer negation, and no new
operation. It leaves the assignments that are no longer read to `remove_dead_code`.

A longer value takes a bit's place only in a branch that is the bit's one reader, so that no
condition grows by more than the text that then goes.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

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
    has_expressions,
    reads_of,
    walk,
    written,
)
from lambdarho_ir.conditions import (
    FALSE,
    Condition,
    as_constant,
    bits_read,
    is_atom,
    signed,
    substituted,
)
from lambdarho_ir.flow import Flow


class _Held(NamedTuple):
    """What a bit was given, which is stale once a bit in it has been written since."""

    value: Condition
    time: int


_UNKNOWN = _Held(FALSE, -1)


def propagate_bits(circuit: Circuit) -> Circuit:
    if not has_expressions(circuit.body):
        return circuit
    propagation = _Propagation(circuit)
    body = propagation.block(circuit.body)
    taken, outcome = set(circuit.results), []
    for bit in circuit.outcome:
        source = propagation.value(bit)
        outcome.append(source if isinstance(source, int) and source not in taken else bit)
        taken.add(outcome[-1])
    return replace(circuit, body=body, outcome=tuple(outcome))


class _Propagation:
    def __init__(self, circuit: Circuit) -> None:
        self.readers = Counter([bit for op in walk(circuit.body) for bit in reads_of(op)])
        self.readers.update(circuit.results)
        self.ever_written = written(circuit.body)
        self.held = Flow[Bit, _Held](
            lambda a, b: a if a == b else _UNKNOWN, lambda _, new: new is _UNKNOWN
        )
        self.time = 0
        self.written_at: dict[Bit, int] = {}

    def block(self, block: Block) -> Block:
        ops: list[Op] = []
        for op in block:
            match op:
                case Branch():
                    ops += self._branch(op)
                case Loop():
                    ops += self._loop(op)
                case Assign(bit, value):
                    if (value := substituted(value, self.value)) != bit:
                        self._write(bit, value)
                        ops.append(Assign(bit, value, op.origin))
                case _:
                    if isinstance(op, Measure):
                        self._write(op.bit)
                    ops.append(op)
        return tuple(ops)

    def value(self, bit: Bit, *, whole: bool = False) -> Condition:
        held = self.held.now.get(bit)
        if held is None:
            # No path that is left writes it, so its value makes no difference here.
            return FALSE if bit in self.ever_written else bit
        if held is _UNKNOWN or not (whole or is_atom(held.value)):
            return bit
        stale = any(self.written_at.get(b, 0) >= held.time for b in bits_read(held.value))
        return bit if stale else held.value

    def _write(self, bit: Bit, value: Condition | None = None) -> None:
        self.time += 1
        self.written_at[bit] = self.time
        self.held.put(bit, _UNKNOWN if value is None else _Held(value, self.time))

    def _branch(self, op: Branch) -> Block:
        test = substituted(op.condition, lambda b: self.value(b, whole=self.readers[b] == 1))
        if (known := as_constant(test)) is not None:
            return self.block(op.one if known else op.zero)
        zero, one = self.held.across(op.zero, op.one, lambda arm, _: self.block(arm))
        test, plain = signed(test)
        return branch(test, *((zero, one) if plain else (one, zero)), op.origin)

    def _loop(self, op: Loop) -> Block:
        if as_constant(substituted(op.condition, self.value)) is (not op.value):
            return ()
        for bit in written(op.body):
            self._write(bit)
        test, plain = signed(substituted(op.condition, self.value))
        _, body = self.held.across((), op.body, lambda arm, _: self.block(arm))
        return (Loop(test, op.value == plain, body, op.origin),)
