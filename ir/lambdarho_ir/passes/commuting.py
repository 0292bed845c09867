"""Which operations commute.

An operation has an axis on a wire if it commutes with that Pauli there. Two operations commute if
they have the same axis on every lane that they share. To read a bit counts as the axis Z.
"""

from typing import TypeAlias

from lambdarho_ir.circuit import Assign, Gate, Loop, Measure, Op, Reset, reads_of
from lambdarho_ir.gates import GATES, GateKind

Axis: TypeAlias = str | None

_TURNS_ABOUT = {"x": "x", "sx": "x", "rx": "x", "y": "y", "ry": "y"}


def _axes(kind: GateKind) -> tuple[Axis, ...]:
    target = "z" if kind.diagonal else _TURNS_ABOUT.get(kind.base or kind.name)
    return ("z",) * kind.controls + (target,) * (kind.qubits - kind.controls)


AXES = {name: _axes(kind) for name, kind in GATES.items()}
"""Each gate's axis on each of its wires."""


def axes_of(op: Op) -> dict[int, Axis]:
    """The axis on each lane that the operation touches, nested blocks included."""
    if isinstance(op, Reset):
        return {op.wire: None}
    if isinstance(op, Measure):
        return {~op.bit: None, op.wire: "z"}
    axes: dict[int, Axis] = {}
    pending: list[Op] = [op]
    for inner in pending:
        if isinstance(inner, Gate):
            for wire, axis in zip(inner.wires, AXES[inner.name]):  # noqa: B905
                if axes.setdefault(wire, axis) != axis:
                    axes[wire] = None
        elif isinstance(inner, Reset):
            axes[inner.wire] = None
        elif isinstance(inner, Measure):
            axes[~inner.bit] = None
            if axes.setdefault(inner.wire, "z") != "z":
                axes[inner.wire] = None
        else:
            for bit in reads_of(inner):
                axes.setdefault(~bit, "z")
            if isinstance(inner, Assign):
                axes[~inner.bit] = None
            else:
                pending += inner.body if isinstance(inner, Loop) else inner.zero + inner.one
    return axes
