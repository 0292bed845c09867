"""Move what both arms of a branch start or end with out of it. Equal arms leave no branch.

Assumes any valid circuit, and finds more once `align_arms` has run. Guarantees that each path has
the same operations as before, in the same order on each wire and bit, except that two
assignments to one bit may become one that chooses between their values.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from lambdarho_ir.circuit import (
    Assign,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    bits_of,
    branch,
    lanes_of,
    reads_of,
    shape_of,
    walk,
    wires_of,
    with_arms,
    written,
)
from lambdarho_ir.conditions import choice, is_atom
from lambdarho_ir.flow import is_tall


def hoist_shared(circuit: Circuit) -> Circuit:
    return replace(circuit, body=hoisted(circuit.body))


def hoisted(block: Block) -> Block:
    if not block or (len(block) == 1 and isinstance(block[0], Gate)):
        return block
    ops: list[Op] = []
    for op in block:
        if isinstance(op, Branch):
            for step in with_arms(op, hoisted(op.zero), hoisted(op.one)):
                assert isinstance(step, Branch)
                ops += _split(step) if step.zero and step.one else (step,)
        else:
            ops.append(replace(op, body=hoisted(op.body)) if isinstance(op, Loop) else op)
    return tuple(ops)


def _split(op: Branch) -> Block:
    def leaves_the_test(inner: Op) -> bool:
        return isinstance(inner, Gate) or written([inner]).isdisjoint(reads_of(op))

    before, zero, one = _shared_start(op.zero, op.one, leaves_the_test)
    after, zero, one = _shared_start(zero[::-1], one[::-1], lambda _: True)
    chosen = _chosen(op, zero, one)
    zero, one = zero[len(chosen) :][::-1], one[len(chosen) :][::-1]
    return before + branch(op.condition, zero, one, op.origin) + (after + chosen)[::-1]


def _chosen(op: Branch, zero: Block, one: Block) -> Block:
    """One assignment for each two to the same bit with which the reversed arms start."""
    chosen: list[Op] = []
    for a, b in zip(zero, one, strict=False):
        if not (isinstance(a, Assign) and isinstance(b, Assign) and a.bit == b.bit):
            break
        if not (isinstance(op.condition, int) and is_atom(a.value) and is_atom(b.value)):
            break
        chosen.append(Assign(a.bit, choice(op.condition, a.value, b.value), a.origin))
    if not chosen or is_tall(zero + one) or op.condition in written(zero + one):
        return ()
    return tuple(chosen)


class _Front:
    """The operations of a block that can go first, as others are taken away."""

    def __init__(self, block: Block) -> None:
        self.left = dict(enumerate(block))
        self.lanes = [sorted(lanes_of(op)) for op in block]
        self.queues: dict[int, deque[int]] = defaultdict(deque)
        for k, lanes in enumerate(self.lanes):
            for lane in lanes:
                self.queues[lane].append(k)

    def first_on(self, lane: int) -> int | None:
        k = self.queues[lane][0] if self.queues[lane] else None
        return k if k is not None and all(self.queues[n][0] == k for n in self.lanes[k]) else None

    def take(self, k: int) -> Op:
        for lane in self.lanes[k]:
            self.queues[lane].popleft()
        return self.left.pop(k)


def _shared_start(
    zero: Block, one: Block, movable: Callable[[Op], bool]
) -> tuple[Block, Block, Block]:
    """What the arms start with, mostly in one order, and what is left of each."""
    if not (zero and one):
        return (), zero, one
    k, most = 0, 0 if is_tall(zero + one) else min(len(zero), len(one))
    while k < most and zero[k] == one[k] and movable(zero[k]):
        k += 1
    more, rest_of_zero, rest_of_one = _shared_out_of_order(zero[k:], one[k:], movable)
    return zero[:k] + more, rest_of_zero, rest_of_one


def _shared_out_of_order(
    zero: Block, one: Block, movable: Callable[[Op], bool]
) -> tuple[Block, Block, Block]:
    if not (zero and one) or _gates_in_one_place(zero + one):
        return (), zero, one
    if set(map(shape_of, zero)).isdisjoint(map(shape_of, one)):
        return (), zero, one
    if is_tall(zero) != is_tall(one):
        j, k = (next((n for n, op in enumerate(a) if is_tall([op])), len(a)) for a in (zero, one))
        start, rest_of_zero, rest_of_one = _shared_start(zero[:j], one[:k], movable)
        return start, rest_of_zero + zero[j:], rest_of_one + one[k:]
    left, right = _Front(zero), _Front(one)
    shared: dict[int, Op] = {}
    pending = list(left.queues)
    while pending:
        lane = pending.pop()
        a, b = left.first_on(lane), right.first_on(lane)
        if a is not None and b is not None and _equal(zero[a], one[b]) and movable(zero[a]):
            shared[a] = left.take(a)
            right.take(b)
            pending += left.lanes[a]
    ordered = tuple([shared[j] for j in sorted(shared)])
    return ordered, tuple(left.left.values()), tuple(right.left.values())


def _gates_in_one_place(block: Block) -> bool:
    """Then none can go before another."""
    first = wires_of(block[0])
    return all(isinstance(op, Gate) and op.wires == first for op in block)


def _equal(one: Op, other: Op) -> bool:
    """`==` would recurse through C, which a deep nest of branches overflows."""
    if not isinstance(one, (Branch, Loop)):
        return one == other
    return all(
        a and b and (shape_of(a), wires_of(a), bits_of(a)) == (shape_of(b), wires_of(b), bits_of(b))
        for a, b in zip_longest(walk([one]), walk([other]))
    )
