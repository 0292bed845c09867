"""How mixed a state is."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lambdarho.density.groups import outer
from lambdarho_ir.gates import Array

_ROUNDING = 1e-12
_SMALL = 512


class Mixedness(NamedTuple):
    purity: float
    """The trace of ρ²."""
    rank: int


def mixedness(root: Array) -> Mixedness:
    """Of the state VV†."""
    gram = outer(root.T if root.shape[1] < len(root) else root)
    purity = min(1.0, float(np.vdot(gram, gram).real))
    if len(gram) <= _SMALL:
        return Mixedness(purity, int((np.linalg.eigvalsh(gram) > _ROUNDING).sum()))
    # A Cholesky factorisation with pivots tells the rank in a fraction of the time.
    from scipy.linalg.lapack import zpstrf

    return Mixedness(purity, int(zpstrf(gram, tol=_ROUNDING)[2]))


def of_product(factors: Sequence[Mixedness]) -> Mixedness:
    purity = math.prod(f.purity for f in factors)
    # A product that has underflowed sticks at the smallest float.
    return Mixedness(purity if purity > 1e-300 else 0.0, math.prod(f.rank for f in factors))
