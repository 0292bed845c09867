"""Gates that prepare a state from |0…0⟩.

Qiskit's `StatePreparation` is not used: on a structured vector with rounding noise it can
silently prepare another state.
"""

import cmath
import math
from collections.abc import Iterable, Mapping

from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import Gate
from lambdarho_ir.gates import Array
from lambdarho_ir.synthesis.checking import mixed_error, pure_error, require
from lambdarho_ir.synthesis.controlled import control_matrix
from lambdarho_ir.synthesis.multiplexors import diagonal, multiplex
from lambdarho_ir.synthesis.recipe import NOISE, Recipe, cheapest, gate, inverse, placed, width_of

# Past this many amplitudes, merging them two by two is slower and longer than multiplexing.
_FEW_AMPLITUDES = 32


def prepare_pure(width: int, amplitudes: Mapping[int, complex]) -> Recipe:
    """A recipe for the normalised ket with these non-zero amplitudes."""
    recipe = _prepare(width, amplitudes)
    require(pure_error(recipe, width, amplitudes), "a ket")
    return recipe


def prepare_mixed(density: Array) -> Recipe:
    """A recipe that purifies the state with ⌈log₂ rank⌉ spare wires, to be discarded."""
    weights, vectors = np.linalg.eigh(density)
    # Noise is cut before the square root, which would blow 1e-16 up to 1e-8.
    kept = weights > NOISE
    columns = vectors[:, kept] * np.sqrt(weights[kept])
    spares = (columns.shape[1] - 1).bit_length()
    amplitudes = {
        int(row) << spares | int(column): complex(columns[row, column])
        for row, column in np.argwhere(np.abs(columns) > NOISE)
    }
    recipe = _prepare(len(density).bit_length() - 1 + spares, amplitudes)
    require(mixed_error(recipe, density), "a density matrix")
    return recipe


def as_ket(density: Array) -> dict[int, complex] | None:
    """The amplitudes of a state that is pure."""
    column = density[:, np.argmax(density.diagonal().real)]
    ket = column / np.linalg.norm(column)
    if np.abs(np.outer(ket, ket.conj()) - density).max() > NOISE:
        return None
    return {k: value for k, value in enumerate(ket.tolist()) if abs(value) > NOISE}


def _prepare(width: int, amplitudes: Mapping[int, complex]) -> Recipe:
    if width == 1:
        return _one_qubit(amplitudes.get(0, 0), amplitudes.get(1, 0), 0)
    recipes: list[Recipe] = []
    sparse = len(amplitudes) * width < 1 << width
    if sparse or len(amplitudes) <= _FEW_AMPLITUDES:
        recipes.append(_by_merging(width, dict(amplitudes)))
    if not sparse or width <= 8:
        recipes.append(_by_multiplexing(width, amplitudes))
    return cheapest(recipes)


def _one_qubit(zero: complex, one: complex, wire: int) -> list[Gate]:
    if not one:
        return []
    if not zero:
        return [gate("x", wire)]
    theta, phase = 2 * math.atan2(abs(one), abs(zero)), cmath.phase(one / zero)
    even = abs(theta - math.pi / 2) <= NOISE
    gates = [gate("h", wire) if even else gate("ry", wire, angle=theta)]
    for name, angle in (("z", math.pi), ("z", -math.pi), ("s", math.pi / 2), ("sdg", -math.pi / 2)):
        if abs(phase - angle) <= NOISE:
            return [*gates, gate(name, wire)]
    return [*gates, gate("p", wire, angle=phase)] if abs(phase) > NOISE else gates


def _by_multiplexing(width: int, amplitudes: Mapping[int, complex]) -> list[Gate]:
    """Set the moduli qubit by qubit, and then the phases (Möttönen et al.)."""
    vector = np.zeros(1 << width, dtype=np.complex128)
    vector[list(amplitudes)] = list(amplitudes.values())
    gates: list[Gate] = []
    for k in range(width):
        norms = np.linalg.norm(vector.reshape(1 << k, 2, -1), axis=2)
        gates += multiplex("ry", 2 * np.arctan2(norms[:, 1], norms[:, 0]), range(k), k)
    return gates + diagonal(np.angle(vector), range(width))


def _by_merging(width: int, state: dict[int, complex]) -> list[Gate]:
    """Merge basis states two at a time until one is left, and run that backwards.

    This follows Gleinig and Hoefler. The gates grow with the amplitudes, not with 2^width.
    """

    def wires(mask: int) -> list[int]:
        return [wire for wire in range(width) if mask >> (width - 1 - wire) & 1]

    undo: list[Gate] = []
    while len(state) > 1:
        first, tests = _isolate(state)
        pivot = tests.pop()
        shared = sum(tests)
        second, more = _isolate(k for k in state if k != first and not (k ^ first) & shared)
        target, controls = wires(pivot)[0], shared + sum(more)
        # Align `first` with `second` in all but the pivot, leaving `second`'s side alone.
        spread = first ^ second ^ pivot
        flip = [gate("x", target)] if second & pivot else []
        undo += [*flip, *(gate("cx", target, wire) for wire in wires(spread))]
        state = {k ^ pivot if flip else k: value for k, value in state.items()}
        state = {k ^ spread if k & pivot else k: value for k, value in state.items()}
        low = second & ~pivot
        zero, one = state[low], state.pop(low | pivot)
        state[low] = norm = math.hypot(abs(zero), abs(one))
        if len(state) == 1:
            undo += inverse(_one_qubit(zero, one, target))
            break
        rotation = np.array([[zero.conjugate(), one.conjugate()], [-one, zero]]) / norm
        recipe = control_matrix(rotation, controls.bit_count())
        spares = range(width, width + width_of(recipe, 0))
        negate = [gate("x", wire) for wire in wires(controls & ~low)]
        undo += [*negate, *placed(recipe, [*wires(controls), target, *spares]), *negate]
    return [*(gate("x", wire) for wire in wires(next(iter(state)))), *inverse(undo)]


def _isolate(indices: Iterable[int]) -> tuple[int, list[int]]:
    """One of the indices, and few bits that tell it from the others, the last from the closest."""
    rest, tests = list(indices), []
    while len(rest) > 1:
        bit = _lowest_bit(rest[0] ^ rest[1])
        ones, zeros = [k for k in rest if k & bit], [k for k in rest if not k & bit]
        rest = min(ones, zeros, key=len)
        tests.append(bit)
    return rest[0], tests


def _lowest_bit(mask: int) -> int:
    return mask & -mask
