"""Gates for a unitary matrix, up to a global phase."""

import cmath
import math
from collections.abc import Sequence
from functools import cache
from itertools import permutations

from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import Gate, Wire
from lambdarho_ir.gates import GATES, Array
from lambdarho_ir.synthesis.checking import (
    TOLERANCE,
    error_up_to_phase,
    require,
    unitary_error,
    unitary_of,
)
from lambdarho_ir.synthesis.multiplexors import Angles, diagonal, multiplex
from lambdarho_ir.synthesis.recipe import NOISE, Recipe, cheapest, gate


def synthesize_unitary(matrix: Array) -> Recipe:
    """The cheapest recipe that passes the check against the matrix."""
    wires = range(len(matrix).bit_length() - 1)
    if (named := named_recipe(matrix, NOISE)) is not None:
        return named
    own = _shannon(matrix, wires)
    require(unitary_error(own, matrix), "a unitary matrix")
    if len(wires) == 1 or is_diagonal(matrix):
        return own
    # Qiskit's result is shorter, but near a Clifford gate it can be off by 1e-5.
    theirs = _by_qiskit(matrix)
    return cheapest([own, theirs]) if theirs and unitary_error(theirs, matrix) <= TOLERANCE else own


def is_diagonal(matrix: Array) -> bool:
    return bool(np.abs(matrix - np.diag(np.diag(matrix))).max() <= NOISE)


def diagonalize(unitary: Array) -> tuple[Array, Angles]:
    """A unitary V and phases d with `unitary` = V·exp(i·d)·V†."""
    if is_diagonal(unitary):
        return np.eye(len(unitary), dtype=np.complex128), np.angle(np.diag(unitary))
    # Unlike `eig`, the Schur form keeps the vectors of a repeated eigenvalue orthogonal.
    from scipy.linalg import schur

    triangle, basis = schur(unitary, output="complex")
    return basis, np.angle(np.diag(triangle))


def one_qubit(matrix: Array, wire: int) -> list[Gate]:
    """At most one gate for a 2×2 unitary."""
    special = matrix / cmath.sqrt(np.linalg.det(matrix))
    low, high = complex(special[1, 0]), complex(special[1, 1])
    if abs(low) <= NOISE:
        angle = cmath.phase(high * high)
        return [gate("p", wire, angle=angle)] if abs(angle) > NOISE else []
    theta = 2 * math.atan2(abs(low), abs(high))
    total, difference = cmath.phase(high), cmath.phase(low)
    return [Gate("u", (Wire(wire),), (theta, total + difference, total - difference))]


def named_recipe(matrix: Array, tolerance: float) -> Recipe | None:
    """No gate, or one gate of the table other than `u`, if the matrix is that up to a phase."""
    width = len(matrix).bit_length() - 1
    candidates = list(_fixed_gates(width))
    if width == 1:
        special = matrix / cmath.sqrt(np.linalg.det(matrix))
        cos, off = special[1, 1].real, complex(special[1, 0])
        sines = {"rx": -off.imag, "ry": off.real, "rz": special[1, 1].imag}
        turns = [[gate(name, 0, angle=2 * math.atan2(sin, cos))] for name, sin in sines.items()]
        candidates += [(recipe, unitary_of(recipe, 1)) for recipe in turns]
    return next((r for r, m in candidates if error_up_to_phase(m, matrix) <= tolerance), None)


@cache
def _fixed_gates(width: int) -> list[tuple[Recipe, Array]]:
    kinds = [kind for kind in GATES.values() if (kind.qubits, kind.angles) == (width, 0)]
    recipes = [[gate(kind.name, *wires)] for kind in kinds for wires in permutations(range(width))]
    return [(recipe, unitary_of(recipe, width)) for recipe in [[], *recipes]]


def _shannon(matrix: Array, wires: Sequence[int]) -> list[Gate]:
    """The quantum Shannon decomposition of Shende, Bullock and Markov."""
    if len(wires) == 1:
        return one_qubit(matrix, wires[0])
    if is_diagonal(matrix):
        return diagonal(np.angle(np.diag(matrix)), wires)
    from scipy.linalg import cossin

    half = len(matrix) // 2
    after, angles, before = cossin(matrix, p=half, q=half, separate=True)
    return [
        *select(before[0], before[1], wires),
        *multiplex("ry", 2 * angles, wires[1:], wires[0]),
        *select(after[0], after[1], wires),
    ]


def select(zero: Array, one: Array, wires: Sequence[int]) -> list[Gate]:
    """Apply `zero` or `one` to the other wires, by the first wire."""
    basis, phases = diagonalize(zero @ one.conj().T)
    first = np.exp(0.5j * phases)[:, None] * (basis.conj().T @ one)
    return [
        *_shannon(first, wires[1:]),
        *multiplex("rz", -phases, wires[1:], wires[0]),
        *_shannon(basis, wires[1:]),
    ]


def _by_qiskit(matrix: Array) -> Recipe | None:
    from qiskit import QuantumCircuit, transpile

    width = len(matrix).bit_length() - 1
    circuit = QuantumCircuit(width)
    try:
        circuit.unitary(matrix, range(width)[::-1])
        circuit = transpile(circuit, basis_gates=["u", "cx"], optimization_level=1)
    except Exception:  # Its numerics give up in several ways, and our own recipe stands ready.
        return None
    return [
        Gate(
            step.name,
            tuple(Wire(circuit.find_bit(qubit).index) for qubit in step.qubits),
            tuple(map(float, step.params)),
        )
        for step in circuit.data
    ]
