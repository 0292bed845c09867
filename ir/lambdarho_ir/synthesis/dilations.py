"""Gates for a channel that is given by its Kraus operators."""

from collections.abc import Sequence
from functools import lru_cache

from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import Gate
from lambdarho_ir.gates import Array
from lambdarho_ir.synthesis.checking import TOLERANCE, error_up_to_phase, require, unitary_of
from lambdarho_ir.synthesis.multiplexors import multiplex
from lambdarho_ir.synthesis.recipe import NOISE, Recipe, cheapest, gate, placed, width_of
from lambdarho_ir.synthesis.structured import lean_ket, lean_matrix
from lambdarho_ir.synthesis.unitaries import select


def dilate(operators: Sequence[Array]) -> Recipe:
    """A recipe for ψ ↦ Σ K_k ψ ⊗ |k⟩, with k on ⌈log₂ n⌉ spare wires that are to be discarded."""
    return _dilate(np.asarray(operators, np.complex128).tobytes(), len(operators[0]))


@lru_cache(maxsize=256)
def _dilate(entries: bytes, size: int) -> Recipe:
    operators = np.frombuffer(entries, dtype=np.complex128).reshape(-1, size, size)
    width, spares = size.bit_length() - 1, (len(operators) - 1).bit_length()
    # Here the spare wires come first, so that the operators stand one above the other.
    isometry = np.zeros((size << spares, size), np.complex128)
    isometry[: len(operators) * size] = operators.reshape(-1, size)

    def error(recipe: Recipe) -> float:
        return error_up_to_phase(unitary_of(recipe, spares + width)[:, :size], isometry)

    recipes: list[Recipe] = [_isometry(isometry, range(spares + width))]
    require(error(recipes[0]), "a channel")
    mixture = _mixture(operators, width, spares) if spares else None
    if mixture and width_of(mixture, 0) <= spares + width and error(mixture) <= TOLERANCE:
        recipes.insert(0, mixture)
    return placed(cheapest(recipes), [*range(width, width + spares), *range(width)])


def _isometry(columns: Array, wires: Sequence[int]) -> list[Gate]:
    """The Shannon decomposition, less the half that a first wire in |0⟩ never takes."""
    rows, size = columns.shape
    if rows == size:
        return placed(lean_matrix(columns, 0), wires)
    from scipy.linalg import cossin

    unitary = np.hstack([columns, np.linalg.qr(columns, mode="complete")[0][:, size:]])
    after, angles, before = cossin(unitary, p=rows // 2, q=rows // 2, separate=True)
    return [
        *_isometry(before[0][:, :size], wires[1:]),
        *multiplex("ry", 2 * angles, wires[1:], wires[0]),
        *select(after[0], after[1], wires),
    ]


def _mixture(operators: Array, width: int, spares: int) -> list[Gate] | None:
    """If each operator is a multiple of a unitary: draw its number, and apply it under that."""
    identity = np.eye(1 << width)
    scales = {k: float(np.linalg.norm(op[0])) for k, op in enumerate(operators) if op.any()}
    if min(scales.values()) <= NOISE:
        return None
    unitaries = {k: operators[k] / scale for k, scale in scales.items()}
    if any(np.abs(u.conj().T @ u - identity).max() > NOISE for u in unitaries.values()):
        return None
    gates = list(lean_ket(spares, scales))
    for k, unitary in unitaries.items():
        if np.abs(unitary - identity).max() > NOISE:
            flips = [gate("x", wire) for wire in range(spares) if not k >> spares - 1 - wire & 1]
            gates += [*flips, *lean_matrix(unitary, spares), *flips]
    return gates
