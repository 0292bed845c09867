"""Give the same names to the private wires and bits of arms that do the same thing.

Assumes virtual wires, so that a name which only one arm uses is private to it. Guarantees the same
operations in the same order, with only such names changed.

Lowering makes new wires in each arm, so equal arms differ in their names until this has run. It
is sound because the arms exclude each other, and nothing else touches what is renamed.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from lambdarho_ir.circuit import (
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    Wire,
    bits_of,
    rename,
    shape_of,
    walk,
    wires_of,
)
from lambdarho_ir.flow import is_tall


def align_arms(circuit: Circuit) -> Circuit:
    if not _has_private_names(circuit.body):
        return circuit
    uses = _uses(walk(circuit.body))
    uses.update([*circuit.inputs, *circuit.outputs, *(~bit for bit in circuit.results)])
    return replace(circuit, body=_aligned(circuit.body, uses))


def _has_private_names(block: Block) -> bool:
    """A wire that is made in an arm starts with a reset there, and a bit with a write."""
    nested = walk([op for op in block if type(op) in (Branch, Loop)])
    return not set(map(type, nested)) <= {Gate, Branch}


def _lanes(op: Op) -> list[int]:
    return [*wires_of(op), *(~bit for bit in bits_of(op))]


def _uses(ops: Iterable[Op]) -> Counter[int]:
    return Counter([lane for op in ops for lane in _lanes(op)])


def _aligned(block: Block, uses: Counter[int]) -> Block:
    ops: list[Op] = []
    for op in block:
        if isinstance(op, Loop):
            op = replace(op, body=_aligned(op.body, uses))
        elif isinstance(op, Branch):
            zero, one = _aligned(op.zero, uses), _aligned(op.one, uses)
            if zero and one and is_tall(zero) == is_tall(one):
                one = _renamed(one, zero, uses)
            op = Branch(op.condition, zero, one, op.origin)
        ops.append(op)
    return tuple(ops)


def _renamed(arm: Block, model: Block, uses: Counter[int]) -> Block:
    """Match the two arms from their starts and from their ends, for as long as they agree."""
    ours, theirs = list(walk(arm)), list(walk(model))
    free = [{lane for lane, n in _uses(ops).items() if n == uses[lane]} for ops in (ours, theirs)]
    names: dict[int, int] = {}
    for step in (1, -1) if all(free) else ():
        for op, other in zip(ours[::step], theirs[::step], strict=False):
            if shape_of(op) != shape_of(other):
                break
            pairs = zip(_lanes(op), _lanes(other), strict=True)
            new = {lane: twin for lane, twin in pairs if names.get(lane, lane) != twin}
            if not (new.keys() <= free[0] and set(new.values()) <= free[1]):
                break
            for lane, twin in new.items():
                names[lane] = twin
                free[0].remove(lane)
                free[1].remove(twin)
                uses[twin] += uses.pop(lane)
    wires = {Wire(lane): Wire(twin) for lane, twin in names.items() if lane >= 0}
    bits = {Bit(~lane): Bit(~twin) for lane, twin in names.items() if lane < 0}
    return rename(arm, wires, bits) if names else arm
