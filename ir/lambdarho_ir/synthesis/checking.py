"""Comparing a recipe with the literal that it was made for."""

from collections import defaultdict
from collections.abc import Mapping

from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import CircuitFault
from lambdarho_ir.gates import GATES, Array
from lambdarho_ir.synthesis.recipe import Recipe, width_of

TOLERANCE = 1e-11
"""The most that any entry may be off. It leaves room below the 1e-9 of the cross-check."""

_DENSE_QUBITS = 16


def require(error: float, what: str) -> None:
    if not error <= TOLERANCE:
        raise CircuitFault(f"the gates synthesised for {what} are off by {error:.3g}")


def unitary_error(recipe: Recipe, matrix: Array) -> float:
    """How far the recipe is from the matrix, up to a global phase."""
    return error_up_to_phase(unitary_of(recipe, len(matrix).bit_length() - 1), matrix)


def unitary_of(recipe: Recipe, width: int) -> Array:
    return _run(recipe, np.eye(1 << width, dtype=np.complex128), width)


def pure_error(recipe: Recipe, width: int, amplitudes: Mapping[int, complex]) -> float:
    """How far the recipe is from preparing these amplitudes, with its spare wires back at |0⟩."""
    total = width_of(recipe, width)
    wanted = {index << (total - width): value for index, value in amplitudes.items()}
    found = _run_sparse(recipe, total) if total > _DENSE_QUBITS else _run_dense(recipe, total)
    indices = wanted.keys() | found.keys()
    return error_up_to_phase(
        np.array([found.get(index, 0j) for index in indices]),
        np.array([wanted.get(index, 0j) for index in indices]),
    )


def mixed_error(recipe: Recipe, density: Array) -> float:
    """How far the recipe is from preparing this state, once its spare wires are discarded."""
    total = width_of(recipe, len(density).bit_length() - 1)
    columns = _run(recipe, _zero(total), total).reshape(len(density), -1)
    return float(np.abs(columns @ columns.conj().T - density).max())


def error_up_to_phase(found: Array, wanted: Array) -> float:
    phase = np.exp(1j * np.angle(np.vdot(wanted, found)))
    return float(np.abs(found - phase * wanted).max())


def _zero(width: int) -> Array:
    return np.eye(1 << width, 1, dtype=np.complex128)


def _run(recipe: Recipe, columns: Array, width: int) -> Array:
    tensor = columns.reshape((2,) * width + (-1,))
    for step in recipe:
        front = range(len(step.wires))
        moved = np.moveaxis(tensor, step.wires, front)
        product = GATES[step.name].matrix(*step.angles) @ moved.reshape(1 << len(front), -1)
        tensor = np.moveaxis(product.reshape(moved.shape), front, step.wires)
    return tensor.reshape(columns.shape)


def _run_dense(recipe: Recipe, width: int) -> dict[int, complex]:
    return dict(enumerate(_run(recipe, _zero(width), width).ravel().tolist()))


def _run_sparse(recipe: Recipe, width: int) -> dict[int, complex]:
    state = {0: 1 + 0j}
    for step in recipe:
        patterns = [0]
        for wire in step.wires:
            patterns = [p | bit << (width - 1 - wire) for p in patterns for bit in (0, 1)]
        columns = GATES[step.name].matrix(*step.angles).T.tolist()
        moves = {
            source: [
                (target, entry) for target, entry in zip(patterns, column, strict=True) if entry
            ]
            for source, column in zip(patterns, columns, strict=True)
        }
        after: dict[int, complex] = defaultdict(complex)
        for index, amplitude in state.items():
            source = index & patterns[-1]
            for target, entry in moves[source]:
                after[index ^ source | target] += entry * amplitude
        state = {index: amplitude for index, amplitude in after.items() if abs(amplitude) > 1e-15}
    return state
