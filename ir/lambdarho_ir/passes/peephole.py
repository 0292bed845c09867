"""Cancel inverse pairs, merge rotations, and merge neighbouring branches on one condition.

Assumes any valid circuit. Guarantees no more gates or conditions than before, and the same unitary
on each path up to a global phase.

Two operations are neighbours if nothing between them shares a wire or a bit with the second. A
rotation is dropped only if its angle comes to exactly 0.
"""

import math
from collections import defaultdict
from dataclasses import replace

from lambdarho_ir.circuit import (
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    branch,
    lanes_of,
    reads_of,
    written,
)
from lambdarho_ir.flow import is_tall
from lambdarho_ir.gates import GATES

_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
_BY_EIGHTHS = {eighths: name for name, eighths in _EIGHTHS.items()}
# Added to a larger angle than this, a small one would be lost to rounding.
_MAX_ANGLE = 1000


def apply_peepholes(circuit: Circuit, *, branches: bool = True) -> Circuit:
    """Without `branches`, those at the top level stay apart, and so a flat circuit stays flat."""
    return replace(circuit, body=simplified(circuit.body, branches=branches))


def simplified(block: Block, *, branches: bool = True) -> Block:
    if len(block) == 1 and isinstance(block[0], Gate) and not block[0].angles:
        return block
    slots: list[Op | list[Branch] | None] = []
    stacks: dict[int, list[int]] = defaultdict(lambda: [-1])
    for op in block:
        if isinstance(op, Gate) and op.angles and not any(op.angles):
            continue
        lanes = op.wires if isinstance(op, Gate) else () if is_tall([op]) else lanes_of(op)
        if not lanes:  # Nothing moves past what is too deep to look into.
            stacks.clear()
        last = max([stacks[lane][-1] for lane in lanes]) if lanes else -1
        before = slots[last] if last >= 0 else None
        if isinstance(op, Gate) and isinstance(before, Gate):
            if (merged := _merged(before, op)) is not None:
                slots[last] = merged[0] if merged else None
                for lane in () if merged else lanes:
                    stacks[lane].pop()
                continue
        elif (
            branches
            and isinstance(op, Branch)
            and isinstance(before, list)
            and _continues(before[-1], op)
        ):
            before.append(op)
            for lane in lanes:
                stacks[lane].append(last)
            continue
        for lane in lanes:
            stacks[lane].append(len(slots))
        slots.append([op] if isinstance(op, Branch) else op)
    ops: list[Op] = []
    for slot in slots:
        if isinstance(slot, list):
            ops += _joined(slot)
        elif slot:
            ops.append(
                replace(slot, body=simplified(slot.body)) if isinstance(slot, Loop) else slot
            )
    return tuple(ops)


def _joined(parts: list[Branch]) -> Block:
    zero = tuple([op for part in parts for op in part.zero])
    one = tuple([op for part in parts for op in part.one])
    first = parts[0]
    return branch(first.condition, zero and simplified(zero), one and simplified(one), first.origin)


def _continues(first: Branch, second: Branch) -> bool:
    return first.condition == second.condition and written([first]).isdisjoint(reads_of(first))


def _merged(first: Gate, second: Gate) -> list[Gate] | None:
    """The two as one gate or as none, up to a global phase, or None if they do not merge."""
    symmetric = GATES[first.name].symmetric and first.wires == second.wires[::-1]
    if first.wires != second.wires and not symmetric:
        return None
    if first.name in _EIGHTHS and second.name in _EIGHTHS:
        eighths = (_EIGHTHS[first.name] + _EIGHTHS[second.name]) % 8
        if eighths in _BY_EIGHTHS:
            return [Gate(_BY_EIGHTHS[eighths], first.wires, (), first.origin)]
        return [Gate("p", first.wires, (eighths * math.pi / 4,), first.origin)] if eighths else []
    if first.name == second.name == "u":
        theta, phi, lam = first.angles
        return [] if second.angles == (-theta, -lam, -phi) else None
    if GATES[first.name].inverse != second.name and {first.name, second.name} != {"p", "rz"}:
        return None
    if not first.angles:
        return []
    if max(abs(first.angles[0]), abs(second.angles[0])) > _MAX_ANGLE:
        return None
    angle = first.angles[0] + second.angles[0]
    return [Gate(first.name, first.wires, (angle,), first.origin)] if angle else []
