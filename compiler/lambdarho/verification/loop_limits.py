"""Gates for the limit of a narrow loop, from its channel on Aer."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from lambdarho.density.kraus import kraus_operators
from lambdarho.verification.prover.loops import Limit
from lambdarho.verification.prover.work import Undecided, Work
from lambdarho_ir import synthesis
from lambdarho_ir.circuit import Assign, Bit, Circuit, Loop, walk
from lambdarho_ir.conditions import equals
from lambdarho_ir.gates import Array
from lambdarho_ir.synthesis.checking import unitary_of
from lambdarho_ir.synthesis.recipe import Recipe, placed, width_of

_MOST_CARRIED, _MOST_WIRES = 2, 8
_MOST_BITS, _MOST_OPERATIONS = 6, 200
_STEPS = 2_000_000
"""What solving one loop counts against the limit on work."""
MOST_ROUNDS = 100
"""A loop takes at most so many on average, which bounds what an error in its body comes to."""
_SAME = 1e-11
_SOLVING = 2e-12
"""What is allowed for the error of the linear system whose solution is the limit."""


class LoopLimits:
    """Loops with one channel get the same gates, on both sides, and so cancel."""

    def __init__(self, steps: int) -> None:
        self._work = Work(steps)
        self._limits: dict[Circuit, Limit] = {}
        self._recipes: list[tuple[Array, Recipe]] = []

    def __call__(self, loop: Circuit) -> Limit:
        if not loop.body:
            return Limit((), 0.0)
        if len(loop.inputs) > _MOST_CARRIED or loop.wires > _MOST_WIRES:
            raise Undecided(f"a loop carries {len(loop.inputs)} qubits, and uses {loop.wires}")
        if loop.bits > _MOST_BITS or len(list(walk(loop.body))) > _MOST_OPERATIONS:
            raise Undecided("the body of a loop has too many bits or operations")
        if loop not in self._limits:
            self._work.spend(_STEPS)
            self._limits[loop] = self._limit(loop)
        return self._limits[loop]

    def _limit(self, loop: Circuit) -> Limit:
        from lambdarho_targets.exact import channel_of_circuit

        width = len(loop.inputs)
        ended = channel_of_circuit(_one_round(loop)).get(1, np.zeros((1 << width,) * 2))
        if np.linalg.eigvalsh(ended)[0] * (1 << width) * MOST_ROUNDS < 1:
            raise Undecided("on some state, a round of a loop seldom or never ends it")
        choi = channel_of_circuit(loop)[None]
        recipe = self._known(choi, width)
        if recipe is None:
            recipe = synthesis.dilate(kraus_operators(choi * (1 << width), width)) if width else []
            self._recipes.append((choi, recipe))
        # The distance for any input is at most the dimension times that between the Choi states.
        gap = np.abs(np.linalg.eigvalsh(choi - _choi(recipe, width))).sum() / 2
        return Limit(recipe, float(gap + _SOLVING) * (1 << width))

    def _known(self, choi: Array, width: int) -> Recipe | None:
        for other, recipe in self._recipes:
            for order in permutations(range(width)) if other.shape == choi.shape else ():
                moved = placed(recipe, [*order, *range(width, width_of(recipe, width))])
                if np.abs(_choi(moved, width) - choi).max() <= _SAME:
                    return moved
        return None


def _one_round(circuit: Circuit) -> Circuit:
    """The first round, whose only result is whether it ends the loop."""
    k, loop = next((k, op) for k, op in enumerate(circuit.body) if isinstance(op, Loop))
    ends = Assign(Bit(circuit.bits), equals(loop.condition, not loop.value))
    body = (*circuit.body[:k], *loop.body, ends)
    return replace(circuit, bits=circuit.bits + 1, body=body, outputs=(), outcome=(ends.bit,))


def _choi(recipe: Recipe, width: int) -> Array:
    size, spare = 1 << width, 1 << width_of(recipe, width) - width
    isometry = unitary_of(recipe, width_of(recipe, width))[:, ::spare].reshape(size, spare, size)
    root = isometry.transpose(2, 0, 1).reshape(size * size, spare)
    choi: Array = root @ root.conj().T / size
    return choi
