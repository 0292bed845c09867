"""Cancel inverse pairs, shorten Clifford runs, and merge rotations and branches.

Assumes any valid circuit. Guarantees no more gates or conditions than before, and the same unitary
on each path up to a global phase.

An operation meets an earlier one if it commutes with all between them, which takes constant time
to find out. A rotation is dropped only if its angle comes to exactly 0.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import TypeAlias

from lambdarho_ir.circuit import (
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    Reset,
    lanes_of,
    with_arms,
)
from lambdarho_ir.conditions import bits_read
from lambdarho_ir.flow import is_tall
from lambdarho_ir.gates import GATES
from lambdarho_ir.passes.cliffords import IMAGES, LONGEST, shortest
from lambdarho_ir.passes.commuting import AXES, Axis, axes_of
from lambdarho_ir.passes.turns import added, turned

_FAMILIES = {name: "p" if axes == ("z",) else name for name, axes in AXES.items()}
"""Gates of one family may merge."""
_EITHER_WAY = {"ccx", *(name for name, kind in GATES.items() if kind.symmetric)}
"""The gates whose first two wires may be exchanged."""

_Use: TypeAlias = tuple[int, Axis, int, int]
"""Of an operation on a lane: its slot, its axis, the last slot before it with another axis, and
the last slot of all so far."""
_UNUSED: _Use = (0, None, 0, 0)


def apply_peepholes(circuit: Circuit, *, branches: bool = True) -> Circuit:
    """Without `branches`, those at the top level stay apart, and so a flat circuit stays flat."""
    return replace(circuit, body=simplified(circuit.body, branches=branches))


def apply_first_peepholes(circuit: Circuit) -> Circuit:
    """Arms keep their Clifford runs: `Z X` has a gate in common with `X`, and `Y` has none."""
    return replace(circuit, body=simplified(circuit.body, runs_in_arms=False))


def simplified(
    block: Block, *, branches: bool = True, runs: bool = True, runs_in_arms: bool = True
) -> Block:
    if len(block) < 3 and _is_simple(block, runs):
        return block
    if len(block) == 1 and isinstance(only := block[0], Branch):
        return _joined([only], runs_in_arms)
    window = _Window(runs)
    for op in _side_by_side(block) if branches else block:
        if isinstance(op, Gate):
            window.add_gate(op)
        else:
            window.add(op, branches)
    ops: list[Op] = []
    for slot in window.slots:
        if isinstance(slot, list):
            ops += _joined(slot, runs_in_arms)
        elif slot:
            ops.append(
                replace(slot, body=simplified(slot.body)) if isinstance(slot, Loop) else slot
            )
    return tuple(ops)


class _Window:
    def __init__(self, runs: bool) -> None:
        self._runs = IMAGES if runs else {}
        self.slots: list[Op | list[Branch] | None] = [[]]
        """None for what has been cancelled. Slot 0 stands for the start."""
        self._uses: dict[int, list[_Use]] = defaultdict(lambda: [_UNUSED])
        self._gates: dict[Hashable, list[int]] = defaultdict(list)
        self._branches: dict[Hashable, int] = {}

    def add_gate(self, gate: Gate) -> None:
        name, wires, slots = gate.name, gate.wires, self.slots
        if gate.angles and not any(gate.angles):
            return
        if name in _EITHER_WAY and wires[0] > wires[1]:
            wires = (wires[1], wires[0], *wires[2:])
        alike, here, floor = self._gates[_FAMILIES[name], wires], len(slots), 1
        # `_floor` is written out, since most of the time goes here.
        for wire, axis in zip(wires, AXES[name]):  # noqa: B905
            uses = self._uses[wire]
            while slots[uses[-1][0]] is None:
                uses.pop()
            _, last_axis, below, last = uses[-1]
            if axis is None or axis != last_axis:
                below = last
            uses.append((here, axis, below, here))
            if below > floor:
                floor = below
        while alike and slots[alike[-1]] is None:
            alike.pop()
        if alike and alike[-1] >= floor:
            before = slots[alike[-1]]
            assert isinstance(before, Gate)
            if (merged := _merged(before, gate)) is not None:
                slots[alike[-1]] = merged[0] if merged else None
                slots.append(None)
                return
        alike.append(here)
        slots.append(gate)
        if name in self._runs:
            self._shorten(gate)

    def add(self, op: Op, branches: bool) -> None:
        slot = len(self.slots)
        if isinstance(op, (Branch, Loop)) and is_tall([op]):
            # Nothing moves past what is too deep to look into.
            for table in self._uses, self._gates, self._branches:
                table.clear()
            self.slots.append([op] if isinstance(op, Branch) else op)
            return
        axes = axes_of(op)
        floors = list(map(self._floor, axes, axes.values()))
        if isinstance(op, Branch):
            earlier = self._branches.pop(op.condition, 0)
            if earlier and earlier >= max(floors, default=0):
                parts, slot = self.slots[earlier], earlier
                assert isinstance(parts, list)
                parts.append(op)
            else:
                self.slots.append([op])
            if branches and None not in [axes[~bit] for bit in bits_read(op.condition)]:
                self._branches[op.condition] = slot
        else:
            self.slots.append(op)
        for k, lane in enumerate(axes):
            uses = self._uses[lane]
            uses.append((slot, axes[lane], floors[k], max(slot, uses[-1][3])))

    def _floor(self, lane: int, axis: Axis) -> int:
        """The last slot that an operation with this axis cannot move back past."""
        uses = self._uses[lane]
        while self.slots[uses[-1][0]] is None:
            uses.pop()
        _, last_axis, below, last = uses[-1]
        return last if axis is None or axis != last_axis else below

    def _shorten(self, gate: Gate) -> None:
        """Rewrite the Clifford gates with which this gate's wire ends, if fewer do the same."""
        uses, slots = self._uses[gate.wires[0]], self.slots
        word: tuple[str, ...] = (gate.name,)
        for slot, _, _, last in uses[-2 : -2 - LONGEST : -1]:
            before = slots[slot]
            if not (isinstance(before, Gate) and before.name in IMAGES and slot == last):
                return
            word = (before.name, *word)
            if len(shorter := shortest(word)) < len(word):
                for use in uses[-len(word) :]:
                    slots[use[0]] = None
                for name in shorter:
                    self.add_gate(Gate(name, gate.wires, (), before.origin))
                return


