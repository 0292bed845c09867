"""Gathering gates into blocks on a few qubits, so that a large state is passed over seldom."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

_LOOKAHEAD = 48


class Placed(Protocol):
    @property
    def controls(self) -> tuple[int, ...]: ...
    @property
    def targets(self) -> tuple[int, ...]: ...


T = TypeVar("T", bound=Placed)


class Block(NamedTuple, Generic[T]):
    qubits: frozenset[int]
    operations: list[T]


def blocks_of(operations: Sequence[T], most: int) -> Iterator[Block[T]]:
    """Blocks that do the same, each on at most `most` qubits unless one operation has more.

    An operation only ever moves past others that share no qubit with it.
    """
    rest = deque(_units(operations))
    while rest:
        qubits, taken = rest.popleft()
        window = [rest.popleft() for _ in range(min(_LOOKAHEAD, len(rest)))]
        while (k := _cheapest(window, qubits)) is not None:
            if len(wider := qubits | window[k].qubits) > most:
                break
            qubits = wider
            taken += window.pop(k).operations
        rest.extendleft(reversed(window))
        yield Block(qubits, taken)


def _units(operations: Sequence[T]) -> list[Block[T]]:
    """Each operation on several qubits, with the one-qubit gates next to it."""
    units: list[Block[T]] = []
    latest: dict[int, Block[T]] = {}
    early: dict[int, list[T]] = defaultdict(list)
    for op in operations:
        first, *others = qubits = op.controls + op.targets
        if others:
            before = [gate for qubit in qubits for gate in early.pop(qubit, ())]
            units.append(Block(frozenset(qubits), [*before, op]))
            latest.update(dict.fromkeys(qubits, units[-1]))
        else:
            (latest[first].operations if first in latest else early[first]).append(op)
    return units + [Block(frozenset([qubit]), gates) for qubit, gates in early.items()]


def _cheapest(window: Sequence[Block[T]], qubits: frozenset[int]) -> int | None:
    """Of the units that no earlier one holds back, the first that adds the fewest qubits."""
    held: set[int] = set()
    added = {}
    for k, unit in enumerate(window):
        if held.isdisjoint(unit.qubits):
            added[k] = len(unit.qubits - qubits)
        held |= unit.qubits
    return min(added, key=added.__getitem__, default=None)
