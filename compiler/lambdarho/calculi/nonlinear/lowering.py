"""Compiling Λ(U): a location is a group of qubits, and sharing is a copy in the basis.

A pair is its two halves side by side. A sum is a tag, and then the larger of its two sides, padded
with zeros. A `match` on a location measures the tag.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from lambdarho.base import limits
from lambdarho.base.literals import Operation, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.nonlinear import errors, rules
from lambdarho.calculi.nonlinear.terms import (
    Inj,
    Loc,
    Location,
    Operator,
    Pair,
    Star,
    Term,
    locations,
    renumbered,
    term_of,
    whole,
)
from lambdarho.calculi.nonlinear.types import Basis, Type, known, sides
from lambdarho.lowering import graphs
from lambdarho.lowering.graphs import Action, Edge, End, Select
from lambdarho.lowering.structuring import circuit_of
from lambdarho_ir.circuit import Circuit
from lambdarho_ir.synthesis.permutations import permutation_gates

# Up to this many measurements, known bits stay known and paths stay apart, which is leaner.
_FEW_POINTS = 8


def lower(term: Term, type_: Type, span: Span, *, live: bool, lean: bool) -> Circuit:
    for joins, limit in ((False, _FEW_POINTS), (True, limits.current().configurations)):
        unfolder = _Unfolder(type_, span, live, joins)
        try:
            entry, points = graphs.build(unfolder.edge(term, _Layout(())), unfolder.unfold, limit)
        except graphs.TooManyPoints:
            continue
        return circuit_of(entry, points, width_of(type_), span, lean=lean)
    raise errors.too_many_measurements(span)


def width_of(type_: Type, found: dict[int, int] | None = None) -> int:
    found = {} if found is None else found
    if id(type_ := known(type_)) not in found:
        widths = [width_of(part, found) for part in type_.parts]
        found[id(type_)] = 1 + max(widths) if type_.sign == "+" else sum(widths)
    return found[id(type_)]


class _Layout:
    """Where each location is among the qubits, and the actions that have led there."""

    def __init__(self, places: Sequence[Location]) -> None:
        self.actions: list[Action] = []
        self.width = 0
        self.qubits: dict[Location, list[int]] = {}
        for place in places:
            start, self.width = self.width, self.width + width_of(place.type)
            self.qubits[place] = list(range(start, self.width))

    def new(self, count: int) -> list[int]:
        if count:
            self.actions.append(Select((*range(self.width), *[None] * count)))
        self.width += count
        return list(range(self.width - count, self.width))

    def copy(self, qubits: Sequence[int]) -> list[int]:
        copies = self.new(len(qubits))
        self.actions += (Operation("cx", pair) for pair in zip(qubits, copies, strict=True))
        return copies

    def gather(self, tree: Term, type_: Type, movable: set[Location]) -> list[int]:
        """Qubits that hold the tree's value. A movable location is used itself, but only once."""
        match tree:
            case Loc(place):
                if place not in movable:
                    return self.copy(self.qubits[place])
                movable.remove(place)
                return self.qubits[place]
            case Inj(value, tag):
                qubits = self.new(1)
                self.actions += [Operation("x", (qubits[0],))] * tag
                qubits += self.gather(value, sides(type_)[tag], movable)
                return qubits + self.new(width_of(type_) - len(qubits))
            case _:
                assert isinstance(tree, Star | Pair), "a value of a basis type holds no function"
                parts = zip(tree.children, sides(type_), strict=True)
                return [q for child, side in parts for q in self.gather(child, side, movable)]

    def keep(self, places: Sequence[Location]) -> None:
        kept = [qubit for place in places for qubit in self.qubits[place]]
        self.actions.append(Select(tuple(kept)))
        renewed = _Layout(places)
        self.width, self.qubits = renewed.width, renewed.qubits


class _Unfolder:
    def __init__(self, type_: Type, span: Span, live: bool, joins: bool) -> None:
        self.type, self.span, self.live, self.joins = type_, span, live, joins
        self.fuel = limits.Fuel()

    def unfold(self, term: Term) -> tuple[int, list[Edge]]:
        step = rules.step(term, len(places := locations(term)), joins=self.joins)
        assert step
        assert isinstance(step.source, Loc)
        edges = []
        for case in step.cases:
            layout = _Layout(places)
            tag, *rest = layout.qubits[step.source.place]
            payload = rest[: width_of(case.new[0].type)]
            moved = rules.taken(step, case, live=self.live)
            layout.qubits[case.new[0]] = payload if moved else layout.copy(payload)
            edges.append(self.edge(case.term, layout))
        return tag, edges

    def edge(self, term: Term, layout: _Layout) -> Edge:
        prepared: Collection[Location] = ()
        while True:
            fresh = 1 + max([-1, *(place.number for place in layout.qubits)])
            step = rules.step_in_place(term, fresh, joins=self.joins)
            if step is None or len(step.cases) > 1:
                term = whole(term)
            if step is None:
                # Each qubit that is added lists all those before it.
                self.fuel.burn(self.span, term.size + width_of(self.type) ** 2 // 16)
                result = layout.gather(term, self.type, set(locations(term)))
                return Edge([*layout.actions, Select(tuple(result))], End.DONE)
            self.fuel.burn(self.span, step.cost + layout.width // 8)
            if len(step.cases) > 1:
                layout.keep(locations(term))
                return Edge(layout.actions, renumbered(term))
            (case,) = step.cases
            if step.source:
                # What has just been prepared is a copy already, and need not be copied again.
                movable = rules.taken(step, case, live=self.live) | set(prepared) - set(
                    locations(case.term)
                )
                self._perform(step, case, layout, movable)
                layout.keep(locations(case.term))
            term, prepared = case.term, case.new if step.rule == "Q-Prep" else ()

    def _perform(
        self, step: rules.Step, case: rules.Case, layout: _Layout, movable: set[Location]
    ) -> None:
        assert step.source
        held = step.source.place if isinstance(step.source, Loc) else case.new[0]
        qubits = layout.gather(step.source, held.type, movable)
        if step.operator:
            qubits += layout.new(max(0, width_of(step.operator.result) - len(qubits)))
            layout.actions += (
                replace(
                    op,
                    targets=tuple(qubits[q] for q in op.targets),
                    controls=tuple(qubits[q] for q in op.controls),
                )
                for op in _operations(step.operator, len(qubits), self.span)
            )
        for place in case.new:
            width = width_of(place.type)
            layout.qubits[place], qubits = qubits[:width], qubits[width:]


def _operations(operator: Operator, width: int, span: Span) -> Sequence[Operation]:
    if isinstance(operator.action, Unitary):
        return operator.action.operations
    if width > limits.current().matrix:
        raise errors.unitary_too_wide(width, span)
    table: Mapping[int, int] = {
        _code(source, operator.argument, width): _code(target, operator.result, width)
        for source, target in operator.action.items()
    }
    return [
        Operation("x", (target,), controls=controls)
        for controls, target in permutation_gates(table, width)
    ]


def _code(value: Basis, type_: Type, width: int) -> int:
    """The basis state that stands for a value, on this many qubits."""
    layout = _Layout(())
    qubits = layout.gather(term_of(value), type_, set())
    raised = [action.targets[0] for action in layout.actions if isinstance(action, Operation)]
    return sum(1 << (width - 1 - qubits.index(qubit)) for qubit in raised)
