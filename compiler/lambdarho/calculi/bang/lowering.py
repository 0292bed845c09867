"""Compiling Q by unfolding its control. A term that comes round again closes a loop."""

from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span
from lambdarho.calculi.bang.rules import registers
from lambdarho.calculi.bang.runs import Run, Runner, Stop
from lambdarho.calculi.bang.terms import Term
from lambdarho.lowering import graphs
from lambdarho.lowering.graphs import Edge, End, Point, Select
from lambdarho.lowering.structuring import circuit_of
from lambdarho_ir.circuit import Circuit

_CUT_IT = "`--unroll N` cuts each path after N measurements, and flags the shots that were cut"


def lower(term: Term, span: Span, *, lean: bool, unroll: int | None) -> Circuit:
    """With `unroll`, a program that cannot be compiled whole is cut at that depth."""
    # Someone who has asked for a cut should not wait long to learn that it is needed.
    budget = limits.current().reduction // (1 if unroll is None else 10)
    try:
        entry, points, widths = _graph(term, span, None, Runner(budget))
    except ProgramError:
        if unroll is None:
            raise
        entry, points, widths = _graph(term, span, unroll, Runner())
    if not widths:
        message = "no path of the program reaches a normal form within the cut"
        raise ProgramError("endless-loop", message, span, "raise `--unroll`, if it can end at all")
    if len(widths) > 1:
        message = f"the results differ in width: {' and '.join(map(str, sorted(widths)))} qubits"
        remedy = "a circuit has one set of outputs, so give every path the same number of qubits"
        raise ProgramError("no-circuit", message, span, remedy)
    return circuit_of(entry, points, widths.pop(), span, lean=lean)


def _graph(
    term: Term, span: Span, cut: int | None, runner: Runner
) -> tuple[Edge, list[Point], set[int]]:
    widths: set[int] = set()
    endless = ProgramError("endless-loop", "a path of this program can never end", span, _CUT_IT)
    message = (
        "the recursion here does not come back to a term that it has seen, within "
        f"{limits.current().configurations:,} measurements and "
        f"{limits.current().reduction:,} units of work"
    )
    remedy = _CUT_IT if cut is None else "lower `--unroll`"
    remedy += "; or raise `--limit configurations=N` or `--limit reduction=N`"
    unbounded = ProgramError("unbounded", message, span, remedy)

    def edge(run: Run, depth: int) -> Edge:
        actions = [e if isinstance(e, Operation) else Select(e) for e in run.effects]
        if run.stop is Stop.NORMAL:
            widths.add(registers(run.term))
            return Edge(actions, End.DONE)
        if run.stop is Stop.MEASURES and depth != cut:
            return Edge(actions, (run.term, 0 if cut is None else depth + 1))
        if cut is None:
            raise endless if run.stop is Stop.LOOPS else unbounded
        return Edge([], End.CUT)

    def unfold(configuration: tuple[Term, int]) -> tuple[int, Sequence[Edge]]:
        position, runs = runner.measure(configuration[0])
        return position, [edge(run, configuration[1]) for run in runs]

    try:
        entry, points = graphs.build(
            edge(runner.run(term, []), 0), unfold, limits.current().configurations
        )
    except graphs.TooManyPoints:
        raise unbounded from None
    if not graphs.can_always_end(points):
        raise endless
    return entry, points, widths
