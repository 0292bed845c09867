"""Fold rotations about the same Pauli product into one.

Assumes any valid circuit. Guarantees that rotations only go or change their angles, so a circuit
keeps to its profile.

Seen through the Clifford gates before it, a one-qubit rotation turns about a product of Paulis. It
joins the last one about the same product, if it commutes with everything else between them. Phases
on equal parities are the case in which those gates are CX and X.

Any operation that is no Clifford gate stands in the way by its axes. So a rotation crosses a
measurement, a reset, a branch or a loop that cannot tell, but never enters or leaves one.
"""

from collections import defaultdict
from dataclasses import replace
from typing import TypeAlias

from lambdarho_ir.circuit import Block, Branch, Circuit, Gate, Loop, Op, with_arms
from lambdarho_ir.flow import is_tall
from lambdarho_ir.passes.commuting import AXES, Axis, axes_of
from lambdarho_ir.passes.turns import turned

_ROTATIONS = {"t": "z", "tdg": "z", "p": "z", "rz": "z", "rx": "x", "ry": "y"}
# Each step costs time in proportion to these. Past either, the search starts afresh.
_MAX_OBSTACLES = 1 << 15
_MAX_WIRES = 1 << 12

_Pauli: TypeAlias = tuple[int, int, int, int]
"""(k, x, z, against) is i^k X^x Z^z on the wires as they first were. `against` has a bit for each
obstacle so far with which it anticommutes."""


def fold_rotations(circuit: Circuit) -> Circuit:
    """The circuit itself comes back if nothing folds."""
    body = _folded(circuit.body)
    return circuit if body is circuit.body else replace(circuit, body=body)


def _folded(block: Block) -> Block:
    ops: list[Op | None] = list(block)
    turns, changed = [], False
    for k, op in enumerate(block):
        if isinstance(op, Gate):
            if op.name in _ROTATIONS:
                turns.append(k)
        elif isinstance(op, Branch):
            zero, one = op.zero and _folded(op.zero), op.one and _folded(op.one)
            ops[k] = next(iter(with_arms(op, zero, one)), None)
            changed |= ops[k] is not op
        elif isinstance(op, Loop) and (body := _folded(op.body)) is not op.body:
            ops[k], changed = replace(op, body=body), True
    if len(turns) > 1:
        start = turns[0]
        while start <= turns[-1]:
            start = _Frame(ops).fold(start, turns[-1] + 1)
        changed = changed or any(ops[k] is not block[k] for k in turns)
    return tuple([op for op in ops if op]) if changed else block


def _times(a: _Pauli, b: _Pauli, quarters: int = 0) -> _Pauli:
    phase = a[0] + b[0] + 2 * (a[2] & b[1]).bit_count() + quarters
    return phase & 3, a[1] ^ b[1], a[2] ^ b[2], a[3] ^ b[3]


def _negated(a: _Pauli) -> _Pauli:
    return a[0] ^ 2, a[1], a[2], a[3]


class _Wires(dict[int, list[_Pauli]]):
    """What X and Z on each wire are, once the Clifford gates so far are undone."""

    def __missing__(self, wire: int) -> list[_Pauli]:
        own = 1 << len(self)
        self[wire] = pair = [(0, own, 0, 0), (0, 0, own, 0)]
        return pair


class _Frame:
    def __init__(self, ops: list[Op | None]) -> None:
        self.ops = ops
        self.wires = _Wires()
        self.obstacles = 0
        self.standing = -1
        """Has a 0 for each obstacle that has been cancelled."""
        self.rotations: dict[tuple[int, int], list[tuple[int, int, int]]] = defaultdict(list)
        """For each product: where they are in the block, their obstacles, and their phases."""

    def fold(self, start: int, end: int) -> int:
        """Fold in place for as long as the frame stays small, and say how far that was."""
        for k in range(start, end):
            op = self.ops[k]
            if isinstance(op, Gate):
                if op.name in _ROTATIONS:
                    self._rotate(op, k)
                elif not self._follow(op):
                    for wire, axis in zip(op.wires, AXES[op.name], strict=True):
                        self._obstruct(wire, axis)
            elif op and is_tall([op]):
                return k + 1
            elif op:
                for lane, axis in axes_of(op).items():
                    if lane >= 0:
                        self._obstruct(lane, axis)
            if self.obstacles > _MAX_OBSTACLES or len(self.wires) > _MAX_WIRES:
                return k + 1
        return end

    def _rotate(self, gate: Gate, k: int) -> None:
        axis, wire = _ROTATIONS[gate.name], gate.wires[0]
        x, z = self.wires[wire]
        phase, xs, zs, against = z if axis == "z" else x if axis == "x" else _times(x, z, 1)
        alike = self.rotations[xs, zs]
        if alike and (against & self.standing).bit_length() <= alike[-1][1]:
            slot, obstacle, its_phase = alike[-1]
            before = self.ops[slot]
            assert isinstance(before, Gate)
            if (merged := turned(before, gate, 1 if phase == its_phase else -1)) is not None:
                self.ops[slot], self.ops[k] = merged[0] if merged else None, None
                if not merged:
                    self.standing ^= 1 << obstacle
                    alike.pop()
                return
        alike.append((k, self.obstacles, phase))
        self._obstruct(wire, axis)

    def _obstruct(self, wire: int, axis: Axis) -> None:
        if axis is None:
            self._obstruct(wire, "x")
            axis = "z"
        pair, new = self.wires[wire], 1 << self.obstacles
        self.obstacles += 1
        if axis != "x":
            phase, xs, zs, against = pair[0]
            pair[0] = phase, xs, zs, against | new
        if axis != "z":
            phase, xs, zs, against = pair[1]
            pair[1] = phase, xs, zs, against | new

    def _follow(self, gate: Gate) -> bool:
        """If the gate G is a Clifford gate, take each Pauli P to what G† P G was."""
        name, a, b = gate.name, self.wires[gate.wires[0]], self.wires[gate.wires[-1]]
        x, z = a
        if name == "cx":
            a[0], b[1] = _times(x, b[0]), _times(z, b[1])
        elif name == "h":
            a.reverse()
        elif name == "cz":
            a[0], b[0] = _times(x, b[1]), _times(z, b[0])
        elif name in ("s", "sdg"):
            a[0] = _times(x, z, 3 if name == "s" else 1)
        elif name in ("x", "y", "z"):
            a[:] = x if name == "x" else _negated(x), z if name == "z" else _negated(z)
        elif name == "sx":
            a[1] = _times(x, z, 1)
        elif name == "cy":
            a[0], b[:] = _times(x, _times(b[0], b[1], 1)), (_times(z, b[0]), _times(z, b[1]))
        elif name == "swap":
            a[:], b[:] = b[:], a[:]
        else:
            return False
        return True
