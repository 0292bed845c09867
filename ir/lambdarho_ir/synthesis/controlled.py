"""Gates under any number of controls. The controls come first, and see the gate's phase."""

from functools import lru_cache

from lambdarho_ir.arrays import np
from lambdarho_ir.circuit import Gate, Wire
from lambdarho_ir.gates import CONTROLLED, GATES, Array, with_controls
from lambdarho_ir.synthesis.checking import require, unitary_error
from lambdarho_ir.synthesis.multiplexors import diagonal
from lambdarho_ir.synthesis.recipe import NOISE, Recipe, gate, inverse, placed
from lambdarho_ir.synthesis.unitaries import diagonalize, synthesize_unitary

MAX_DIRECT_CONTROLS = 5
"""Without spare wires the cost doubles with each control, so more than these use spares."""


@lru_cache(maxsize=4096)
def control_gate(name: str, angles: tuple[float, ...], controls: int, adjoint: bool) -> Recipe:
    """A gate of the table, or its adjoint, under this many controls."""
    kind = GATES[name]
    if kind.base:
        return control_gate(kind.base, angles, controls + kind.controls, adjoint)
    wires = tuple(map(Wire, range(controls + kind.qubits)))
    if direct := CONTROLLED.get((name, controls)):
        recipe = [Gate(direct, wires, angles)]
        return inverse(recipe) if adjoint else recipe
    if name == "swap":
        around = gate("cx", wires[-1], wires[-2])
        return [around, *control_gate("x", (), controls + 1, False), around]
    if (name, controls) == ("z", 2):
        return [gate("h", 2), gate("ccx", 0, 1, 2), gate("h", 2)]
    if controls > MAX_DIRECT_CONTROLS:
        kept = 2 if name in ("x", "z") else 1  # A Toffoli takes the last control at no more cost.
        used = control_gate(name, angles, kept, adjoint)
        return _through_spares(controls - kept + 1, kind.qubits + kept - 1, used)
    matrix = kind.matrix(*angles)
    return control_matrix(matrix.conj().T if adjoint else matrix, controls)


def control_matrix(matrix: Array, controls: int) -> Recipe:
    """A unitary matrix under this many controls, which may be none."""
    return _control_matrix(np.asarray(matrix, np.complex128).tobytes(), len(matrix), controls)


@lru_cache(maxsize=256)
def _control_matrix(entries: bytes, size: int, controls: int) -> Recipe:
    matrix = np.frombuffer(entries, dtype=np.complex128).reshape(size, size)
    width = size.bit_length() - 1
    if not controls:
        return synthesize_unitary(matrix)
    if controls > 1 and controls + width > MAX_DIRECT_CONTROLS + 1:
        return _through_spares(controls, width, control_matrix(matrix, 1))
    # In its eigenbasis the gate is diagonal, and only that diagonal needs the controls.
    basis, phases = diagonalize(matrix)
    change = placed(synthesize_unitary(basis), range(controls, controls + width))
    if (controls, width) == (1, 1):
        core = [gate("p", 0, angle=phases[0]), gate("cp", 0, 1, angle=phases[1] - phases[0])]
        core = [step for step in core if abs(step.angles[0]) > NOISE]
    else:
        padded = np.concatenate([np.zeros((size << controls) - size), phases])
        core = diagonal(padded, range(controls + width))
    recipe = [*inverse(change), *core, *change]
    require(unitary_error(recipe, with_controls(matrix, controls)), "a controlled gate")
    return recipe


def _through_spares(controls: int, width: int, under_one: Recipe) -> Recipe:
    """Compute the conjunction of the controls on spare wires, use it, and uncompute it."""
    spares = range(controls + width, 2 * controls + width - 1)
    partial = [0, *spares]
    ladder = [gate("ccx", partial[k], k + 1, spare) for k, spare in enumerate(spares)]
    used = placed(under_one, [spares[-1], *range(controls, controls + width)])
    return [*ladder, *used, *reversed(ladder)]
