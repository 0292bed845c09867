"""Compiling Q by unfolding its control. A term that comes round again closes a loop."""

from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span
from lambdarho.calculi.bang import errors
from lambdarho.calculi.bang.reading import Memory, Program
from lambdarho.calculi.bang.rules import registers
from lambdarho.calculi.bang.runs import Effect, Run, Runner, Stop
from lambdarho.calculi.bang.terms import Term
from lambdarho.lowering import graphs
from lambdarho.lowering.graphs import Edge, End, Point, Select
from lambdarho.lowering.structuring import circuit_of
from lambdarho_ir.circuit import Circuit
from lambdarho_ir.synthesis.recipe import width_of
from lambdarho_ir.synthesis.states import prepare_pure


def lower(program: Program, span: Span, *, lean: bool, unroll: int | None) -> Circuit:
    """With `unroll`, a program that cannot be compiled whole is cut at that depth."""
    # Someone who has asked for a cut should not wait long to learn that it is needed.
    budget = limits.current().reduction // (1 if unroll is None else 10)
    try:
        entry, points, widths = _graph(program, span, None, Runner(budget))
    except ProgramError:
        if unroll is None:
            raise
        entry, points, widths = _graph(program, span, unroll, Runner())
    if not widths:
        raise errors.nothing_within_the_cut(span)
    if len(widths) > 1:
        raise errors.widths_differ(widths, span)
    return circuit_of(entry, points, widths.pop(), span, lean=lean)


def _prepared(memory: Memory) -> list[Effect]:
    """The effects that make the memory from no qubits."""
    effects: list[Effect] = []
    made = 0
    for factor in memory.factors:
        recipe = prepare_pure(factor.width, factor.entries)
        effects.append((*range(made), *[None] * width_of(recipe, factor.width)))
        effects += [
            Operation(gate.name, tuple([made + wire for wire in gate.wires]), gate.angles)
            for gate in recipe
        ]
        effects.append(tuple(range(made := made + factor.width)))
    return [*effects, memory.order] if effects else []


def _graph(
    program: Program, span: Span, cut: int | None, runner: Runner
) -> tuple[Edge, list[Point], set[int]]:
    widths: set[int] = set()

    def edge(run: Run, depth: int) -> Edge:
        actions = [e if isinstance(e, Operation) else Select(e) for e in run.effects]
        if run.stop is Stop.NORMAL:
            widths.add(registers(run.term))
            return Edge(actions, End.DONE)
        if run.stop is Stop.MEASURES and depth != cut:
            return Edge(actions, (run.term, 0 if cut is None else depth + 1))
        if cut is None and run.stop is Stop.LOOPS:
            raise errors.endless_path(span)
        if cut is None:
            raise errors.unbounded(span, is_cut=False)
        return Edge([], End.CUT)

    def unfold(configuration: tuple[Term, int]) -> tuple[int, Sequence[Edge]]:
        position, runs = runner.measure(configuration[0])
        return position, [edge(run, configuration[1]) for run in runs]

    try:
        entry, points = graphs.build(
            edge(runner.run(program.term, _prepared(program.memory)), 0),
            unfold,
            limits.current().configurations,
        )
    except graphs.TooManyPoints:
        raise errors.unbounded(span, is_cut=cut is not None) from None
    if not graphs.can_always_end(points):
        raise errors.endless_path(span)
    return entry, points, widths
