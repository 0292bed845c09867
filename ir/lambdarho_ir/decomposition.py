"""Rewriting gates as simpler ones.

Each rule holds up to a global phase. That is enough, since only bits control a whole gate.
"""

from collections.abc import Callable
from dataclasses import replace
from math import pi

from lambdarho_ir.circuit import Block, Branch, Circuit, Gate, Loop, Op, branch

_Step = tuple[str, tuple[int, ...], *tuple[float, ...]]
"""A gate, which of the rewritten gate's wires it acts on, and its angles."""

_A, _B, _C, _AB = (0,), (1,), (2,), (0, 1)
_TOFFOLI: list[_Step] = [
    *[("h", _C), ("cx", (1, 2)), ("tdg", _C), ("cx", (0, 2)), ("t", _C), ("cx", (1, 2))],
    *[("tdg", _C), ("cx", (0, 2)), ("t", _B), ("t", _C), ("h", _C), ("cx", _AB), ("t", _A)],
    *[("tdg", _B), ("cx", _AB)],
]

RULES: dict[str, Callable[..., list[_Step]]] = {
    "x": lambda: [("rx", _A, pi)],
    "y": lambda: [("ry", _A, pi)],
    "z": lambda: [("rz", _A, pi)],
    "h": lambda: [("z", _A), ("ry", _A, pi / 2)],
    "s": lambda: [("rz", _A, pi / 2)],
    "sdg": lambda: [("rz", _A, -pi / 2)],
    "t": lambda: [("rz", _A, pi / 4)],
    "tdg": lambda: [("rz", _A, -pi / 4)],
    "sx": lambda: [("h", _A), ("s", _A), ("h", _A)],
    "p": lambda a: [("rz", _A, a)],
    "u": lambda theta, phi, lam: [("rz", _A, lam), ("ry", _A, theta), ("rz", _A, phi)],
    "swap": lambda: [("cx", _AB), ("cx", (1, 0)), ("cx", _AB)],
    "cy": lambda: [("sdg", _B), ("cx", _AB), ("s", _B)],
    "cz": lambda: [("h", _B), ("cx", _AB), ("h", _B)],
    "ch": lambda: [("ry", _B, -pi / 4), ("cz", _AB), ("ry", _B, pi / 4)],
    "crx": lambda a: [("h", _B), ("crz", _AB, a), ("h", _B)],
    "cry": lambda a: [("ry", _B, a / 2), ("cx", _AB), ("ry", _B, -a / 2), ("cx", _AB)],
    "crz": lambda a: [("rz", _B, a / 2), ("cx", _AB), ("rz", _B, -a / 2), ("cx", _AB)],
    "cp": lambda a: [("p", _A, a / 2), ("crz", _AB, a)],
    "ccx": lambda: _TOFFOLI,
    "cswap": lambda: [("cx", (2, 1)), ("ccx", (0, 1, 2)), ("cx", (2, 1))],
}
"""Every gate comes down to `rx`, `ry`, `rz` and `cx`."""


def unfolded(gate: Gate) -> list[Gate]:
    """One step of the gate's rule."""
    return [
        Gate(name, tuple([gate.wires[k] for k in places]), tuple(angles), gate.origin)
        for name, places, *angles in RULES[gate.name](*gate.angles)
    ]


def with_gates(circuit: Circuit, rewrite: Callable[[Gate], list[Gate]]) -> Circuit:
    """The circuit with each gate replaced, at any depth."""

    def rewritten(block: Block) -> Block:
        ops: list[Op] = []
        for op in block:
            if isinstance(op, Gate):
                ops += rewrite(op)
            elif isinstance(op, Branch):
                ops += branch(op.condition, rewritten(op.zero), rewritten(op.one), op.origin)
            else:
                ops.append(replace(op, body=rewritten(op.body)) if isinstance(op, Loop) else op)
        return tuple(ops)

    return replace(circuit, body=rewritten(circuit.body))
