"""The numbers that a picture of a result shows, cut to a size that can be read."""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from lambdarho.density.groups import Group
from lambdarho.density.states import State
from lambdarho.display import blocks, errors
from lambdarho_ir.gates import Array

MAX_LABEL = 64
"""Qubits in a bit string that labels a bar, a row or a column."""
_MAX_ROWS = 32
_ALL_STRINGS = 4
"""Up to this many qubits, strings that never occur are shown too."""
_ZERO = 1e-20


class Evaluated(Protocol):
    """What a picture reads of an evaluation. Results draw themselves, so they lie above."""

    @property
    def type(self) -> str | None: ...
    @property
    def termination(self) -> float | None: ...
    @property
    def undecided(self) -> float: ...
    @property
    def results(self) -> Sequence[tuple[float, str]] | None: ...
    @property
    def state(self) -> State | None: ...
    @property
    def stabilizers(self) -> Sequence[str] | None: ...


class Counted(Protocol):
    @property
    def counts(self) -> Mapping[str, int]: ...
    @property
    def shots(self) -> int: ...


class Cells(NamedTuple):
    """A density matrix, or the rows and columns of it that have these labels."""

    labels: list[str]
    matrix: Array
    notes: list[str]


class Vectors(NamedTuple):
    """⟨X⟩, ⟨Y⟩ and ⟨Z⟩ for each qubit."""

    vectors: list[tuple[float, float, float]]
    notes: list[str]


class Bars(NamedTuple):
    heights: Mapping[str, float]
    shots: int | None
    """None if the heights are exact probabilities."""
    notes: list[str]

    def with_gaps(self) -> Mapping[str, float]:
        """For a few qubits, every bit string."""
        width = len(next(iter(self.heights), ""))
        if not 0 < width <= _ALL_STRINGS:
            return self.heights
        return {key: self.heights.get(key, 0) for key in _strings(width)}


Reading: TypeAlias = Cells | Vectors | Bars


def reading_of(result: Evaluated, kind: str) -> Reading:
    readers: dict[str, Callable[[Evaluated], Reading]] = {
        "density": cells_of,
        "bloch": vectors_of,
        "histogram": bars_of,
    }
    if kind not in readers:
        raise ValueError(f"a state is drawn as one of {', '.join(readers)}, not as {kind!r}")
    return readers[kind](result)


def cells_of(result: Evaluated) -> Cells:
    width, notes = _labelled_width(result), _doubts(result)
    if width <= _ALL_STRINGS:
        labels = _strings(width)
    else:
        likeliest, possible = _likeliest(result, width, _MAX_ROWS)
        labels = list(likeliest)
        if len(labels) < 1 << width:
            rest = "the others are zero" if len(labels) == possible else "these are the likeliest"
            notes.append(f"Showing {len(labels)} of {1 << width:,} rows and columns; {rest}.")
    matrix = np.full((len(labels),) * 2, result.termination, dtype=np.complex128)
    for qubits, group in parts_of(result):
        matrix *= group.among(qubits, [int("".join(own[q] for q in qubits), 2) for own in labels])
    return Cells(labels, matrix, notes)


def vectors_of(result: Evaluated) -> Vectors:
    vectors = [(0.0, 0.0, 0.0)] * _width(result)
    for qubits, group in parts_of(result):
        for k, qubit in enumerate(group.qubits):
            x, y, z = (group.mean(("I" * k + axis).ljust(len(qubits), "I")) for axis in "XYZ")
            vectors[qubit] = x, y, z
    notes = _doubts(result)
    if notes:
        notes.append("The vectors are those of the runs that end.")
    if any(math.hypot(*vector) < 1 - 1e-6 for vector in vectors):
        notes.append("A vector shorter than 1 is a qubit that is mixed or entangled.")
    return Vectors(vectors, notes)


def bars_of(result: Evaluated) -> Bars:
    heights, possible = _likeliest(result, _labelled_width(result), blocks.MAX_ROWS)
    notes = _doubts(result)
    if possible > len(heights):
        notes.append(
            f"Showing the {len(heights)} likeliest of {possible:,} bit strings, "
            f"with probability {sum(heights.values()):.3g} in all."
        )
    return Bars(heights, None, notes)


def bars_of_run(run: Counted) -> Bars:
    counts, notes = run.counts, []
    if (width := len(next(iter(counts), ""))) > MAX_LABEL:
        raise errors.counts_too_wide(width, MAX_LABEL)
    kept = blocks.highest(counts)
    if len(kept) < len(counts):
        notes.append(
            f"Showing the {len(kept)} commonest of {len(counts):,} bit strings, "
            f"with {sum(kept.values()):,} shots in all."
        )
    if lost := run.shots - sum(counts.values()):
        notes.append(f"{lost:,} of {run.shots:,} shots ran out of rounds, and are left out.")
    return Bars(kept, run.shots, notes)


def parts_of(result: Evaluated) -> list[tuple[tuple[int, ...], Group]]:
    return result.state.in_order() if result.state else []


def _likeliest(result: Evaluated, width: int, most: int) -> tuple[dict[str, float], int]:
    """The likeliest bit strings in order, and how many are possible.

    Those of a product are among the products of each factor's likeliest, so none is multiplied out.
    """
    best, possible = {0: result.termination or 0.0}, 1
    for qubits, group in parts_of(result):
        weights = group.weights(qubits)
        indices = np.flatnonzero(weights > _ZERO)
        possible *= len(indices)
        own = {
            sum((k >> j & 1) << width - 1 - q for j, q in enumerate(qubits[::-1])): weights[k]
            for k in indices[np.argsort(-weights[indices], kind="stable")[:most]].tolist()
        }
        joint = {a | b: float(p * q) for a, p in best.items() for b, q in own.items()}
        best = {k: joint[k] for k in heapq.nlargest(most, sorted(joint), joint.__getitem__)}
    return {f"{index:0{width}b}": best[index] for index in sorted(best)}, possible


def _width(result: Evaluated) -> int:
    if result.state is None and result.stabilizers is not None:
        raise errors.only_stabilizers()
    if result.state is None and result.results is None:
        raise errors.function_has_no_state(result.type)
    if result.state is None or not result.state.width or not result.termination:
        raise errors.no_state(ends=bool(result.termination))
    return result.state.width


def _labelled_width(result: Evaluated) -> int:
    if (width := _width(result)) > MAX_LABEL:
        raise errors.state_too_wide(width, MAX_LABEL)
    return width


def _doubts(result: Evaluated) -> list[str]:
    if (result.termination or 0.0) > 1 - 1e-9:
        return []
    bound = "at least " * bool(result.undecided)
    return [f"The program ends with probability {bound}{result.termination:.6g}."]


def _strings(width: int) -> list[str]:
    return [f"{index:0{width}b}" for index in range(1 << width)]
