"""Gates as lists of steps that keep their global phase, and the modifiers on them."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.openqasm import errors
from lambdarho_ir.arrays import Array, np
from lambdarho_ir.circuit import Gate, Wire
from lambdarho_ir.gates import CONTROLLED, GATES, with_controls
from lambdarho_ir.synthesis import control_gate, control_matrix
from lambdarho_ir.synthesis.unitaries import diagonalize

PHASE = "gphase"
ROTATIONS = (PHASE, "p", "rx", "ry", "rz")
"""The steps that add their angles when they follow each other."""
_TURNS = {"z": 1, "s": 1 / 2, "sdg": -1 / 2, "t": 1 / 4, "tdg": -1 / 4}
_ORDER = {"x": 2, "y": 2, "z": 2, "h": 2, "swap": 2, "sx": 4, "s": 4, "sdg": 4, "t": 8, "tdg": 8}
_CUT = 1e-12
"""An eigenvalue this near to -1 has the phase π, whichever side rounding has left it on."""
_REPEATED = 1000
"""A whole power of a narrow gate goes through its matrix, if repeating it takes more steps."""


class Step(NamedTuple):
    """A phase, or a gate of the table that has no controls, under the controls among its wires."""

    name: str
    wires: tuple[int, ...]
    angles: tuple[float, ...] = ()
    controls: int = 0
    error: float = 0.0


def placed(steps: Iterable[Step], wires: Sequence[int], controls: Sequence[int] = ()) -> list[Step]:
    return [
        Step(name, (*controls, *[wires[k] for k in on]), angles, own + len(controls), error)
        for name, on, angles, own, error in steps
    ]


def inverse(steps: Sequence[Step]) -> list[Step]:
    undone = []
    for step in reversed(steps):
        angles = tuple([-angle for angle in step.angles])
        if step.name == "sx":
            undone.append(step._replace(name="rx", angles=(-math.pi / 2,)))
            undone.append(_phase(step, -math.pi / 4))
        elif step.name == "u":
            undone.append(step._replace(angles=(angles[0], angles[2], angles[1])))
        else:
            name = PHASE if step.name == PHASE else GATES[step.name].inverse
            undone.append(step._replace(name=name or step.name, angles=angles))
    return undone


def _phase(step: Step, angle: float) -> Step:
    return Step(PHASE, step.wires[: step.controls], (angle,), step.controls)


def _principal(angle: float) -> float:
    angle = math.remainder(angle, math.tau)
    return angle + math.tau if angle < _CUT - math.pi else angle


def power(
    steps: Sequence[Step], width: int, exponent: float, error: float, span: Span
) -> list[Step]:
    """The power by the principal logarithm. `error` is how far the exponent may be off."""
    whole = exponent == int(exponent)
    if not steps or not exponent:
        return []
    if len(steps) == 1:
        (step,) = steps
        if whole and step.name in _ORDER:
            return [step] * (int(exponent) % _ORDER[step.name])
        if step.name in _TURNS:
            step = step._replace(name="p", angles=(math.pi * _TURNS[step.name],))
        if step.name in (PHASE, "p") and not whole:
            step = step._replace(angles=(_principal(step.angles[0]),))
        if step.name in ROTATIONS and (whole or abs(step.angles[0]) < math.tau - 2 * _CUT):
            error = step.error * abs(exponent) + error * abs(step.angles[0])
            if not math.isfinite(angle := step.angles[0] * exponent):
                raise errors.not_finite(span)
            return [step._replace(angles=(angle,), error=error)]
    length = len(steps) * abs(exponent)
    if whole and (length <= _REPEATED or width > 2):
        if length > limits.current().expansion:
            raise errors.too_long_a_gate(span)
        return list(steps if exponent > 0 else inverse(steps)) * abs(int(exponent))
    if width > limits.current().synthesis:
        raise errors.too_wide_a_matrix(span, width)
    if abs(exponent) > 1 / _CUT:
        raise errors.out_of_range(span, "the power of this gate", exponent, -1 / _CUT, 1 / _CUT)
    basis, phases = diagonalize(_matrix(steps, width))
    turned = np.exp(1j * exponent * np.array([_principal(phase) for phase in phases]))
    error = sum([step.error for step in steps]) * abs(exponent) + error * math.pi
    return of_matrix((basis * turned) @ basis.conj().T, error)


def of_matrix(matrix: Array, error: float) -> list[Step]:
    steps = []
    for gate in control_matrix(matrix, 0):
        kind = GATES[gate.name]
        steps.append(Step(kind.base or gate.name, gate.wires, gate.angles, kind.controls))
    overlap = np.vdot(_matrix(steps, len(matrix).bit_length() - 1), matrix)
    return [*steps, Step(PHASE, (), (float(np.angle(overlap)),), 0, error)]


def _matrix(steps: Sequence[Step], width: int) -> Array:
    tensor = np.eye(1 << width, dtype=np.complex128).reshape((2,) * width + (-1,))
    for name, wires, angles, controls, _ in steps:
        own = np.exp(1j * np.array([angles])) if name == PHASE else GATES[name].matrix(*angles)
        moved = np.moveaxis(tensor, wires, range(len(wires)))
        product = with_controls(own, controls) @ moved.reshape(1 << len(wires), -1)
        tensor = np.moveaxis(product.reshape(moved.shape), range(len(wires)), wires)
    return tensor.reshape(1 << width, -1)


def gates_of(step: Step, spare: Callable[[int], Wire], span: Span) -> tuple[list[Gate], float]:
    """The step in gates of the table, and the global phase that these lack.

    A step that is a phase must have a control.
    """
    name, on, angles, controls, _ = step
    wires = tuple(map(Wire, on))
    if name == PHASE:
        name, controls = "p", controls - 1
    if direct := CONTROLLED.get((name, controls)):
        return [Gate(direct, wires, angles, span)], 0.0
    gates = []
    for gate in control_gate(name, angles, controls, False):
        moved = [wires[k] if k < len(wires) else spare(k - len(wires)) for k in gate.wires]
        gates.append(Gate(gate.name, tuple(moved), gate.angles, span))
    return gates, _lost_phase(name, angles, controls)


@lru_cache(maxsize=4096)
def _lost_phase(name: str, angles: tuple[float, ...], controls: int) -> float:
    """Synthesis is right up to a phase. A controlled gate keeps |0…0⟩, so that state shows it."""
    state = {frozenset[Wire](): 1 + 0j}
    for gate in control_gate(name, angles, controls, False):
        matrix, wires = GATES[gate.name].matrix(*gate.angles), gate.wires[::-1]
        after: dict[frozenset[Wire], complex] = {}
        for ones, amplitude in state.items():
            column = sum([1 << k for k, wire in enumerate(wires) if wire in ones])
            for row in np.flatnonzero(matrix[:, column]):
                now = ones.difference(wires) | {w for k, w in enumerate(wires) if row >> k & 1}
                after[now] = after.get(now, 0) + amplitude * matrix[row, column]
        state = after
    return -float(np.angle(state[frozenset()]))
