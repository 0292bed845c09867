"""The fidelity and the trace distance of two states or Choi states."""

from functools import cached_property

import numpy as np

from lambdarho.density.channels import Channel
from lambdarho.density.groups import root_of


class Closeness:
    """Each takes cubic time, so it is worked out only if it is read.

    An outcome is a block of its own. Neither side is scaled up if it does not always end.
    """

    def __init__(self, left: Channel, right: Channel) -> None:
        self._left, self._right = left, right

    @cached_property
    def fidelity(self) -> float:
        """(Tr √(√ρ σ √ρ))², which is the squared sum of the singular values of V†W."""
        total = 0.0
        for key in self._left.keys() & self._right.keys():
            overlap = root_of(self._left[key]).conj().T @ root_of(self._right[key])
            total += float(np.linalg.svd(overlap, compute_uv=False).sum())
        return min(1.0, total**2)

    @cached_property
    def trace_distance(self) -> float:
        """Tr |ρ - σ| / 2"""
        total = 0.0
        for key in self._left.keys() | self._right.keys():
            gap = np.subtract(self._left.get(key, 0), self._right.get(key, 0))
            used = np.flatnonzero(gap.any(axis=0))
            total += float(np.abs(np.linalg.eigvalsh(gap[np.ix_(used, used)])).sum())
        return min(1.0, total / 2)
