"""From a control-flow graph to nested branches and loops, with each point emitted once.

Each piece of code gives a result whose outcome says where to go next. A point with one way in is
emitted in place. One with several waits until the branch that all of them pass through has
joined, and one that follows a loop waits for the loop. It then runs if the outcome names it. Often
the outcome is a constant, and costs nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from lambdarho.base.source import Span
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.control import Control
from lambdarho.lowering.decisions import decide
from lambdarho.lowering.graphs import Edge, End, Point, Select
from lambdarho.lowering.literals import apply_operation
from lambdarho.lowering.values import Result, Split, constant
from lambdarho_ir.circuit import Circuit, Wire


def circuit_of(
    entry: Edge, points: Sequence[Point], width: int, span: Span, *, lean: bool
) -> Circuit:
    """The circuit of a graph whose ends that are `DONE` all have this many qubits."""
    structurer = _Structurer(entry, points, span, lean)
    result, builder = structurer.edge(entry, (), None), structurer.builder
    outputs = (*result.wires, *builder.fresh(max(0, width - len(result.wires))))[:width]
    cut = any(edge.target is End.CUT for point in points for edge in point.edges)
    exhausted = (builder.as_bit(result.signals[-1]),) if cut else ()
    return replace(builder.circuit([], outputs, []), exhausted=exhausted)


class _Structurer:
    def __init__(self, entry: Edge, points: Sequence[Point], span: Span, lean: bool) -> None:
        self.builder = Builder(span)
        self.control = Control(self.builder)
        self.span, self.lean = span, lean
        self.widths: dict[Point, int] = {}
        ways_in = Counter([entry.target])
        above: dict[Point, Point] = {}
        for point in points:
            for edge in point.edges:
                if isinstance(target := edge.target, Point) and target.order > point.order:
                    ways_in[target] += 1
                    above[target] = _common(above.get(target, point), point, above)
        self.merges: dict[Point, list[Point]] = defaultdict(list)
        """For each point, the points with several ways in that it is the last to dominate."""
        self.exits: dict[Point, list[Point]] = defaultdict(list)
        """For each loop, the points that come after it."""
        self.waiting: set[Point] = set()
        loops: dict[Point, set[Point]] = {}
        for point in points:
            own = {point} if point.is_loop else set()
            loops[point] = own.union(*(loops[head] for head in point.reentered))
            if point not in above:
                continue
            if left := loops[above[point]] - loops[point]:
                self.exits[min(left, key=lambda head: head.order)].append(point)
            elif ways_in[point] > 1:
                self.merges[above[point]].append(point)
            else:
                continue
            self.waiting.add(point)
        self.numbers: dict[Point | End, int] = {end: end.value for end in End}
        """The outcome that names each place which is being waited for."""

    def edge(self, edge: Edge, wires: tuple[Wire, ...], source: Point | None) -> Result:
        for action in edge.actions:
            if isinstance(action, Select):
                picked = [
                    self.builder.fresh(1) if k is None else [wires[k]] for k in action.positions
                ]
                wires = tuple(wire for (wire,) in picked)
            else:
                apply_operation(self.builder, action, wires, self.span, lean=self.lean)
        target = edge.target
        if isinstance(target, Point):
            self.widths[target] = len(wires)
            if source and target.order <= source.order:
                return Result(constant(self.numbers[target]), wires)
            if target not in self.waiting:
                return self._enter(target, wires)
        return Result(constant(self.numbers[target]), wires)

    def _number(self, point: Point) -> int:
        taken = set(self.numbers.values())
        self.numbers[point] = number = next(k for k in range(len(taken) + 1) if k not in taken)
        return number

    def _enter(self, point: Point, wires: tuple[Wire, ...]) -> Result:
        if not point.is_loop:
            return self._measure(point, wires)
        again = self._number(point)
        for after in self.exits[point]:
            self._number(after)
        result = self.control.loop(wires, lambda: self._measure(point, wires), again, goes_on=True)
        del self.numbers[point]
        for after in self.exits[point]:
            result = self._merge(after, result)
        return result

    def _measure(self, point: Point, wires: tuple[Wire, ...]) -> Result:
        for merge in self.merges[point]:
            self._number(merge)
        decision = Split(self.builder.measure(wires[point.position]), 0, 1)
        result = self.control.branch(decision, lambda k: self.edge(point.edges[k], wires, point))
        assert isinstance(result, Result)
        for merge in self.merges[point]:
            result = self._merge(merge, result)
        return result

    def _merge(self, point: Point, result: Result) -> Result:
        decision = decide(result.signals, {self.numbers.pop(point): 0}, 1)
        wires = result.wires[: self.widths[point]]
        joined = self.control.branch(decision, lambda k: result if k else self._enter(point, wires))
        assert isinstance(joined, Result)
        return joined


def _common(one: Point, other: Point, above: dict[Point, Point]) -> Point:
    while one is not other:
        one, other = (above[one], other) if one.order > other.order else (one, above[other])
    return one