def _is_simple(block: Block, runs: bool) -> bool:
    """Most arms are a gate or two, and need no window."""
    if len(block) == 1:
        return isinstance(only := block[0], Gate) and not only.angles
    families = {_FAMILIES[op.name] for op in block if isinstance(op, Gate) and not op.angles}
    return len(families) == len(block) and not (runs and block)


def _side_by_side(block: Block) -> list[Op]:
    """Move up a reset that alone keeps two branches on one condition apart."""
    ops = list(block)
    for k in range(1, len(ops) - 1):
        if isinstance(reset := ops[k], Reset):
            first, second = ops[k - 1], ops[k + 1]
            if not (isinstance(first, Branch) and isinstance(second, Branch)) or is_tall([first]):
                continue
            if first.condition == second.condition and reset.wire not in lanes_of(first):
                ops[k - 1], ops[k] = reset, first
    return ops


def _joined(parts: list[Branch], runs: bool) -> Block:
    if not parts:
        return ()
    first = parts[0]
    zero, one = first.zero, first.one
    if len(parts) > 1:
        zero = tuple([op for part in parts for op in part.zero])
        one = tuple([op for part in parts for op in part.one])
    zero = zero and simplified(zero, runs=runs, runs_in_arms=runs)
    one = one and simplified(one, runs=runs, runs_in_arms=runs)
    return with_arms(first, zero, one)


def _merged(first: Gate, second: Gate) -> list[Gate] | None:
    """Two of a family on the same wires as one gate or none, or None if they do not merge."""
    if _FAMILIES[first.name] in ("p", "rx", "ry"):
        return turned(first, second)
    if first.name == "u":
        theta, phi, lam = first.angles
        return [] if second.angles == (-theta, -lam, -phi) else None
    if first.name == "sx":
        return None
    if not first.angles:
        return []
    if (angle := added(first.angles[0], second.angles[0])) is None:
        return None
    return [Gate(first.name, first.wires, (angle,), first.origin)] if angle else []
