"""Density matrices of trace 1, with unentangled groups of qubits kept apart."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from lambdarho.base.literals import Amplitudes, Operation, StateFactors
from lambdarho.density import fusion, groups, plain
from lambdarho.density.groups import Group
from lambdarho.density.plain import Plain
from lambdarho.density.recipes import MOST_QUBITS
from lambdarho.density.store import Choice
from lambdarho_ir.gates import GATES, Array

IMPOSSIBLE = 1e-24
"""An outcome less likely than this is rounding noise, and has no state."""

MAX_DENSITY_QUBITS, MAX_LISTED = 13, 1 << 16
"""The widest matrix and the most bit strings that a result writes out."""

_BLOCK_QUBITS = 6
_WIDE = 16
"""Past this many qubits, it pays to see whether a result will fit before working on it."""
_SMALL_ENTRIES = 1 << 13
"""Up to this size, applying a gate to a group costs no more than multiplying it into a block."""

_BASIS = tuple(np.eye(2, dtype=np.complex128)[:, [bit]] for bit in (0, 1))


@dataclass(frozen=True, slots=True, eq=False)
class State:
    width: int
    groups: tuple[Group, ...]

    def in_order(self) -> list[tuple[tuple[int, ...], Group]]:
        """Each group after its qubits, as they are shown."""
        found = [(tuple(sorted(group.qubits)), group) for group in self.groups]
        return sorted(found, key=lambda pair: pair[0])


def basis(qubit: int, bit: int) -> Group:
    return Group((qubit,), _BASIS[bit])


def of_literal(factors: StateFactors) -> State:
    parts, width = [], 0
    for factor in factors:
        qubits = range(width, width := width + factor.width)
        if isinstance(factor, Amplitudes) and factor.width == 1:
            ket = [[factor.entries.get(bit, 0)] for bit in (0, 1)]
            parts.append(Group((qubits[0],), np.array(ket, dtype=np.complex128)))
        elif isinstance(factor, Amplitudes):
            groups.allow(factor.width, 1)
            vector = np.zeros(1 << factor.width, dtype=np.complex128)
            vector[list(factor.entries)] = list(factor.entries.values())
            parts.append(groups.from_columns(qubits, vector))
        else:
            parts.append(groups.from_density(qubits, factor.matrix))
    return State(width, tuple(parts))


def of_density(density: Array) -> State:
    width = len(density).bit_length() - 1
    return State(width, (groups.from_density(range(width), density),))


def density(state: State) -> Array:
    return density_of(state.groups, range(state.width))


def density_of(parts: Sequence[Group], qubits: Sequence[int]) -> Array:
    """Of these qubits in this order, which are all that the groups have."""
    if not qubits:
        return np.ones((1, 1), dtype=np.complex128)
    groups.allow(len(qubits), 1 << min(len(qubits), 62))
    if len(parts) > 1 and plain.pays(parts):
        return plain.merged([group.computed() for group in parts]).density(qubits)
    return groups.merged(parts).density(qubits)


def evolve(state: State, operations: Sequence[Operation]) -> State:
    owner = {qubit: group for group in state.groups for qubit in group.qubits}
    small = 2 * state.width < _SMALL_ENTRIES.bit_length()
    if small and not any([isinstance(group, Plain) for group in state.groups]):
        _on_roots(owner, operations)
        return State(state.width, tuple(dict.fromkeys(owner.values())))
    for parts, own in _by_final_group(owner, operations):
        if plain.pays(parts):
            joint = plain.evolved(plain.merged(parts), own)
            owner.update(dict.fromkeys(joint.qubits, joint))
        else:
            _on_roots(owner, own if groups.merged_size(parts) <= _SMALL_ENTRIES else _fused(own))
    return State(state.width, tuple(dict.fromkeys(owner.values())))


def is_small(group: Group) -> bool:
    return type(group) is Group and group.root.size <= _SMALL_ENTRIES


def turned(group: Group, operations: Iterable[Operation]) -> Group:
    for op in operations:
        group = groups.transformed(group, _matrix(op), op.targets, op.controls)
    return group


def _on_roots(owner: dict[int, Group], operations: Iterable[Operation]) -> None:
    for op in operations:
        joint = groups.merged(list(dict.fromkeys([owner[q] for q in op.controls + op.targets])))
        joint = groups.transformed(joint, _matrix(op), op.targets, op.controls)
        owner.update(dict.fromkeys(joint.qubits, joint))


def evolve_at_random(state: State, choices: Sequence[Choice]) -> State:
    """Make each choice in turn. Its cost depends only on the groups that it touches."""
    if len(choices) == len(choices[0]) == 1:
        return evolve(state, choices[0][0][1])
    owner = {qubit: group for group in state.groups for qubit in group.qubits}
    if len(choices) > 1 and state.width > _WIDE:
        _by_final_group(owner, [op for c in choices for weight, own in c if weight for op in own])
    for choice in choices:
        touched = [owner[q] for _, own in choice for op in own for q in op.controls + op.targets]
        parts = tuple(dict.fromkeys(touched))
        for group in _chosen(State(sum([len(g.qubits) for g in parts]), parts), choice):
            owner.update(dict.fromkeys(group.qubits, group))
    return State(state.width, tuple(dict.fromkeys(owner.values())))


def _chosen(state: State, choice: Choice) -> tuple[Group, ...]:
    if len(choice) == 1:
        return evolve(state, choice[0][1]).groups
    if len(state.groups) == 1 and plain.pays(state.groups, len(choice)):
        qubits = sorted({q for _, own in choice for op in own for q in op.controls + op.targets})
        if len(qubits) <= MOST_QUBITS:
            return (plain.chosen(plain.merged(state.groups), choice, tuple(qubits)),)
    return mix({evolve(state, own): weight for weight, own in choice}).groups


def through(state: State, operators: Sequence[Array], qubits: Sequence[int]) -> tuple[Group, ...]:
    """The groups after the channel with these Kraus operators."""
    touched = [group for group in state.groups if not set(qubits).isdisjoint(group.qubits)]
    rest = [group for group in state.groups if group not in touched]
    if len(qubits) <= MOST_QUBITS and plain.pays(touched, len(operators)):
        return (*rest, plain.through(plain.merged(touched), operators, qubits))
    joint = groups.merged(touched)
    groups.allow(len(joint.qubits), len(operators) * joint.rank)
    images = [groups.transformed(joint, operator, qubits, ()) for operator in operators]
    after = groups.compressed(images[0].qubits, np.hstack([image.columns for image in images]))
    return (*rest, after)


def select(state: State, positions: Sequence[int | None]) -> State:
    """These qubits in this order, with a new one in |0⟩ for each None."""
    index = {qubit: k for k, qubit in enumerate(positions)}
    remaining = without(state.groups, set(range(state.width)) - index.keys())
    kept = [group.on(tuple(index[q] for q in group.qubits)) for group in remaining]
    new = [Group((k,), _BASIS[0]) for k, qubit in enumerate(positions) if qubit is None]
    return State(len(positions), (*kept, *new))


def project(state: State, qubit: int, bit: int) -> tuple[float, State]:
    """The probability of this bit, and the state afterwards if it is possible."""
    k = next(k for k, group in enumerate(state.groups) if qubit in group.qubits)
    probability, rest = state.groups[k].projected(qubit, bit)
    after = [Group((qubit,), _BASIS[bit]), rest][: 2 if rest.qubits else 1]
    return probability, State(state.width, (*state.groups[:k], *after, *state.groups[k + 1 :]))


def dephase(state: State, positions: Iterable[int]) -> State:
    measured = set(positions)
    after = []
    for group in state.groups:
        for qubit in measured.intersection(group.qubits):
            group = group.dephased(qubit)
        after.append(group)
    return State(state.width, tuple(after))


def mix(weighted: Mapping[State, float]) -> State:
    """The mixture, for weights that add up to 1. A group common to all the states stays apart."""
    first, *others = weighted
    if not others:
        return first
    same = first.groups
    for state in others:
        same = shared(same, state.groups)
    common = {group.qubits: group for group in same}
    qubits = sorted(q for group in first.groups if group.qubits not in common for q in group.qubits)
    if not qubits:
        return first
    sides = [(p, [g for g in s.groups if g.qubits not in common]) for s, p in weighted.items()]
    if any([plain.pays(parts) for _, parts in sides]):
        return State(first.width, (*common.values(), plain.mixture(sides)))
    blocks: list[Array] = []
    rank = 0
    for weight, parts in sides:
        blocks.append(np.sqrt(weight) * groups.in_order(groups.merged(parts), qubits))
        groups.allow(len(qubits), rank := rank + blocks[-1].shape[1])
        if rank > 4 << len(qubits):
            blocks = [groups.compressed(qubits, np.hstack(blocks)).columns]
            rank = blocks[0].shape[1]
    return State(first.width, (*common.values(), groups.compressed(qubits, np.hstack(blocks))))


def _fused(operations: Sequence[Operation]) -> Iterator[Operation]:
    """The operations, multiplied together in blocks."""
    for qubits, members in fusion.blocks_of(operations, _BLOCK_QUBITS):
        worth_it = len(members) > 1 and len(qubits) <= _BLOCK_QUBITS
        yield from [product(sorted(qubits), members)] if worth_it else members


def _by_final_group(
    owner: Mapping[int, Group], operations: Sequence[Operation]
) -> list[tuple[list[Group], list[Operation]]]:
    """For each group that the operations will leave, what it is made of and those that act on it.

    A group that is too large is refused here, before any work is done.
    """
    tied: dict[Group, list[Group]] = {}
    for op in operations:
        first, *others = [tied.setdefault(owner[q], [owner[q]]) for q in op.controls + op.targets]
        for other in others:
            if other is not first and tied[other[0]] is other:
                first += other
                groups.allow(sum(len(group.qubits) for group in first), 1)
                tied.update(dict.fromkeys(other, first))
    acting: dict[Group, list[Operation]] = {}
    for op in operations:
        acting.setdefault(tied[owner[op.targets[0]]][0], []).append(op)
    for group in acting:
        if not plain.pays(tied[group]):
            groups.merged_size(tied[group])
    return [(tied[group], own) for group, own in acting.items()]


def product(qubits: Sequence[int], operations: Sequence[Operation]) -> Operation:
    total = groups.from_columns(qubits, np.eye(1 << len(qubits), dtype=np.complex128))
    for op in operations:
        total = groups.transformed(total, op.matrix(), op.targets, op.controls)
    return Operation(groups.in_order(total, qubits), tuple(qubits))


def _matrix(op: Operation) -> Array:
    if isinstance(op.base, str) and not (op.angles or op.adjoint):
        return _fixed(op.base)
    return op.matrix()


@cache
def _fixed(name: str) -> Array:
    return GATES[name].matrix()


def shared(ours: Sequence[Group], theirs: Sequence[Group]) -> tuple[Group, ...]:
    twins = {group.qubits: group for group in theirs}
    return tuple([g for g in ours if (twin := twins.get(g.qubits)) and g.equals(twin)])


def without(parts: Sequence[Group], dropped: set[int]) -> tuple[Group, ...]:
    return tuple(
        [
            group if dropped.isdisjoint(group.qubits) else group.traced(dropped)
            for group in parts
            if not dropped.issuperset(group.qubits)
        ]
    )
