"""Control-flow graphs, for calculi whose control is found by unfolding their terms.

A point is a configuration that is about to measure. An edge is all that happens from one outcome
to the next point. Both speak of qubits by their position in the configuration.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, TypeAlias

from lambdarho.base.literals import Operation


@dataclass(frozen=True, slots=True)
class Select:
    """Keep these qubits, in this order. None stands for a new one in |0⟩."""

    positions: tuple[int | None, ...]


Action: TypeAlias = Select | Operation


class End(Enum):
    DONE = 0
    CUT = 1
    """The program was not followed any further."""


@dataclass(frozen=True, slots=True)
class Edge:
    actions: Sequence[Action]
    target: Any
    """An `End`, or where the next measurement is: a configuration, or in a graph its `Point`."""


@dataclass(slots=True, eq=False)
class Point:
    position: int
    edges: list[Edge] = field(default_factory=list)
    order: int = 0
    """Its place in an order where only the edges that close a loop go backwards."""
    is_loop: bool = False
    reentered: set[Point] = field(default_factory=set)
    """The points above it that it can come back to."""


Unfold: TypeAlias = Callable[[Any], tuple[int, Sequence[Edge]]]
"""From a configuration to the position that it measures, and its edges for 0 and 1."""


class TooManyPoints(Exception):
    pass


def build(start: Edge, unfold: Unfold, limit: int) -> tuple[Edge, list[Point]]:
    """The graph, and its points in order.

    A point is shared only while the loops that it returns to are all open, and is copied
    otherwise. So each loop has one way in, and can be written as `while`.
    """
    open_: dict[Hashable, Point] = {}
    path: set[Point] = set()
    closed: dict[Hashable, Point] = {}
    finished: list[Point] = []

    def follow(edge: Edge, reentered: set[Point]) -> Edge:
        if isinstance(key := edge.target, End):
            return edge
        if point := open_.get(key):
            point.is_loop = True
            reentered.add(point)
            return Edge(edge.actions, point)
        if not ((point := closed.get(key)) and point.reentered <= path):
            if len(finished) + len(path) >= limit:
                raise TooManyPoints
            position, edges = unfold(key)
            open_[key] = point = Point(position)
            path.add(point)
            point.edges = [follow(onward, point.reentered) for onward in edges]
            point.reentered.discard(point)
            path.remove(point)
            closed[key] = open_.pop(key)
            finished.append(point)
        reentered |= point.reentered
        return Edge(edge.actions, point)

    entry = follow(start, set())
    for order, point in enumerate(points := finished[::-1]):
        point.order = order
    return entry, points


def can_always_end(points: Sequence[Point]) -> bool:
    """Whether some path leads from each point to an end."""
    ending: set[Point] = set()
    while True:
        before = len(ending)
        for point in reversed(points):
            if any(isinstance(edge.target, End) or edge.target in ending for edge in point.edges):
                ending.add(point)
        if len(ending) == before:
            return before == len(points)
