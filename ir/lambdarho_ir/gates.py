"""The gate table: each gate's names, matrix and inverse.

Matrices are Qiskit's, global phase included, with qubit 0 as the most significant bit.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from lambdarho_ir.arrays import Array as Array
from lambdarho_ir.arrays import np


@dataclass(frozen=True, slots=True)
class GateKind:
    """One row of the table."""

    name: str
    """The name in the IR, in OpenQASM 3 and in Qiskit."""
    qubits: int
    angles: int
    matrix: Callable[..., Array]
    """From the angles to the unitary."""
    inverse: str | None
    """The gate that undoes this one when given the negated angles, if the table has one."""
    spellings: tuple[str, ...] = ()
    """The names in source programs."""
    base: str | None = None
    """For a controlled gate, what it applies to its last qubits."""


def _array(*rows: list[complex]) -> Array:
    return np.array(rows, dtype=np.complex128)


def _u(theta: float, phi: float, lam: float) -> Array:
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    left, right = cmath.exp(1j * phi), cmath.exp(1j * lam)
    return _array([cos, -right * sin], [left * sin, left * right * cos])


def _rx(theta: float) -> Array:
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    return _array([cos, -1j * sin], [-1j * sin, cos])


def _rz(theta: float) -> Array:
    return _array([cmath.exp(-0.5j * theta), 0], [0, cmath.exp(0.5j * theta)])


def _fixed(name: str, inverse: str | None, spelling: str, *rows: list[complex]) -> GateKind:
    @cache
    def matrix() -> Array:
        shared = _array(*rows)
        shared.flags.writeable = False
        return shared

    return GateKind(name, len(rows).bit_length() - 1, 0, matrix, inverse, (spelling,))


def with_controls(matrix: Array, controls: int) -> Array:
    """The matrix that applies `matrix` to the last qubits when all the first ones are 1."""
    whole = np.eye(len(matrix) << controls, dtype=np.complex128)
    whole[-len(matrix) :, -len(matrix) :] = matrix
    return whole


def _controlled(base: GateKind, controls: int, *spellings: str) -> GateKind:
    name = "c" * controls + base.name

    def matrix(*angles: float) -> Array:
        return with_controls(base.matrix(*angles), controls)

    return GateKind(name, base.qubits + controls, base.angles, matrix, name, spellings, base.name)


_HALF = math.sqrt(0.5)

GATES: dict[str, GateKind] = {
    kind.name: kind
    for kind in (
        _fixed("x", "x", "X", [0, 1], [1, 0]),
        _fixed("y", "y", "Y", [0, -1j], [1j, 0]),
        _fixed("z", "z", "Z", [1, 0], [0, -1]),
        _fixed("h", "h", "H", [_HALF, _HALF], [_HALF, -_HALF]),
        _fixed("s", "sdg", "S", [1, 0], [0, 1j]),
        _fixed("sdg", "s", "Sdg", [1, 0], [0, -1j]),
        _fixed("t", "tdg", "T", [1, 0], [0, _HALF + _HALF * 1j]),
        _fixed("tdg", "t", "Tdg", [1, 0], [0, _HALF - _HALF * 1j]),
        _fixed("sx", None, "SX", [0.5 + 0.5j, 0.5 - 0.5j], [0.5 - 0.5j, 0.5 + 0.5j]),
        _fixed("swap", "swap", "SWAP", [1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]),
        GateKind("rx", 1, 1, _rx, "rx", ("Rx",)),
        GateKind("ry", 1, 1, lambda theta: _u(theta, 0, 0), "ry", ("Ry",)),
        GateKind("rz", 1, 1, _rz, "rz", ("Rz",)),
        GateKind("p", 1, 1, lambda theta: _u(0, 0, theta), "p", ("P",)),
        GateKind("u", 1, 3, _u, None, ("U",)),
    )
}
GATES |= {
    kind.name: kind
    for kind in (
        _controlled(GATES["x"], 1, "CNOT", "CX", "Cnot", "CNot"),
        _controlled(GATES["x"], 2, "CCX", "Toffoli"),
        _controlled(GATES["y"], 1, "CY"),
        _controlled(GATES["z"], 1, "CZ"),
        _controlled(GATES["h"], 1, "CH"),
        _controlled(GATES["swap"], 1, "CSWAP"),
        *(_controlled(GATES[name], 1) for name in ("rx", "ry", "rz", "p")),
    )
}
