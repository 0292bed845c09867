"""How mixed a state is."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lambdarho.density import paulis
from lambdarho.density.groups import Group, outer
from lambdarho.density.plain import Plain
from lambdarho_ir.gates import Array

_ROUNDING = 1e-12
_SMALL = 512


class Mixedness(NamedTuple):
    purity: float
    """The trace of ρ²."""
    rank: int


def mixedness(root: Array) -> Mixedness:
    """Of the state VV†."""
    return Mixedness(_squared(gram := _gram(root)), _rank(gram[None]))


def purity_of(group: Group) -> float:
    if isinstance(group, Plain):
        return _squared(group.means.values, len(group.qubits))
    return _squared(_gram(group.columns))


def of_group(group: Group) -> Mixedness:
    if isinstance(group, Plain):
        return Mixedness(purity_of(group), _rank(_blocks(group)))
    return mixedness(group.columns)


def _gram(root: Array) -> Array:
    """The smaller of VV† and V†V, which have the same eigenvalues but for zeros."""
    return outer(root.T if root.shape[1] < len(root) else root)


def _squared(numbers: Array | paulis.Reals, halvings: int = 0) -> float:
    return min(1.0, float(np.vdot(numbers, numbers).real) / (1 << halvings))


def _blocks(group: Plain) -> Array:
    """The blocks on the diagonal of ρ. Rows r and s are in one if r ^ s is a sum of its flips."""
    means = group.means
    density, flips = group.density(means.axes), paulis.flips(means, means.axes)
    span, firsts = np.zeros(1, dtype=np.int64), np.arange(len(density))
    while flip := int(flips.max()):
        span = np.concatenate([span, span ^ flip])
        firsts = firsts[firsts < firsts ^ flip]
        flips = np.minimum(flips, flips ^ flip)
    if len(firsts) == 1:
        return density[None]
    rows = firsts[:, None] ^ span
    return np.asarray(density[rows[:, :, None], rows[:, None, :]])


def _rank(blocks: Array) -> int:
    """Of positive matrices, in all. They are written over."""
    if blocks.shape[-1] <= _SMALL:
        return int((np.linalg.eigvalsh(blocks) > _ROUNDING).sum())
    # A Cholesky factorisation with pivots tells the rank in a fraction of the time.
    from scipy.linalg.lapack import zpstrf

    used = [block for block in blocks if block.diagonal().real.max() > _ROUNDING]
    return sum([int(zpstrf(block.T, tol=_ROUNDING, overwrite_a=1)[2]) for block in used])


def product(purities: Iterable[float]) -> float:
    # A product that has underflowed sticks at the smallest float.
    return purity if (purity := math.prod(purities)) > 1e-300 else 0.0


def of_product(factors: Sequence[Mixedness]) -> Mixedness:
    return Mixedness(product(f.purity for f in factors), math.prod(f.rank for f in factors))
