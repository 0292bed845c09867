"""The state of a whole store, as a product of clusters that can be put back as it was."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

from lambdarho.density.dense import clusters
from lambdarho.density.dense.clusters import Cluster, Gather
from lambdarho.density.groups import Group

Changes: TypeAlias = dict[int, Cluster | None]
"""For each lane that differs from some other time, its cluster if it has one."""


class World:
    """An arm is run on the world itself and then undone, so it costs only what it touches."""

    def __init__(self, gather: Gather) -> None:
        self.gather = gather
        self.owner: dict[int, Cluster] = {}
        self._earlier: list[Changes] = []

    def holding(self, lanes: Iterable[int]) -> list[Cluster]:
        found: dict[Cluster, None] = {}
        for lane in lanes:
            if lane not in self.owner:
                self.replace((), [clusters.zero(lane)])
            found[self.owner[lane]] = None
        return list(found)

    def hold(self, parts: Iterable[Group]) -> None:
        """Put these groups on their qubits, which are new or have nothing else tied to them."""
        for group in parts:
            self._write(dict.fromkeys(group.qubits, clusters.of_group(group)))

    def replace(self, old: Iterable[Cluster], new: Iterable[Cluster]) -> None:
        changes: Changes = {lane: None for cluster in old for lane in cluster.lanes}
        for cluster in new:
            for part in clusters.factors(cluster):
                for lane in part.lanes:
                    changes[lane] = part
        self._write(changes)

    def drop(self, dead: Collection[int]) -> None:
        owner = self.owner
        if old := {owner[lane]: None for lane in dead if lane in owner}:
            dead = dead if isinstance(dead, set) else set(dead)
            partly = [cluster for cluster in old if not dead.issuperset(cluster.lanes)]
            self.replace(old, [clusters.without(c, dead, self.gather) for c in partly])

    def begin(self) -> None:
        self._earlier.append({})

    def undo(self) -> Changes:
        """Go back to the matching `begin`, and say what had been done since."""
        owner, changes = self.owner, {}
        for lane, old in self._earlier.pop().items():
            if (new := owner.pop(lane, None)) is not old:
                changes[lane] = new
            if old:
                owner[lane] = old
        return changes

    def join(self, weighted: Sequence[tuple[float, Changes]]) -> None:
        """Become the mixture of these worlds, by weights that add up to 1."""
        if len(weighted) == 1:
            self._write(weighted[0][1])
            return
        lanes = {lane: self.owner.get(lane) for _, changes in weighted for lane in changes}
        sides = [
            (weight, list({c: None for c in (lanes | changes).values() if c}))
            for weight, changes in weighted
        ]
        mixed = clusters.mixture(sides, self.gather)
        self.replace({cluster for cluster in lanes.values() if cluster}, [mixed])

    def _write(self, changes: Changes) -> None:
        owner = self.owner
        if self._earlier:
            earlier = self._earlier[-1]
            for lane in changes:
                if lane not in earlier:
                    earlier[lane] = owner.get(lane)
        for lane, cluster in changes.items():
            if cluster:
                owner[lane] = cluster
            else:
                owner.pop(lane, None)
