"""A group as its plain matrix ρ, for when noise has made its rank high.

Noise on V has to be followed by a factorisation, whose cost is cubic. On ρ it is one pass.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lambdarho.density import groups
from lambdarho.density.groups import Group
from lambdarho_ir.gates import Array

MOST_QUBITS = 3
"""In a channel that is applied as one matrix on the entries of ρ."""

_FEWEST_QUBITS = 5
_SMALL_ROWS = 512
_NEGLIGIBLE = 1e-15


class Plain(Group):
    """What has no rule here asks for `root`, and gets a V that is found then."""

    __slots__ = ("_root", "entries")
    entries: Group
    """ρ as a vector. Qubit q is its axis 2q in the row, and its axis 2q + 1 in the column."""
    _root: Array | None

    def __init__(self, qubits: tuple[int, ...], entries: Group) -> None:
        for name, value in (("qubits", qubits), ("entries", entries), ("_root", None)):
            object.__setattr__(self, name, value)

    @property
    def root(self) -> Array:
        if (root := self._root) is None:
            object.__setattr__(self, "_root", root := _factor(self).root)
        return root

    @property
    def rank(self) -> int:
        return 1 << len(self.qubits) if self._root is None else self._root.shape[-1]

    def on(self, qubits: tuple[int, ...]) -> Plain:
        names = dict(zip(_axes(self.qubits), _axes(qubits), strict=True))
        return Plain(qubits, self.entries.on(tuple([names[axis] for axis in self.entries.qubits])))

    def factored(self) -> Group:
        return Group(self.qubits, self.root)

    def density(self, qubits: Sequence[int]) -> Array:
        return groups.in_order(self.entries, _axes(qubits)).reshape(1 << len(qubits), -1)


def pays(group: Group, operators: int) -> bool:
    """Whether a channel with this many Kraus operators is better done on the plain matrix."""
    width = len(group.qubits)
    if isinstance(group, Plain):
        return True
    high = width >= _FEWEST_QUBITS and 4 * operators * group.rank > 1 << width
    return high and groups.fits(2 * width, 1)


def through(group: Group, operators: Sequence[Array], qubits: Sequence[int]) -> Plain:
    """ρ ↦ Σ K ρ K†"""
    if isinstance(group, Plain):
        entries = group.entries
    else:
        entries = groups.from_columns(_axes(group.qubits), groups.outer(group.columns))
    matrix = np.einsum("kab,kcd->acbd", operators, np.conj(operators))
    matrix = matrix.reshape(1 << 2 * len(qubits), -1)
    return Plain(group.qubits, groups.transformed(entries, matrix, _axes(qubits), ()))


def transformed(
    group: Plain, matrix: Array, targets: Sequence[int], controls: Sequence[int]
) -> Plain:
    if not controls and len(targets) <= MOST_QUBITS:
        return through(group, [matrix], targets)
    entries = group.entries
    for side, factor in enumerate((matrix, matrix.conj())):
        axes = [[2 * qubit + side for qubit in qubits] for qubits in (targets, controls)]
        entries = groups.transformed(entries, factor, *axes)
    return Plain(group.qubits, entries)


def _axes(qubits: Sequence[int]) -> list[int]:
    return [2 * qubit + side for side in (0, 1) for qubit in qubits]


def _factor(group: Plain) -> Group:
    density = group.density(group.qubits)
    if len(density) <= _SMALL_ROWS:
        return groups.from_density(group.qubits, density)
    # A Cholesky factorisation with pivots takes a fraction of the time of the eigenvectors.
    from scipy.linalg.lapack import zpstrf

    tolerance = _NEGLIGIBLE * density.diagonal().real.max()
    factor, pivots, rank, _ = zpstrf(density, tol=tolerance, lower=1)
    return groups.from_columns(group.qubits, np.tril(factor[:, :rank])[np.argsort(pivots)])
