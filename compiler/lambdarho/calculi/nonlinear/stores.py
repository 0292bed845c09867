"""The quantum store: a vector over assignments of basis values to locations."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lambdarho.base import limits
from lambdarho.base.literals import Unitary
from lambdarho.calculi.nonlinear.rules import Case, Step
from lambdarho.calculi.nonlinear.terms import Location, Operator, basis_value
from lambdarho.calculi.nonlinear.types import Basis, bits_in
from lambdarho.density.groups import TooLarge, compact
from lambdarho_ir.gates import with_controls

Row = tuple[Basis, ...]


@dataclass(frozen=True, slots=True)
class Store:
    locations: tuple[Location, ...]
    amplitudes: dict[tuple[Row, int], complex]
    """By the value of each location, and a column. A store of several columns is their mixture."""

    @property
    def weight(self) -> float:
        """The square of the norm."""
        return math.fsum(abs(amplitude) ** 2 for amplitude in self.amplitudes.values())

    @property
    def fresh(self) -> int:
        """The first number that no location has."""
        return 1 + max([-1, *(place.number for place in self.locations)])

    def scaled(self, factor: complex) -> Store:
        return Store(self.locations, {key: a * factor for key, a in self.amplitudes.items()})

    def normalised(self) -> Store:
        """With norm 1, its rows in order, and no phase on the first of them."""
        ordered = dict(sorted(self.amplitudes.items()))
        first = next(iter(ordered.values()))
        return Store(self.locations, ordered).scaled(abs(first) / first / math.sqrt(self.weight))

    def fingerprint(self) -> tuple[float, ...]:
        """Equal for stores with one density matrix: its means in two fixed random directions."""
        overlaps: list[dict[int, complex]] = [defaultdict(complex), defaultdict(complex)]
        for (row, column), amplitude in self.amplitudes.items():
            for own, entry in zip(overlaps, _directions(row), strict=True):
                own[column] += entry * amplitude
        weight = self.weight
        return tuple(
            [round(sum(abs(z) ** 2 for z in own.values()) / weight, 10) for own in overlaps]
        )


@lru_cache(1 << 12)
def _directions(row: Row) -> list[complex]:
    rng = random.Random(repr(row))
    return [complex(rng.gauss(), rng.gauss()) for _ in range(2)]


EMPTY = Store((), {((), 0): 1})


def after(store: Store, step: Step, case: Case, taken: Collection[Location]) -> Store:
    """The store after one case of a step. After a measurement it is not normalised."""
    if step.source is None:
        return store
    kept = [k for k, place in enumerate(store.locations) if place not in taken]
    amplitudes: dict[tuple[Row, int], complex] = defaultdict(complex)
    images: dict[Basis, list[tuple[Row, complex]]] = {}
    for (row, column), amplitude in store.amplitudes.items():
        value = basis_value(step.source, dict(zip(store.locations, row, strict=True)))
        if value not in images:
            images[value] = list(_images(value, step.operator, case))
        for new, factor in images[value]:
            amplitudes[(*[row[k] for k in kept], *new), column] += amplitude * factor
    if len(amplitudes) > limits.current().store:
        raise TooLarge(len(amplitudes).bit_length() - 1, "store")
    places = (*(store.locations[k] for k in kept), *case.new)
    return Store(places, {key: a for key, a in amplitudes.items() if abs(a) > 1e-15})


def mixed(stores: Sequence[tuple[Store, Sequence[Location]]], names: Sequence[Location]) -> Store:
    """The sum of these stores, each with only the listed locations left, under common names."""
    rows: dict[Row, int] = {}
    columns: dict[object, int] = {}
    entries = []
    for k, (store, wanted) in enumerate(stores):
        order = [store.locations.index(place) for place in wanted]
        others = sorted(set(range(len(store.locations))) - set(order))
        for (row, column), amplitude in store.amplitudes.items():
            i = rows.setdefault(tuple([row[j] for j in order]), len(rows))
            j = columns.setdefault((k, column, *[row[j] for j in others]), len(columns))
            entries.append((i, j, amplitude))
    listed = list(rows)
    if len(columns) > 1 and len(rows) * len(columns) <= limits.current().store:
        root = np.zeros((len(rows), len(columns)), dtype=np.complex128)
        for i, j, amplitude in entries:
            root[i, j] = amplitude
        if (smaller := compact(root)).shape[1] < len(columns):
            entries = [
                (i, j, smaller[i, j]) for i, j in np.argwhere(np.abs(smaller) > 1e-16).tolist()
            ]
    return Store(tuple(names), {(listed[i], j): amplitude for i, j, amplitude in entries})


def _images(value: Basis, operator: Operator | None, case: Case) -> Iterator[tuple[Row, complex]]:
    """The values of the new locations, with their amplitudes, for one value of the source."""
    if operator is None:
        if case.tag is None:
            yield value[1:] if len(case.new) == 2 else (value,), 1
        elif value[0] == case.tag:
            yield value[1:], 1
    elif isinstance(operator.action, Unitary):
        yield from _evolved(bits_in(value), operator.action)
    else:
        yield (operator.action[value],), 1


def _evolved(bits: tuple[int, ...], gate: Unitary) -> Iterator[tuple[Row, complex]]:
    vector = np.zeros((2,) * len(bits), dtype=np.complex128)
    vector[bits] = gate.phase
    for op in gate.operations:
        axes = op.controls + op.targets
        moved = np.moveaxis(vector, axes, range(len(axes)))
        product = with_controls(op.matrix(), len(op.controls)) @ moved.reshape(1 << len(axes), -1)
        vector = np.moveaxis(product.reshape(moved.shape), range(len(axes)), axes)
    for *others, last in np.argwhere(vector).tolist():
        value: Basis = (last, ())
        for bit in reversed(others):
            value = (None, (bit, ()), value)
        yield (value,), complex(vector[(*others, last)])
