"""The interpretation ⟦·⟧ of Table 5 of λρ: a run that puts rows together only if they are equal."""

from collections.abc import Hashable, Sequence
from functools import cache

import numpy as np

from lambdarho.base import limits
from lambdarho.density import errors, states
from lambdarho.density.dense import clusters
from lambdarho.density.dense import steps as s
from lambdarho.density.dense.clusters import Cluster, Row
from lambdarho.density.dense.running import Run
from lambdarho.density.states import density_of
from lambdarho.density.store import Choice
from lambdarho_ir.gates import Array

_SAME = 1e-10
_ROUNDS = 2000


class Listing(Run):
    def gather(self, rows: list[Row]) -> list[Row]:
        """{(p, b, ρ), (q, b, ρ)} is {(p + q, b, ρ)}. Equal states nearly share a number."""
        if len({row.values for row in rows}) == len(rows):
            self.allow(len(rows))
            return rows
        common = rows[0].groups
        for row in rows[1:]:
            common = states.shared(common, row.groups)
        apart = {qubit for group in common for qubit in group.qubits}
        qubits = tuple([q for group in rows[0].groups for q in group.qubits if q not in apart])

        def matrix(row: Row) -> Array:
            return density_of([g for g in row.groups if g.qubits[0] not in apart], qubits)

        kept: list[Row] = []
        near: dict[Hashable, list[int]] = {}
        for row in rows:
            density = matrix(row)
            probe = _probe(len(density))
            mark = round(np.vdot(probe, density @ probe).real * 1e6)
            for k in [k for step in (0, -1, 1) for k in near.get((row.values, mark + step), ())]:
                if np.abs(matrix(kept[k]) - density).max() < _SAME:
                    kept[k] = kept[k]._replace(weight=kept[k].weight + row.weight)
                    break
            else:
                near.setdefault((row.values, mark), []).append(len(kept))
                kept.append(row)
                self.allow(len(kept))
        return kept

    def allow(self, members: int) -> None:
        if members > limits.current().outcomes:
            raise errors.too_many_outcomes(self.place)

    def evolve(self, old: list[Cluster], choices: Sequence[Choice]) -> None:
        cluster = clusters.product(old)
        rows = cluster.rows
        for choice in choices:
            rows = [
                Row(row.weight * weight, row.values, states.evolve(row.state, own).groups)
                for row in rows
                for weight, own in choice
            ]
            rows = self.gather(rows) if len(choice) > 1 else rows
        self.world.replace(old, [Cluster(cluster.bits, cluster.qubits, rows, {})])

    def channel(self, step: s.Channel) -> None:
        super().channel(step)
        for old in self.world.holding(step.reads):
            self.world.replace([old], [Cluster(old.bits, old.qubits, self.gather(old.rows), {})])

    def measure(self, step: s.Measure) -> None:
        super().measure(step)
        for old in self.world.holding(step.writes):
            new = old
            for bit in old.pending:
                new = clusters.settled(new, [bit])
                rows = new.rows if len(old.rows) == 1 else self.gather(new.rows)
                new = Cluster(new.bits, new.qubits, rows, new.pending)
                self.allow(len(rows))
            self.world.replace([old], [new])

    def loop(self, step: s.Loop, start: Cluster) -> Cluster:
        """The set may be infinite, so rounds are followed until next to nothing is left."""
        before, left, active = self.mass, 1.0, start
        done: list[tuple[float, list[Cluster]]] = []
        for _ in range(_ROUNDS):
            share, left = left, 0.0
            for again, weight, end in self.rounds(step, active):
                if again:
                    left, active = share * weight, end
                elif share * weight:
                    done.append((share * weight, [end]))
            if left < 1e-14:
                break
        total = sum([weight for weight, _ in done])
        self.mass = before * total
        return clusters.mixture([(p / total, c) for p, c in done], self.gather) if done else start


@cache
def _probe(size: int) -> Array:
    steps = np.arange(1, size + 1)
    return np.asarray(np.exp(1j * steps**2) * np.sqrt(steps / size), dtype=np.complex128)
