"""Whether sampling noise explains how far counts are from the exact probabilities.

Two tests share the chance of a false alarm, and each is a bound that holds for any number of shots:
McDiarmid's inequality on the total variation distance, and the binomial tail of each bit string.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lambdarho.execution import errors
from lambdarho.results.evaluation import Evaluation, Part

FALSE_ALARM = 0.001
"""At most this share of the runs of a faultless device is judged not to be explained."""
_GROUP = 8


@dataclass(frozen=True, slots=True)
class Table:
    """The exact distribution of some of the output qubits."""

    qubits: tuple[int, ...]
    probabilities: dict[str, float]


@dataclass(frozen=True, slots=True)
class Fit:
    qubits: tuple[int, ...]
    """All the outputs, or if they have too many values to list, the group that fits worst."""
    probabilities: dict[str, float]
    counts: dict[str, int]
    distance: float
    """The total variation distance. Shots that ran out count as whatever would suit best."""
    expected_distance: float
    """Its mean for a faultless device, at this many shots."""
    p_value: float
    """A bound on the chance that a faultless device fits as badly."""
    explained: bool


def tables_of(evaluation: Evaluation) -> list[Table]:
    """The whole distribution, or else those of small groups that cover the outputs."""
    if evaluation.state is None or evaluation.undecided > 1e-9:
        raise errors.probabilities_unknown()
    if evaluation.probabilities is not None:
        return [Table(tuple(range(evaluation.state.width)), evaluation.probabilities)]
    return [
        _group(part, start)
        for part in evaluation.parts
        for start in range(0, len(part.qubits), _GROUP)
    ]


def fit(tables: Sequence[Table], counts: Mapping[str, int], shots: int) -> Fit:
    """`shots` includes those that ran out, which `counts` does not."""
    fits = [_fit(table, marginal(counts, table.qubits), shots) for table in tables]
    worst = min(fits, key=lambda found: (found.p_value, -found.distance))
    p_value = min(1.0, worst.p_value * len(tables))
    return replace(worst, p_value=p_value, explained=p_value > FALSE_ALARM)


def marginal(counts: Mapping[str, int], bits: Sequence[int]) -> dict[str, int]:
    """The counts of some of the bits, in the order given."""
    total: Counter[str] = Counter()
    for key, number in counts.items():
        total["".join(key[bit] for bit in bits)] += number
    return dict(sorted(total.items()))


def _group(part: Part, start: int) -> Table:
    qubits = part.qubits[start : start + _GROUP]
    weights = (np.abs(part.root) ** 2).reshape(1 << start, 1 << len(qubits), -1).sum(axis=(0, 2))
    return Table(qubits, {f"{k:0{len(qubits)}b}": float(p) for k, p in enumerate(weights) if p})


def _fit(table: Table, counts: dict[str, int], shots: int) -> Fit:
    from scipy.stats import binom

    keys = sorted(table.probabilities.keys() | counts.keys())
    exact = np.clip([table.probabilities.get(key, 0.0) for key in keys], 0, 1)
    seen = np.array([counts.get(key, 0) for key in keys])
    # Only an excess is evidence, since a shot that ran out may have been bound for any string.
    distance = float(np.maximum(seen / shots - exact, 0).sum())
    # De Moivre's formula for the mean deviation of a binomial.
    above = np.floor(shots * exact) + 1
    expected = float((above * (1 - exact) * binom.pmf(above, shots, exact)).sum() / shots)
    overall = math.exp(-2 * shots * max(distance - expected, 0) ** 2)
    single = float((binom.sf(seen - 1, shots, exact) * len(table.probabilities)).min(initial=1))
    p_value = min(1.0, 2 * min(overall, single))
    explained = p_value > FALSE_ALARM
    return Fit(table.qubits, table.probabilities, counts, distance, expected, p_value, explained)
