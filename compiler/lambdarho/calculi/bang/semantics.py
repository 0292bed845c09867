"""The limit of surface reduction (§7): the normal forms, and the probability of reaching one.

The terms that are about to measure are the states of a chain, whose weights are density matrices.
It is explored as far as probability flows, and solved one strongly connected part at a time.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import rustworkx

from lambdarho.base import limits
from lambdarho.base.literals import Operation
from lambdarho.calculi.bang.reading import Program
from lambdarho.calculi.bang.rules import registers
from lambdarho.calculi.bang.runs import Effect, Run, Runner, Stop
from lambdarho.calculi.bang.terms import Term
from lambdarho.density import loops, states
from lambdarho.density.groups import TooLarge
from lambdarho.density.states import State
from lambdarho_ir.gates import Array

_NEGLIGIBLE = 1e-15
_SOLVED_ROWS, _ITERATIONS, _PASSES = 128, 20_000, 100
_MAX_GROWTH = 200

Flow = dict[Term, dict[State, float]]
"""For each term, the memories that it comes with, and their probabilities."""


@dataclass(slots=True)
class Limit:
    normal: Flow = field(default_factory=dict)
    undecided: float = 0.0
    waiting: Flow = field(default_factory=dict)
    """What has reached a measurement that is yet to be followed."""

    def receive(self, run: Run, state: State, weight: float) -> None:
        if run.stop is Stop.UNDECIDED:
            self.undecided += weight
        elif run.stop is not Stop.LOOPS and weight > 0:
            flow = self.normal if run.stop is Stop.NORMAL else self.waiting
            memories = flow.setdefault(run.term, {})
            memories[state] = memories.get(state, 0.0) + weight


def start_of(program: Program) -> tuple[State, Term]:
    return states.select(
        states.of_literal(program.memory.factors), program.memory.order
    ), program.term


def limit_of(program: Program) -> Limit:
    memory, term = start_of(program)
    runner = Runner()
    start = runner.run(term, [])
    known: dict[Term, list[Run]] = {}
    for _ in range(_PASSES):
        limit = _solve(start, memory, runner, known)
        if not _explore(limit.waiting, runner, known):
            break
    else:
        limit = _solve(start, memory, runner, known)
    limit.undecided += sum(mixture(memories)[0] for memories in limit.waiting.values())
    return limit


def affected(state: State, effects: Iterable[Effect]) -> State:
    for effect in effects:
        if isinstance(effect, Operation):
            state = states.evolve(state, [effect])
        else:
            state = states.select(state, effect)
    return state


def mixture(memories: dict[State, float]) -> tuple[float, State]:
    total = sum(memories.values())
    return total, states.mix({state: weight / total for state, weight in memories.items()})


def _outcomes(runner: Runner, term: Term, state: State) -> Iterator[tuple[Run, State, float]]:
    position, runs = runner.measure(term)
    for bit, run in enumerate(runs):
        probability, after = states.project(state, position, bit)
        if probability > states.IMPOSSIBLE:
            ends = run.stop in (Stop.LOOPS, Stop.UNDECIDED)
            yield run, after if ends else affected(after, run.effects), probability


def _explore(waiting: Flow, runner: Runner, known: dict[Term, list[Run]]) -> bool:
    """Add the measurements that probability reaches, breadth first. Say if there were any."""
    before = len(known)
    pending = deque((term, *mixture(memories)) for term, memories in waiting.items())
    while pending and len(known) < limits.current().configurations and runner.budget > 0:
        term, weight, state = pending.popleft()
        if term in known or weight < _NEGLIGIBLE or state.width > _MAX_GROWTH:
            continue
        try:
            found = list(_outcomes(runner, term, state))
        except TooLarge:
            continue
        known[term] = runner.measure(term)[1]
        pending += ((run.term, weight * p, s) for run, s, p in found if run.stop is Stop.MEASURES)
    return len(known) > before


def _solve(start: Run, memory: State, runner: Runner, known: dict[Term, list[Run]]) -> Limit:
    limit = Limit()
    ends = start.stop in (Stop.LOOPS, Stop.UNDECIDED)
    limit.receive(start, affected(memory, [] if ends else start.effects), 1.0)
    for part in _connected_parts(known):
        cyclic = len(part) > 1 or any(run.term is part[0] for run in known[part[0]])
        reached = any(term in limit.waiting for term in part)
        if cyclic and reached and sum(1 << min(registers(t), 30) for t in part) <= _SOLVED_ROWS:
            _solve_cycle(part, runner, known, limit)
        else:
            _iterate(part, runner, limit)
    return limit


def _iterate(part: Sequence[Term], runner: Runner, limit: Limit) -> None:
    """Pass the probability on. One round empties a part with no cycle."""
    for _ in range(max(1, _ITERATIONS // len(part))):
        arrived = [(t, *mixture(limit.waiting.pop(t))) for t in part if t in limit.waiting]
        for term, weight, state in arrived:
            for run, after, probability in _outcomes(runner, term, state):
                limit.receive(run, after, weight * probability)
        if sum(weight for _, weight, _ in arrived) < _NEGLIGIBLE:
            break
    limit.undecided += sum(sum(limit.waiting.pop(t).values()) for t in part if t in limit.waiting)


def _solve_cycle(
    part: Sequence[Term], runner: Runner, known: dict[Term, list[Run]], limit: Limit
) -> None:
    """The part's memories are the blocks of one matrix, and it is summed like a loop's."""
    ends = np.cumsum([1 << registers(term) for term in part]).tolist()
    blocks = {
        term: slice(end - (1 << registers(term)), end) for term, end in zip(part, ends, strict=True)
    }
    start = np.zeros((ends[-1], ends[-1]), dtype=np.complex128)
    for term in blocks.keys() & limit.waiting.keys():
        weight, state = mixture(limit.waiting.pop(term))
        start[blocks[term], blocks[term]] = weight * states.density(state)

    def outcomes(matrix: Array) -> Iterator[tuple[Run, State, float]]:
        for term, rows in blocks.items():
            if (weight := float(np.trace(matrix[rows, rows]).real)) > _NEGLIGIBLE:
                state = states.of_density(matrix[rows, rows] / weight)
                yield from ((run, s, weight * p) for run, s, p in _outcomes(runner, term, state))

    def inside(run: Run) -> bool:
        return run.stop is Stop.MEASURES and run.term in blocks

    def one_round(matrix: Array) -> tuple[Array, Array]:
        again = np.zeros_like(matrix)
        for run, state, weight in outcomes(matrix):
            if inside(run):
                again[blocks[run.term], blocks[run.term]] += weight * states.density(state)
        return again, leaving(matrix)

    def leaving(matrix: Array) -> Array:
        """The memories just before a measurement, projected onto the outcomes that leave."""
        keep = np.zeros_like(matrix)
        for term, rows in blocks.items():
            bits = (
                np.arange(1 << registers(term)) >> (registers(term) - 1 - runner.measure(term)[0])
                & 1
            )
            for bit, run in enumerate(known[term]):
                keep[rows, rows] += 0 if inside(run) else np.outer(bits == bit, bits == bit)
        return matrix * keep

    with loops.watching() as watch:
        left, trapped = loops.limit(one_round, start)
    limit.undecided += watch.undecided * float(np.trace(start).real)
    if not trapped:  # Then all of it leaves, and the trace is known better than it was computed.
        left *= np.trace(start) / np.trace(left)
    for run, state, weight in outcomes(left):
        if not inside(run):
            limit.receive(run, state, weight)


def _connected_parts(known: dict[Term, list[Run]]) -> list[list[Term]]:
    """The strongly connected parts, each before those that it leads to."""
    graph: rustworkx.PyDiGraph[Term, None] = rustworkx.PyDiGraph()
    index = {term: graph.add_node(term) for term in known}
    # Kosaraju's algorithm gives a part after those that it leads to, so the edges point back.
    graph.add_edges_from_no_data(
        [
            (index[run.term], index[term])
            for term in known
            for run in known[term]
            if run.term in known
        ]
    )
    parts = rustworkx.strongly_connected_components(graph)
    return [[graph[k] for k in reversed(part)] for part in parts]
