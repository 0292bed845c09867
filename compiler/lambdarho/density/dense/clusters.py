"""Bits and qubits that are independent of all others: for each value of the bits, a state."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lambdarho.density import groups, states
from lambdarho.density.groups import Group
from lambdarho.density.states import State
from lambdarho.density.store import Bits, Qubits

_ROW_NUMBERS = 256
"""What a row costs apart from its groups, in complex numbers."""


class Row(NamedTuple):
    weight: float
    values: Bits
    groups: tuple[Group, ...]

    @property
    def state(self) -> State:
        return State(sum([len(group.qubits) for group in self.groups]), self.groups)


Gather: TypeAlias = Callable[[list[Row]], list[Row]]
"""Puts together the rows that nothing tells apart."""


@dataclass(slots=True, eq=False)
class Cluster:
    """It is never changed. The weights add up to 1."""

    bits: Bits
    qubits: Qubits
    rows: list[Row]
    pending: Mapping[int, int]
    """Measurements that have not been carried out, from the bit to the qubit.

    Once such a qubit is dead, it goes by the name of its bit.
    """

    @property
    def lanes(self) -> tuple[int, ...]:
        return (*self.bits, *self.qubits, *self.pending)


def of_group(group: Group) -> Cluster:
    return Cluster((), group.qubits, [Row(1.0, (), (group,))], {})


def of_bit(bit: int, value: int) -> Cluster:
    return Cluster((bit,), (), [Row(1.0, (value,), ())], {})


def zero(lane: int) -> Cluster:
    return of_bit(lane, 0) if lane > 0 else of_group(states.basis(lane, 0))


def allow(lanes: int, rows: int, numbers: int = 0) -> None:
    try:
        groups.allow(0, rows * _ROW_NUMBERS + numbers)
    except groups.TooLarge:
        raise groups.TooLarge(lanes) from None


def product(clusters: Sequence[Cluster]) -> Cluster:
    if len(clusters) == 1:
        return clusters[0]
    plain = [cluster for cluster in clusters if len(cluster.rows) == 1]
    mixed = [cluster for cluster in clusters if len(cluster.rows) > 1]
    bits = tuple([bit for cluster in plain + mixed for bit in cluster.bits])
    qubits = tuple([qubit for cluster in clusters for qubit in cluster.qubits])
    values = tuple([value for cluster in plain for value in cluster.rows[0].values])
    rows = [Row(1.0, values, tuple([g for cluster in plain for g in cluster.rows[0].groups]))]
    if mixed:
        allow(len(bits) + len(qubits), math.prod([len(cluster.rows) for cluster in mixed]))
    for cluster in mixed:
        rows = [Row(p * q, a + b, g + h) for p, a, g in rows for q, b, h in cluster.rows]
    pending = {bit: qubit for cluster in clusters for bit, qubit in cluster.pending.items()}
    return Cluster(bits, qubits, rows, pending)


def factors(cluster: Cluster) -> list[Cluster]:
    """The cluster, with each bit and group that is the same in all rows set apart."""
    rows, first = cluster.rows, cluster.rows[0]
    if len(rows) == 1 and len(first.values) + len(first.groups) == 1:
        return [cluster]
    fixed, common = dict(enumerate(first.values)), first.groups
    for row in rows[1:]:
        if not (fixed or common):
            break
        fixed = {k: value for k, value in fixed.items() if row.values[k] == value}
        common = states.shared(common, row.groups) if common else ()
    if not (fixed or common):
        return [cluster] if cluster.bits or cluster.qubits else []
    found = [of_bit(cluster.bits[k], value) for k, value in fixed.items()]
    found += map(of_group, common)
    if len(fixed) < len(first.values) or len(common) < len(first.groups):
        kept = [k for k in range(len(cluster.bits)) if k not in fixed]
        apart = {qubit for group in common for qubit in group.qubits}
        rest = [
            Row(p, tuple([v[k] for k in kept]), tuple([g for g in own if g.qubits[0] not in apart]))
            for p, v, own in rows
        ]
        qubits = tuple([qubit for qubit in cluster.qubits if qubit not in apart])
        found.append(Cluster(tuple([cluster.bits[k] for k in kept]), qubits, rest, {}))
    if cluster.pending:
        bit_of = {qubit: bit for bit, qubit in cluster.pending.items()}
        for part in found:
            part.pending = {bit_of[qubit]: qubit for qubit in part.qubits if qubit in bit_of}
    return found


def given(cluster: Cluster, bit: int, value: int) -> tuple[float, Cluster]:
    """How likely the bit is to have this value, and the cluster if it does."""
    if bit in cluster.pending:
        cluster = _read(cluster, bit, (value,))
        rows = cluster.rows
    else:
        k = cluster.bits.index(bit)
        rows = [row for row in cluster.rows if row.values[k] == value]
    total = sum([row.weight for row in rows])
    rows = [Row(weight / total, values, own) for weight, values, own in rows]
    return total, Cluster(cluster.bits, cluster.qubits, rows, cluster.pending)


def settled(cluster: Cluster, bits: Iterable[int] | None = None) -> Cluster:
    """With the measurements of these bits carried out, or all."""
    for bit in cluster.pending if bits is None else bits:
        if bit in cluster.pending:
            cluster = _read(cluster, bit, (0, 1))
    return cluster


def _read(cluster: Cluster, bit: int, values: Bits) -> Cluster:
    pending = dict(cluster.pending)
    qubit, rows = pending.pop(bit), []
    for weight, earlier, own in cluster.rows:
        k = 0
        while qubit not in own[k].qubits:
            k += 1
        for value in values:
            probability, rest = own[k].projected(qubit, value)
            if probability > states.IMPOSSIBLE and weight * probability:
                new: tuple[Group, ...] = (rest,) if rest.qubits else ()
                if qubit != bit:
                    new += (states.basis(qubit, value),)
                after = own[:k] + new + own[k + 1 :]
                rows.append(Row(weight * probability, (*earlier, value), after))
    if len(rows) > 1:
        allow(len(cluster.bits) + len(cluster.qubits), len(rows))
    qubits = tuple([q for q in cluster.qubits if q != bit])
    return Cluster((*cluster.bits, bit), qubits, rows, pending)


def without(cluster: Cluster, dead: Collection[int], gather: Gather) -> Cluster:
    """With these qubits traced out, and these bits forgotten."""
    traced = {qubit for qubit in cluster.qubits if qubit in dead}
    pending, names, blurred = {}, {}, []
    for bit, qubit in cluster.pending.items():
        if bit not in dead:
            pending[bit] = bit if qubit in traced else qubit
            if qubit in traced:
                traced.remove(qubit)
                names[qubit] = bit
        elif qubit not in traced:
            blurred.append(qubit)
    kept = [k for k, bit in enumerate(cluster.bits) if bit not in dead]
    rows = cluster.rows
    if traced:
        rows = [Row(p, values, states.without(own, traced)) for p, values, own in rows]
    if blurred:
        rows = [Row(r.weight, r.values, states.dephase(r.state, blurred).groups) for r in rows]
    if len(kept) < len(cluster.bits):
        rows = [Row(p, tuple([values[k] for k in kept]), own) for p, values, own in rows]
    if len(rows) > 1:
        rows = gather(rows)
    qubits = tuple([qubit for qubit in cluster.qubits if qubit not in traced])
    after = Cluster(tuple([cluster.bits[k] for k in kept]), qubits, rows, pending)
    return renamed(after, names) if names else after


def renamed(cluster: Cluster, names: Mapping[int, int]) -> Cluster:
    def new(qubits: Qubits) -> Qubits:
        return tuple(map(names.get, qubits, qubits))

    rows = [
        Row(p, values, tuple([group.on(new(group.qubits)) for group in own]))
        for p, values, own in cluster.rows
    ]
    pending = {bit: names.get(qubit, qubit) for bit, qubit in cluster.pending.items()}
    return Cluster(cluster.bits, new(cluster.qubits), rows, pending)


def mixture(weighted: Sequence[tuple[float, Sequence[Cluster]]], gather: Gather) -> Cluster:
    """Of products of clusters, by weights that add up to 1. A lane that one lacks is 0 there."""
    sides = [(weight, [settled(cluster) for cluster in own]) for weight, own in weighted]
    bits = tuple({bit: None for _, own in sides for cluster in own for bit in cluster.bits})
    qubits = tuple({qubit: None for _, own in sides for cluster in own for qubit in cluster.qubits})
    rows: list[Row] = []
    for weight, own in sides:
        whole = product(own)
        if len(whole.bits) < len(bits) or len(whole.qubits) < len(qubits):
            whole = product([whole, *map(zero, {*bits, *qubits}.difference(whole.lanes))])
        place = {bit: k for k, bit in enumerate(whole.bits)}
        order = [place[bit] for bit in bits]
        rows += [Row(weight * p, tuple([v[k] for k in order]), g) for p, v, g in whole.rows]
    rows = gather([row for row in rows if row.weight])
    allow(len(bits) + len(qubits), len(rows))
    return Cluster(bits, qubits, rows, {})


def added_up(rows: list[Row]) -> list[Row]:
    """One row for each value of the bits."""
    alike: dict[Bits, list[Row]] = {}
    for row in rows:
        alike.setdefault(row.values, []).append(row)
    if len(alike) == len(rows):
        return rows
    gathered = []
    for values, own in alike.items():
        total, mixed = sum([row.weight for row in own]), own[0].groups
        if mixed and len(own) > 1:
            mixed = states.mix({row.state: row.weight / total for row in own}).groups
        gathered.append(Row(total, values, mixed))
    return gathered
