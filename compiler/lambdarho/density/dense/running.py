"""Carrying out steps on a world."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import assert_never

import numpy as np

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.density import groups, loops, states
from lambdarho.density.dense import clusters
from lambdarho.density.dense import steps as s
from lambdarho.density.dense.clusters import Cluster, Row
from lambdarho.density.dense.world import Changes, World
from lambdarho.density.groups import Group
from lambdarho.density.states import State, density_of
from lambdarho.density.store import Bits, Choice, Labels, digits
from lambdarho_ir.gates import Array

_Path = tuple[float, dict[Cluster, Cluster]]
"""A probability, and what some clusters become in that event."""


class Run:
    """The world stays normalised. What is lost in loops that never end is kept in `mass`."""

    def __init__(self, place: Span) -> None:
        self.world = World(self.gather)
        self.mass = 1.0
        self.place = place
        """The step under way, for an error about its size."""
        self.endless: Span | None = None
        """The first loop that was found not always to end."""

    def gather(self, rows: list[Row]) -> list[Row]:
        return clusters.added_up(rows)

    def block(self, block: Iterable[s.Step]) -> None:
        world = self.world
        for step in block:
            self.place = step.origin
            match step:
                case s.Apply():
                    self.apply(step)
                case s.Branch():
                    self._branch(step)
                case s.Measure():
                    world.drop(step.writes)
                    self.measure(step)
                case s.Prepare():
                    world.drop(step.writes)
                    world.hold(_prepared(step))
                case s.Compute():
                    self._compute(step)
                case s.Toss():
                    width = len(step.writes)
                    rows = [Row(p, digits(k, width), ()) for k, p in enumerate(step.weights)]
                    world.replace((), [Cluster(step.writes, (), rows, {})])
                case s.Move():
                    world.drop(set(step.writes).difference(step.reads))
                    names = dict(zip(step.reads, step.writes, strict=True))
                    old = world.holding(step.reads)
                    world.replace(old, [clusters.renamed(cluster, names) for cluster in old])
                case s.Steer():
                    self._steer(step)
                case s.Channel():
                    self.channel(step)
                case s.Loop():
                    old = world.holding(step.carried)
                    world.replace(old, [self.loop(step, clusters.settled(clusters.product(old)))])
                case _:
                    assert_never(step)
            if step.dead:
                world.drop(step.dead)

    def apply(self, step: s.Apply) -> None:
        old = self.world.holding(step.reads)
        if len(old) == len(step.choices) == len(step.choices[0]) == len(old[0].rows) == 1:
            group = old[0].rows[0].groups[0]
            if states.is_small(group) and not old[0].pending:
                self.world.hold([states.turned(group, step.choices[0][0][1])])
                return
        if len(old) == 1 or not any([len(c.rows) > 1 or c.pending for c in old]):
            self.evolve(old, step.choices)
            return
        # One product of them all would multiply their rows.
        for choice in step.choices:
            for own in [[(1.0, [op])] for op in choice[0][1]] if len(choice) == 1 else [choice]:
                self.evolve(self.world.holding(s.qubits_of([own])), [own])

    def evolve(self, old: list[Cluster], choices: Sequence[Choice]) -> None:
        if any([len(cluster.rows) > 1 or cluster.pending for cluster in old]):
            whole = clusters.settled(clusters.product(old))
            self._change(old, whole, lambda row: states.evolve_at_random(row.state, choices).groups)
            return
        # What has one row is one group, and stays on the same lanes.
        parts = tuple([cluster.rows[0].groups[0] for cluster in old])
        state = State(sum([len(group.qubits) for group in parts]), parts)
        self.world.hold(states.evolve_at_random(state, choices).groups)

    def measure(self, step: s.Measure) -> None:
        old = self.world.holding(step.reads)
        asked: dict[Cluster, dict[int, int]] = {cluster: {} for cluster in old}
        for qubit, bit in zip(step.reads, step.writes, strict=True):
            asked[self.world.owner[qubit]][bit] = qubit
        new = [(clusters.settled(cluster), pending) for cluster, pending in asked.items()]
        self.world.replace(old, [Cluster(c.bits, c.qubits, c.rows, own) for c, own in new])

    def _change(
        self, old: list[Cluster], cluster: Cluster, change: Callable[[Row], tuple[Group, ...]]
    ) -> None:
        rows, numbers = [], 0
        for row in cluster.rows:
            rows.append(Row(row.weight, row.values, change(row)))
            if len(cluster.rows) > 1:
                numbers += sum([group.size for group in rows[-1].groups])
                clusters.allow(len(cluster.bits) + len(cluster.qubits), 0, numbers)
        self.world.replace(old, [Cluster(cluster.bits, cluster.qubits, rows, {})])

    def _steer(self, step: s.Steer) -> None:
        old = self.world.holding(step.reads)
        cluster = clusters.settled(clusters.product(old))
        places = [cluster.bits.index(bit) for bit in step.bits]

        def change(row: Row) -> tuple[Group, ...]:
            operations = step.operations(tuple([row.values[k] for k in places]))
            return states.evolve(row.state, operations).groups

        self._change(old, cluster, change)

    def channel(self, step: s.Channel) -> None:
        old = self.world.holding(step.reads)
        cluster = clusters.settled(clusters.product(old))
        self._change(old, cluster, lambda r: states.through(r.state, step.operators, step.reads))

    def _compute(self, step: s.Compute) -> None:
        self.world.drop(set(step.writes).difference(step.reads))
        old = self.world.holding(step.reads)
        cluster = clusters.product([clusters.settled(own, step.reads) for own in old])
        places = [cluster.bits.index(bit) for bit in step.reads]
        rows = [
            Row(p, values + step.function(tuple([values[k] for k in places])), own)
            for p, values, own in cluster.rows
        ]
        # A bit that is read and written leaves its old value behind, under the name 0.
        bits = tuple([0 if bit in step.writes else bit for bit in cluster.bits]) + step.writes
        new = Cluster(bits, cluster.qubits, rows, cluster.pending)
        self.world.replace(old, [clusters.without(new, {0, *step.dead}, self.gather)])

    def _branch(self, step: s.Branch) -> None:
        world, before, total = self.world, self.mass, 0.0
        ended: list[tuple[float, Changes]] = []
        for k, paths in self.paths(step.reads, step.labels).items():
            arm, likely = step.arms[k], sum([p for p, _ in paths])
            self.place = step.origin
            world.begin()
            if len(paths) == 1:
                self._enter(paths[0][1], arm)
            else:
                entered = []
                for p, path in paths:
                    world.begin()
                    self._enter(path, arm)
                    entered.append((p / likely, world.undo()))
                world.join(entered)
            self.mass = 1.0
            self.block(arm.steps)
            ended.append((likely * self.mass, world.undo()))
            total += likely
        weight = sum([p for p, _ in ended])
        self.mass, self.place = before * min(1.0, weight / total), step.origin
        world.join([(p / weight, changes) for p, changes in ended if p] or ended[:1])

    def _enter(self, path: dict[Cluster, Cluster], arm: s.Arm) -> None:
        partly = [cluster for cluster in path.values() if not arm.dead.issuperset(cluster.lanes)]
        self.world.replace(path, [clusters.without(c, arm.dead, self.gather) for c in partly])
        self.world.drop(arm.dead)

    def paths(self, bits: Bits, labels: Labels) -> dict[int, list[_Path]]:
        """The ways to each arm. Bits are read only for as long as some label may still fit."""
        self.world.holding(bits)
        arms = {label: k for k, label in enumerate(labels)}
        found: dict[int, list[_Path]] = {}
        stack: list[tuple[int, list[int], _Path]] = [
            (0, [label for label in labels if label is not None], (1.0, {}))
        ]
        while stack:
            depth, fitting, (weight, path) = stack.pop()
            if not fitting or depth == len(bits):
                found.setdefault(arms[fitting[0] if fitting else None], []).append((weight, path))
                continue
            old, shift = self.world.owner[bits[depth]], len(bits) - 1 - depth
            for value in (1, 0):
                p, new = clusters.given(path.get(old, old), bits[depth], value)
                if weight * p:
                    rest = [label for label in fitting if label >> shift & 1 == value]
                    stack.append((depth + 1, rest, (weight * p, {**path, old: new})))
        return found

    def rounds(self, step: s.Loop, start: Cluster) -> Iterator[tuple[int, float, Cluster]]:
        """For each way out of one round: whether the loop goes on, how often, and the state."""
        outer, self.world, self.mass = self.world, World(self.gather), 1.0
        self.world.replace((), [start])
        self.block(step.body)
        self.place, lanes = step.origin, {*step.carried, *start.qubits, *start.bits}
        self.world.drop(self.world.owner.keys() - lanes - {step.again})
        end = clusters.product(self.world.holding([step.again, *lanes]))
        self.world = outer
        for again in (0, 1):
            p, cluster = clusters.given(end, step.again, again)
            if p:
                rest = clusters.without(cluster, {step.again}, self.gather)
                yield again, self.mass * p, clusters.settled(rest)

    def loop(self, step: s.Loop, start: Cluster) -> Cluster:
        """The limit, for each value of the bits that the body leaves alone."""
        before, lossy, ends = self.mass, False, []
        for row in start.rows:
            ended, lost, parts = self._limit(step, start.bits, row)
            ends.append((row.weight * ended, parts))
            lossy |= lost
        total = sum([weight for weight, _ in ends])
        self.mass = before * (min(1.0, total) if lossy else 1.0)
        if not total:
            return start
        return clusters.mixture([(p / total, parts) for p, parts in ends if p], self.gather)

    def _limit(self, step: s.Loop, bits: Bits, row: Row) -> tuple[float, bool, list[Cluster]]:
        """How often the loop ends, whether that may be less than always, and the state then."""
        inside = [g for g in row.groups if any(qubit in step.carried for qubit in g.qubits)]
        values = dict(zip(bits, row.values, strict=True))
        # In the matrix, a bit that the body writes stands as a qubit that is about to be measured.
        inside += [states.basis(bit, values.pop(bit)) for bit in step.assigned]
        lanes = tuple(sorted([lane for group in inside for lane in group.qubits], reverse=True))
        if len(lanes) > limits.current().loop:
            raise groups.TooLarge(len(lanes), "loop")
        fixed, leaks = [clusters.of_bit(*pair) for pair in values.items()], False

        def parts_of(density: Array) -> list[Cluster]:
            rows = [Row(1.0, (), (groups.from_density(lanes, density),) if lanes else ())]
            return [Cluster((), lanes, rows, {bit: bit for bit in step.assigned}), *fixed]

        def one_round(density: Array) -> tuple[Array, Array]:
            nonlocal leaks
            parts = [np.zeros_like(density), np.zeros_like(density)]
            for again, weight, end in self.rounds(step, clusters.product(parts_of(density))):
                for p, held, own in end.rows:
                    pairs = zip(end.bits, held, strict=True)
                    read = [states.basis(*pair) for pair in pairs if pair[0] in step.assigned]
                    parts[again] += weight * p * density_of([*own, *read], lanes)
            leaks |= self.mass < 1
            return parts[1], parts[0]

        done, trapped = loops.limit(one_round, density_of(inside, lanes))
        if trapped:
            self.endless = self.endless or step.origin
        if (ended := float(np.trace(done).real)) <= loops.NEVER:
            return 0.0, True, []
        outside = [clusters.of_group(group) for group in row.groups if group not in inside]
        return ended, trapped or leaks, parts_of(done / ended) + outside


def _prepared(step: s.Prepare) -> list[Group]:
    if not step.factors:
        return [states.basis(qubit, 0) for qubit in step.writes]
    made = states.of_literal(step.factors).groups
    return [group.on(tuple([step.writes[k] for k in group.qubits])) for group in made]
