"""A group as its plain matrix ρ, for when noise has made its rank high.

Noise on V has to be followed by a factorisation, whose cost is cubic. On ρ it is one pass. Gates
and noise wait until ρ is read, so that they can be multiplied together and share their passes.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from lambdarho.base.literals import Operation
from lambdarho.density import groups, paulis, recipes
from lambdarho.density.groups import Group
from lambdarho.density.paulis import Means, Reals
from lambdarho.density.recipes import MOST_QUBITS, Map, Recipe
from lambdarho.density.store import Choice
from lambdarho_ir.gates import Array

_FEWEST_QUBITS = 5
_MOST_WAITING = 2000
_IMPOSSIBLE = 1e-14
"""A probability is a difference of two means, so one that is smaller than this is rounding."""
_DEPHASING = np.diag([1.0, 1, 0, 0])


class Plain(Group):
    """What has no rule here asks for `root`, and gets a V that is found then."""

    __slots__ = ("recipe",)
    recipe: Recipe

    def __init__(self, qubits: tuple[int, ...], recipe: Recipe) -> None:
        object.__setattr__(self, "qubits", qubits)
        object.__setattr__(self, "recipe", recipe)

    def __reduce__(self) -> tuple[object, ...]:
        return Plain, (self.qubits, self.recipe)

    def __repr__(self) -> str:
        return f"Plain(qubits={self.qubits})"

    @property
    def means(self) -> Means:
        axes, values = self.recipe.means()
        return Means(tuple([self.qubits[k] for k in axes]), values)

    @property
    def root(self) -> Array:
        if (root := self.recipe.root) is None:
            columns = groups.root_of(self.density(self.qubits))
            self.recipe.root = root = groups.from_columns(self.qubits, columns).root
        return root

    @property
    def rank(self) -> int:
        return 1 << len(self.qubits) if self.recipe.root is None else self.recipe.root.shape[-1]

    def on(self, qubits: tuple[int, ...]) -> Plain:
        return Plain(qubits, self.recipe)

    def factored(self) -> Group:
        return Group(self.qubits, self.root)

    def computed(self) -> Plain:
        self.recipe.means()
        return self

    def density(self, qubits: Sequence[int]) -> Array:
        return paulis.matrix(self.means, qubits)

    def weights(self, qubits: Sequence[int]) -> Reals:
        found = paulis.diagonal(self.means, qubits)
        return np.where(found > paulis.ROUNDING, found, 0.0)

    def among(self, qubits: Sequence[int], rows: Sequence[int]) -> Array:
        return self.density(qubits)[np.ix_(rows, rows)]

    def mean(self, letters: str) -> float:
        axes, values = self.recipe.means()
        return float(values[tuple([paulis.LETTERS.index(letters[k]) for k in axes])])

    def equals(self, other: Group) -> bool:
        return isinstance(other, Plain) and self.recipe is other.recipe

    def traced(self, dropped: Iterable[int]) -> Group:
        return _of_means(self.means.at(dict.fromkeys(dropped, 0)))

    def projected(self, qubit: int, bit: int) -> tuple[float, Group]:
        (axes, whole), (_, signed) = (self.means.at({qubit: digit}) for digit in (0, 1))
        whole += -signed if bit else signed
        if (twice := float(whole.flat[0])) < _IMPOSSIBLE:
            return 0.0, groups.from_columns(axes, np.zeros(1 << len(axes), dtype=np.complex128))
        whole /= twice
        return twice / 2, _of_means(Means(axes, whole))

    def dephased(self, qubit: int) -> Plain:
        return _then(self, [Map(_DEPHASING, (qubit,))])


def pays(parts: Sequence[Group], operators: int = 1) -> bool:
    """Whether a channel with this many Kraus operators is better done on the plain matrix.

    On V of rank r, it takes about r² steps for each row. On ρ it takes a few for each entry.
    """
    width = sum([len(group.qubits) for group in parts])
    if width < _FEWEST_QUBITS or not groups.fits(2 * width, 1):
        return False
    rank = operators * math.prod([group.rank for group in parts])
    high = rank**2 > 1 << width if operators > 1 else 4 * rank > 1 << width
    return high or any([isinstance(group, Plain) for group in parts])


def merged(parts: Sequence[Group]) -> Plain:
    """The tensor product."""
    if len(parts) == 1 and isinstance(parts[0], Plain):
        return parts[0]
    qubits: list[int] = []
    pieces: list[Group | Means] = []
    waiting: list[Map] = []
    for group in parts:
        places = tuple(range(len(qubits), len(qubits) + len(group.qubits)))
        qubits += group.qubits
        if not isinstance(group, Plain):
            pieces.append(group.on(places))
            continue
        own, maps = group.recipe.todo
        for piece in own:
            if isinstance(piece, Means):
                pieces.append(Means(tuple([places[k] for k in piece.axes]), piece.values))
            else:
                pieces.append(piece.on(tuple([places[k] for k in piece.qubits])))
        waiting += [Map(matrix, tuple([places[k] for k in at])) for matrix, at in maps]
    return Plain(tuple(qubits), Recipe(pieces, waiting))


def through(group: Plain, operators: Sequence[Array], qubits: Sequence[int]) -> Plain:
    """ρ ↦ Σ K ρ K†"""
    return _then(group, [Map(paulis.transfer(operators), tuple(qubits))])


def chosen(group: Plain, choice: Choice, qubits: tuple[int, ...]) -> Plain:
    """After one of some runs of gates on these qubits, taken at random."""
    terms = [p * recipes.product(list(map(recipes.of_gate, own)), qubits) for p, own in choice]
    return _then(group, [Map(np.sum(terms, axis=0), qubits)])


def evolved(group: Plain, operations: Iterable[Operation]) -> Plain:
    maps: list[Map] = []
    for op in operations:
        if len(op.controls + op.targets) > MOST_QUBITS:
            group, maps = _on_both_sides(_then(group, maps), op), []
        else:
            maps.append(recipes.of_gate(op))
    return _then(group, maps)


def mixture(weighted: Iterable[tuple[float, Sequence[Group]]]) -> Group:
    """Of products of groups, each on the same qubits."""
    total = None
    for weight, parts in weighted:
        # A recipe of its own keeps each of the states from staying in memory.
        group = merged(parts)
        means = Plain(group.qubits, Recipe(*group.recipe.todo)).means
        if total is None:
            total = Means(means.axes, weight * means.values)
        else:
            np.add(total.values, weight * means.in_order(total.axes), out=total.values)
    assert total is not None
    return _of_means(total)


def _of_means(means: Means) -> Group:
    if len(means.axes) < _FEWEST_QUBITS:
        return groups.from_density(means.axes, paulis.matrix(means, means.axes))
    return Plain(means.axes, Recipe([Means(tuple(range(len(means.axes))), means.values)]))


def _then(group: Plain, maps: Sequence[Map]) -> Plain:
    if not maps:
        return group
    pieces, waiting = group.recipe.todo
    new = [Map(matrix, tuple(map(group.qubits.index, qubits))) for matrix, qubits in maps]
    after = Plain(group.qubits, Recipe(pieces, [*waiting, *new]))
    return after.computed() if len(waiting) > _MOST_WAITING else after


def _on_both_sides(group: Plain, op: Operation) -> Plain:
    """For a wide gate, ρ is a vector in which qubit q is 2q in the row and 2q + 1 in the column."""
    qubits = group.qubits
    axes = [2 * qubit + side for side in (0, 1) for qubit in qubits]
    entries = groups.from_columns(axes, group.density(qubits))
    for side, factor in enumerate((op.matrix(), op.matrix().conj())):
        own = [[2 * qubit + side for qubit in some] for some in (op.targets, op.controls)]
        entries = groups.transformed(entries, factor, *own)
    density = groups.in_order(entries, axes).reshape(1 << len(qubits), -1)
    return Plain(qubits, Recipe([paulis.of_matrix(range(len(qubits)), density)]))
