"""The fidelity and the trace distance of two states or Choi states."""

from functools import cached_property

import numpy as np

from lambdarho.density.channels import Channel
from lambdarho.density.distance import trace
from lambdarho.density.groups import root_of
from lambdarho_ir.gates import Array


class Closeness:
    """Each takes up to cubic time, so it is worked out only if it is read.

    An outcome is a block of its own. Neither side is scaled up if it does not always end.
    """

    def __init__(self, left: Channel, right: Channel) -> None:
        self._left, self._right = left, right

    @cached_property
    def _roots(self) -> dict[int | None, tuple[Array, Array]]:
        """V and W with ρ = VV† and σ = WW†, for the outcomes that both sides have."""
        both = self._left.keys() & self._right.keys()
        return {key: (root_of(self._left[key]), root_of(self._right[key])) for key in both}

    @cached_property
    def fidelity(self) -> float:
        """(Tr √(√ρ σ √ρ))², which is the squared sum of the singular values of V†W."""
        overlaps = (ours.conj().T @ theirs for ours, theirs in self._roots.values())
        return min(1.0, float(sum(np.linalg.svdvals(own).sum() for own in overlaps) ** 2))

    @cached_property
    def trace_distance(self) -> float:
        """Tr |ρ - σ| / 2"""
        sides = self._left, self._right
        total = sum(trace({k: side[k] for k in side.keys() - self._roots.keys()}) for side in sides)
        for key, (ours, theirs) in self._roots.items():
            if 2 * (ours.shape[1] + theirs.shape[1]) > len(ours):
                gap = self._left[key] - self._right[key]
            else:
                # The two lie in the small space that their columns span.
                v, w = np.hsplit(np.linalg.qr(np.hstack([ours, theirs]), "r"), [ours.shape[1]])
                gap = v @ v.conj().T - w @ w.conj().T
            total += float(np.abs(np.linalg.eigvalsh(gap)).sum())
        return min(1.0, total / 2)
