"""Rotations whose angle depends on the basis state of other wires, and diagonal gates."""

from collections.abc import Sequence

from lambdarho_ir.arrays import Reals, np
from lambdarho_ir.circuit import Gate
from lambdarho_ir.synthesis.recipe import NOISE, gate

Angles = Reals


def multiplex(axis: str, angles: Angles, controls: Sequence[int], target: int) -> list[Gate]:
    """Rotate the target about `ry` or `rz` by `angles[k]` when the controls read k.

    The Walsh transform turns the angles into one rotation for each parity of the controls, and
    Gray code order puts one CX between neighbours.
    """
    spectrum = angles.reshape((2,) * len(controls))
    for k in range(len(controls)):
        zero, one = spectrum.take(0, axis=k), spectrum.take(1, axis=k)
        spectrum = np.stack([zero + one, zero - one], axis=k) / 2
    by_parity = spectrum.ravel()

    def toggle(mask: int) -> list[Gate]:
        return [gate("cx", c, target) for k, c in enumerate(reversed(controls)) if mask >> k & 1]

    gates: list[Gate] = []
    current = 0
    for parity in (k ^ k >> 1 for k in range(len(angles))):
        if abs(by_parity[parity]) * len(angles) > NOISE:
            gates += [*toggle(parity ^ current), gate(axis, target, angle=by_parity[parity])]
            current = parity
    return gates + toggle(current)


def diagonal(phases: Angles, wires: Sequence[int]) -> list[Gate]:
    """Multiply basis state k by exp(i·phases[k]), up to a global phase."""
    gates: list[Gate] = []
    for k in reversed(range(len(wires))):
        gates += multiplex("rz", phases[1::2] - phases[0::2], wires[:k], wires[k])
        phases = (phases[0::2] + phases[1::2]) / 2
    return gates
