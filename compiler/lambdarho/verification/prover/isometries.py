"""A circuit without measurement or control: H, CX and rotations about Pauli operators."""

from typing import NamedTuple, TypeAlias

from lambdarho_ir.circuit import Origin


class Axis(NamedTuple):
    """X on some wires and Z on some, which is Y on a wire that is in both."""

    xs: tuple[int, ...]
    zs: tuple[int, ...]


class Turn(NamedTuple):
    """exp(−iθP/2), with θ in the units of `angles`."""

    axis: Axis
    angle: int
    origin: Origin = None


Step: TypeAlias = int | tuple[int, int] | Turn
"""A wire stands for H on it, and a pair of wires for CX."""


class Isometry(NamedTuple):
    """The first wires are the inputs, and the others start in |0⟩."""

    wires: int
    inputs: int
    steps: list[Step]
    outputs: list[int]
    outcome: list[tuple[tuple[int, ...], int]]
    """Each bit, as the parity of some wires and a constant."""
    error: float
    """A bound on the trace distance from the circuit that this stands for."""


def inverse(unitary: Isometry) -> Isometry:
    """Of one whose wires are all inputs and all outputs."""
    at = {wire: k for k, wire in enumerate(unitary.outputs)}.__getitem__
    steps: list[Step] = []
    for step in reversed(unitary.steps):
        if isinstance(step, int):
            steps.append(at(step))
        elif isinstance(step, Turn):
            axis = Axis(tuple(map(at, step.axis.xs)), tuple(map(at, step.axis.zs)))
            steps.append(Turn(axis, -step.angle, step.origin))
        else:
            steps.append((at(step[0]), at(step[1])))
    return unitary._replace(steps=steps, outputs=list(map(at, range(unitary.wires))))
