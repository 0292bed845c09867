"""One spelling for each small unitary under a condition, where a phase cannot be seen.

Under a guard even Clifford gates are rotations, and two spellings of them seldom cancel.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, permutations

import numpy as np

from lambdarho.verification.prover.work import Work
from lambdarho_ir.circuit import Block, Branch, Circuit, Gate, Op, Wire, rename, touched
from lambdarho_ir.gates import GATES, Array

_MOST_WIRES = 4
_SAME = 1e-12
_ROUNDING = 2e-15
"""What floating point may add to the norm of a product, for each gate."""


class Spellings:
    def __init__(self, work: Work) -> None:
        self.work = work
        self.error = 0.0
        """A bound on how far all the changes have moved the circuits. It is 0 without any."""
        self._first: dict[bytes, tuple[Block, Array]] = {}
        self._known: dict[Block, tuple[Block, float]] = {}

    def of(self, circuit: Circuit) -> Circuit:
        return replace(circuit, body=tuple(map(self._inside, circuit.body)))

    def _inside(self, op: Op) -> Op:
        """A loop is left alone, since its rounds would multiply the error."""
        if not isinstance(op, Branch):
            return op
        return Branch(op.condition, self._arm(op.zero), self._arm(op.one), op.origin)

    def _arm(self, arm: Block) -> Block:
        ops: list[Op] = []
        for are_gates, group in groupby(arm, lambda op: isinstance(op, Gate)):
            run = tuple(group)
            ops += self._run(run) if are_gates else [self._inside(op) for op in run]
        return tuple(ops)

    def _run(self, run: Block) -> Block:
        self.work.spend(5 * len(run))
        if len(wires := sorted(touched(run))) > _MOST_WIRES:
            return run
        local = rename(run, {wire: Wire(k) for k, wire in enumerate(wires)}, {})
        if local not in self._known:
            self._known[local] = self._spelling(local, len(wires))
        spelling, error = self._known[local]
        self.error += error
        return rename(spelling, {Wire(k): wire for k, wire in enumerate(wires)}, {})

    def _spelling(self, run: Block, width: int) -> tuple[Block, float]:
        self.work.spend(50 * len(run) + (20 << 2 * width))
        matrix = _product(run, width)
        if found := self._first.get(_key(matrix)):
            spelling, other = found
            gap = np.linalg.norm(matrix - other * np.exp(1j * np.angle(np.vdot(other, matrix))))
            error = float(gap) + _ROUNDING * (len(run) + len(spelling))
            return (spelling, error) if gap <= _SAME and spelling != run else (run, 0.0)
        for order in permutations(range(width)):
            moved = matrix.transpose([*order, *[width + k for k in order]])
            names = {Wire(old): Wire(new) for new, old in enumerate(order)}
            self._first.setdefault(_key(moved), (rename(run, names, {}), moved))
        return run, 0.0


def _product(run: Sequence[Op], width: int) -> Array:
    """With an axis for each wire's output, and then for each one's input."""
    total: Array = np.eye(1 << width, dtype=np.complex128).reshape((2,) * 2 * width)
    for gate in run:
        assert isinstance(gate, Gate)
        count = len(gate.wires)
        matrix = GATES[gate.name].matrix(*gate.angles).reshape((2,) * 2 * count)
        applied = np.tensordot(matrix, total, (range(count, 2 * count), gate.wires))
        total = np.moveaxis(applied, range(count), gate.wires)
    return total


def _key(matrix: Array) -> bytes:
    """Nearly always the same for two that differ only by a phase and by rounding."""
    entries = matrix.ravel()
    first = entries[np.argmax(abs(entries) > 0.1234)]
    return bytes((np.round(entries * abs(first) / first, 7) + 0j).tobytes())
