"""Replace each loop by a fixed number of conditional rounds.

Assumes virtual wires. Guarantees no loop and, if there was one, one more bit, `exhausted`. Where
that is 0 the result is the original's. Where it is 1 some loop wanted another round, and the
circuit went on without it.
"""

from collections.abc import Sequence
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
    Origin,
    Reset,
    walk,
    when,
)
from lambdarho_ir.conditions import FALSE, TRUE, constant

MAX_OPERATIONS = 5_000_000


class _AtLoop(Exception):
    def __init__(self, origin: Origin = None) -> None:
        super().__init__()
        self.origin = origin
        """That of the circuit's first loop."""


class LoopRemains(_AtLoop):
    """The profile has no loops, and no number of rounds was given."""


class TooManyRounds(_AtLoop):
    """The unrolled circuit would have more operations than it may."""


def first_loop(circuit: Circuit) -> Loop | None:
    return next((op for op in walk(circuit.body) if isinstance(op, Loop)), None)


def unroll(circuit: Circuit, rounds: int, most: int = MAX_OPERATIONS) -> Circuit:
    if (first := first_loop(circuit)) is None:
        return circuit
    if _size(circuit.body, rounds) > most:
        raise TooManyRounds(first.origin)
    flag = Bit(circuit.bits)

    def unrolled(block: Block) -> Block:
        ops: list[Op] = []
        for op in block:
            if isinstance(op, Branch):
                ops.append(Branch(op.condition, unrolled(op.zero), unrolled(op.one), op.origin))
            elif isinstance(op, Loop):
                body, certain = unrolled(op.body), int(rounds > 0 and _enters(ops, op))
                again = (when(op.condition, op.value, body, op.origin),) if body else ()
                ops += body * certain + again * (rounds - certain)
                ops.append(
                    when(op.condition, op.value, (Assign(flag, TRUE, op.origin),), op.origin)
                )
            else:
                ops.append(op)
        return tuple(ops)

    body = (Assign(flag, FALSE, first.origin), *unrolled(circuit.body))
    return replace(circuit, bits=flag + 1, body=body, exhausted=(flag,))


def _enters(before: Sequence[Op], loop: Loop) -> bool:
    """Whether the loop's bit has just been given the value that the loop runs on."""
    match before[-2:]:
        case [Reset(cleared), Measure(wire, bit)]:
            return (wire, bit, loop.value) == (cleared, loop.condition, False)
        case [*_, Assign(bit, value)]:
            return (bit, value) == (loop.condition, constant(loop.value))
        case _:
            return False


def _size(block: Block, rounds: int) -> int:
    size = len(block)
    for op in block:
        if isinstance(op, Branch):
            size += _size(op.zero, rounds) + _size(op.one, rounds)
        elif isinstance(op, Loop):
            size += rounds * (1 + _size(op.body, rounds))
    return size
