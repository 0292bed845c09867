"""Sequences of gates, as synthesis returns them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from lambdarho_ir.circuit import Gate, Origin, Wire
from lambdarho_ir.gates import GATES

Recipe: TypeAlias = Sequence[Gate]
"""Gates on wires 0, 1, …. Wires past those of the literal are spare, and must start in |0⟩."""

NOISE = 1e-13
"""What synthesis computes is rounding noise below this size. A program's own angles are kept."""

_CX_COST = {"cx": 1, "cy": 1, "cz": 1, "ch": 1, "swap": 3, "ccx": 6, "cswap": 8}


def gate(name: str, *wires: int, angle: float | None = None) -> Gate:
    return Gate(name, tuple(map(Wire, wires)), () if angle is None else (float(angle),))


def width_of(recipe: Recipe, at_least: int) -> int:
    """How many wires the recipe needs, spare ones included."""
    return max([at_least, *(max(step.wires) + 1 for step in recipe)])


def placed(
    recipe: Recipe, wires: Sequence[int] | Mapping[Wire, int], origin: Origin = None
) -> list[Gate]:
    """The recipe with its wire k moved to `wires[k]`, and with this origin if one is given."""
    return [
        Gate(
            g.name,
            tuple([Wire(wires[k]) for k in g.wires]),
            g.angles,
            g.origin if origin is None else origin,
        )
        for g in recipe
    ]


def inverse(recipe: Recipe) -> list[Gate]:
    """The recipe that undoes this one, up to a global phase."""
    return [_inverse(step) for step in reversed(recipe)]


def _inverse(step: Gate) -> Gate:
    negated = tuple(-angle for angle in step.angles)
    if name := GATES[step.name].inverse:
        return Gate(name, step.wires, negated, step.origin)
    if step.name == "u":
        return Gate("u", step.wires, (negated[0], negated[2], negated[1]), step.origin)
    return Gate("rx", step.wires, (-math.pi / 2,), step.origin)  # The inverse of sx.


def cheapest(recipes: Iterable[Recipe]) -> Recipe:
    """The one with the fewest CX gates once decomposed, and then the fewest gates."""

    def cost(recipe: Recipe) -> tuple[int, int]:
        return sum(_CX_COST.get(g.name, 2) for g in recipe if len(g.wires) > 1), len(recipe)

    return min(recipes, key=cost)
