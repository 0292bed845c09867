"""Literals by their structure: product by product, and by the cheapest method that fits each."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import Gate
from lambdarho_ir.gates import GATES, Array, with_controls
from lambdarho_ir.synthesis.checking import TOLERANCE, pure_error, require, unitary_error
from lambdarho_ir.synthesis.controlled import control_gate, control_matrix
from lambdarho_ir.synthesis.products import ket_factors, matrix_factors
from lambdarho_ir.synthesis.recipe import NOISE, Recipe, cheapest, placed, width_of
from lambdarho_ir.synthesis.stabilizers import as_stabilizer
from lambdarho_ir.synthesis.states import prepare_pure
from lambdarho_ir.synthesis.unitaries import named_recipe


def lean_ket(width: int, amplitudes: Mapping[int, complex]) -> Recipe:
    if width == 1:
        return [] if amplitudes.keys() == {0} else prepare_pure(width, amplitudes)
    gates: list[Gate] = []
    for qubits, factor in ket_factors(width, amplitudes):
        recipes = [prepare_pure(len(qubits), factor)]
        clifford = as_stabilizer(len(qubits), factor) if len(qubits) > 1 else None
        if clifford and pure_error(clifford, len(qubits), factor) <= NOISE:
            recipes.insert(0, clifford)
        gates += _on(cheapest(recipes), qubits, width)
    require(pure_error(gates, width, amplitudes), "a product of kets")
    return gates


def density_factors(density: Array) -> list[tuple[list[int], Array]]:
    """The qubits and the state of each tensor factor."""
    factors = [(qubits, m / np.trace(m)) for qubits, m in matrix_factors(density)]
    order = np.argsort([qubit for qubits, _ in factors for qubit in qubits])
    product = factors[0][1]
    for _, factor in factors[1:]:
        product = np.kron(product, factor)
    product = product.reshape((2,) * 2 * len(order)).transpose([*order, *(order + len(order))])
    require(float(np.abs(product.reshape(density.shape) - density).max()), "a product of states")
    return factors


def lean_matrix(matrix: Array, controls: int) -> Recipe:
    """A unitary matrix under this many controls, which may be none."""
    return _lean_matrix(np.asarray(matrix, np.complex128).tobytes(), len(matrix), controls)


@lru_cache(maxsize=256)
def _lean_matrix(entries: bytes, size: int, controls: int) -> Recipe:
    matrix = np.frombuffer(entries, dtype=np.complex128).reshape(size, size)
    width = size.bit_length() - 1
    if controls:
        for kind in GATES.values():
            if (kind.qubits, kind.angles) == (width, 0) and np.abs(
                kind.matrix() - matrix
            ).max() <= NOISE:
                return control_gate(kind.name, (), controls, False)
        return control_matrix(matrix, controls)
    gates: list[Gate] = []
    for qubits, factor in matrix_factors(matrix):
        gates += _on(
            _indivisible(factor * len(factor) ** 0.5 / np.linalg.norm(factor)), qubits, width
        )
    if width_of(gates, width) > width or unitary_error(gates, matrix) > TOLERANCE:
        return control_matrix(matrix, 0)
    return gates


def _indivisible(matrix: Array) -> Recipe:
    if (named := named_recipe(matrix, NOISE)) is not None:
        return named
    width, half = len(matrix).bit_length() - 1, len(matrix) // 2
    recipes = [control_matrix(matrix, 0)]
    for control in range(width if width > 1 else 0):
        wires = [control, *(wire for wire in range(width) if wire != control)]
        turned = matrix.reshape((2,) * 2 * width).transpose(wires + [w + width for w in wires])
        turned = turned.reshape(matrix.shape) * np.exp(-1j * np.angle(matrix[0, 0]))
        if np.abs(turned - with_controls(turned[half:, half:], 1)).max() <= NOISE:
            recipes.insert(0, placed(lean_matrix(turned[half:, half:], 1), wires))
    return cheapest(recipes)


def _on(recipe: Recipe, qubits: Sequence[int], width: int) -> list[Gate]:
    """Spare wires end in |0⟩ here, so all the factors can share them."""
    return placed(recipe, [*qubits, *range(width, width + width_of(recipe, 0))])
