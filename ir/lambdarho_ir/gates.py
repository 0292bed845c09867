"""The gate table: each gate's names, matrix, inverse and properties.

Matrices are Qiskit's, global phase included, with qubit 0 as the most significant bit.
"""

import cmath
import math
from collections.abc import Callable
from functools import cache

from lambdarho_ir.arrays import Array as Array
from lambdarho_ir.arrays import np
from lambdarho_ir.records import dataclass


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
    controls: int = 0
    label: str = ""
    """What a picture writes on its targets."""
    diagonal: bool = False
    symmetric: bool = False
    """Whether it has two qubits, and is the same with them exchanged."""
    clifford: bool = False
    """Whether it is a Clifford gate whatever its angles."""


_Rows = list[list[complex]]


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


def _fixed(
    name: str,
    inverse: str | None,
    spelling: str,
    label: str,
    rows: _Rows,
    *,
    diagonal: bool = False,
    symmetric: bool = False,
    clifford: bool = False,
) -> GateKind:
    @cache
    def matrix() -> Array:
        shared = _array(*rows)
        shared.flags.writeable = False
        return shared

    qubits = len(rows).bit_length() - 1
    return GateKind(
        name,
        qubits,
        0,
        matrix,
        inverse,
        (spelling,),
        label=label,
        diagonal=diagonal,
        symmetric=symmetric,
        clifford=clifford,
    )


def with_controls(matrix: Array, controls: int) -> Array:
    """The matrix that applies `matrix` to the last qubits when all the first ones are 1."""
    whole = np.eye(len(matrix) << controls, dtype=np.complex128)
    whole[-len(matrix) :, -len(matrix) :] = matrix
    return whole


def _controlled(
    base: GateKind, controls: int, *spellings: str, symmetric: bool = False, clifford: bool = False
) -> GateKind:
    name = "c" * controls + base.name

    def matrix(*angles: float) -> Array:
        return with_controls(base.matrix(*angles), controls)

    return GateKind(
        name,
        base.qubits + controls,
        base.angles,
        matrix,
        name,
        spellings,
        base.name,
        controls=controls,
        label=base.label,
        diagonal=base.diagonal,
        symmetric=symmetric,
        clifford=clifford,
    )


_HALF = math.sqrt(0.5)
_SX: _Rows = [[0.5 + 0.5j, 0.5 - 0.5j], [0.5 - 0.5j, 0.5 + 0.5j]]
_SWAP: _Rows = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]

GATES: dict[str, GateKind] = {
    kind.name: kind
    for kind in (
        _fixed("x", "x", "X", "X", [[0, 1], [1, 0]], clifford=True),
        _fixed("y", "y", "Y", "Y", [[0, -1j], [1j, 0]], clifford=True),
        _fixed("z", "z", "Z", "Z", [[1, 0], [0, -1]], diagonal=True, clifford=True),
        _fixed("h", "h", "H", "H", [[_HALF, _HALF], [_HALF, -_HALF]], clifford=True),
        _fixed("s", "sdg", "S", "S", [[1, 0], [0, 1j]], diagonal=True, clifford=True),
        _fixed("sdg", "s", "Sdg", "S†", [[1, 0], [0, -1j]], diagonal=True, clifford=True),
        _fixed("t", "tdg", "T", "T", [[1, 0], [0, _HALF + _HALF * 1j]], diagonal=True),
        _fixed("tdg", "t", "Tdg", "T†", [[1, 0], [0, _HALF - _HALF * 1j]], diagonal=True),
        _fixed("sx", None, "SX", "√X", _SX, clifford=True),
        _fixed("swap", "swap", "SWAP", "Swap", _SWAP, symmetric=True, clifford=True),
        GateKind("rx", 1, 1, _rx, "rx", ("Rx",), label="Rx"),
        GateKind("ry", 1, 1, lambda theta: _u(theta, 0, 0), "ry", ("Ry",), label="Ry"),
        GateKind("rz", 1, 1, _rz, "rz", ("Rz",), label="Rz", diagonal=True),
        GateKind("p", 1, 1, lambda theta: _u(0, 0, theta), "p", ("P",), label="P", diagonal=True),
        GateKind("u", 1, 3, _u, None, ("U",), label="U"),
    )
}
GATES |= {
    kind.name: kind
    for kind in (
        _controlled(GATES["x"], 1, "CNOT", "CX", "Cnot", "CNot", clifford=True),
        _controlled(GATES["x"], 2, "CCX", "Toffoli"),
        _controlled(GATES["y"], 1, "CY", clifford=True),
        _controlled(GATES["z"], 1, "CZ", symmetric=True, clifford=True),
        _controlled(GATES["h"], 1, "CH"),
        _controlled(GATES["swap"], 1, "CSWAP"),
        *(_controlled(GATES[name], 1) for name in ("rx", "ry", "rz")),
        _controlled(GATES["p"], 1, symmetric=True),
    )
}

CONTROLLED = {(kind.base or name, kind.controls): name for name, kind in GATES.items()}
"""From a gate without controls, and a number of them from 0 up, to the table's gate for that."""
