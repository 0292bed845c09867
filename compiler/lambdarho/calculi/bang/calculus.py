"""Q, as the API sees it."""

from collections.abc import Collection, Sequence

from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span
from lambdarho.calculi.bang import errors, printing, rules
from lambdarho.calculi.bang.lowering import lower
from lambdarho.calculi.bang.meanings import sides_of
from lambdarho.calculi.bang.reading import BangReader, Program
from lambdarho.calculi.bang.runs import effects_of
from lambdarho.calculi.bang.semantics import affected, limit_of, mixture, start_of
from lambdarho.calculi.bang.terms import (
    Term,
)
from lambdarho.calculi.debruijn.terms import listed
from lambdarho.calculi.given import Given
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.tracing import explore
from lambdarho.density import groups, loops, states
from lambdarho.density.groups import within_memory
from lambdarho.density.states import State
from lambdarho.display import dirac
from lambdarho.display.traces import Trace
from lambdarho.results.evaluation import Evaluation
from lambdarho.verification.meanings import Computed, Meaning, doubt_of_loops
from lambdarho_ir.circuit import Circuit

Configuration = tuple[State, Term]
"""What the paper calls a program: a memory and a term."""


class Bang(Calculus):
    title = "Q"
    strategies = ("surface", "general")

    def __init__(self, source: Source, entry: str, given: Given) -> None:
        super().__init__(source, entry)
        self.reader = BangReader(source, given)
        self.reader.constants.require_unbound(self.reader.definitions)

    @property
    def main(self) -> Program:
        return self.reader.entry(self.entry)[0]

    @property
    def span(self) -> Span:
        return self.reader.entry(self.entry)[1]

    @property
    def type(self) -> None:
        self.reader.entry(self.entry)

    def definitions(self) -> dict[str, str]:
        return dict.fromkeys(self.reader.definitions, "valid")

    def declares(self) -> Collection[str] | None:
        return self.reader.definitions or None

    def evaluate(self) -> Evaluation:
        with within_memory(self.span):
            limit = limit_of(self.main)
            ends = {term: mixture(memories) for term, memories in limit.normal.items()}
            results = listed({term: p for term, (p, _) in ends.items()}, printing.show)
            total, state = sum(p for p, _ in results), None
            if len({memory.width for _, memory in ends.values()}) == 1:
                memories: dict[State, float] = {}
                for weight, memory in ends.values():
                    memories[memory] = memories.get(memory, 0.0) + weight
                state = mixture(memories)[1]
        total = 1.0 if total > 1 - 1e-13 else total
        return Evaluation(None, total, state, undecided=limit.undecided, results=results)

    def meaning(self) -> Meaning:
        with loops.watching() as watch:
            result = self.evaluate()
        if watch.undecided and result.state is None:
            # Nothing was seen to end, so the comparison will be undecided, at the circuit's width.
            meaning = Computed({}, self.lower(lean=True, unroll=None)[1])
        elif result.undecided > 1e-10 + watch.undecided or result.state is None:
            raise errors.no_one_state(self.span)
        else:
            with within_memory(self.span):
                density = (result.termination or 0.0) * states.density(result.state)
            meaning = Computed({None: density}, Signature((), None, result.state.width))
        meaning.doubt = doubt_of_loops(watch.error, watch.unsummed)
        return meaning

    def meanings(self, left: str, right: str) -> tuple[Meaning, Meaning]:
        programs = [self.reader.expression(text) for text in (left, right)]
        with within_memory(programs[0][1]), loops.watching() as watch:
            one, other = sides_of([limit_of(p) for p, _ in programs])
        one.doubt = max(filter(None, [one.doubt, doubt_of_loops(watch.error, watch.unsummed)]))
        return one, other

    def lower(self, *, lean: bool, unroll: int | None) -> tuple[Circuit, Signature]:
        circuit = lower(self.main, self.span, lean=lean, unroll=unroll)
        return circuit, Signature((), None, len(circuit.outputs))

    def trace(self, strategy: str, max_steps: int) -> Trace:
        def step(at: Configuration) -> tuple[str, Sequence[tuple[float, Configuration]]] | None:
            found = next(rules.steps(at[1], general=strategy == "general"), None)
            # Going round inside a box shows nothing more, and §7 counts the term as ended.
            if not found or (found.reducts == (at[1],) and rules.is_surface_normal(at[1])):
                return None
            return found.rule, take(found, at[0])

        with within_memory(self.span):
            return explore(
                start_of(self.main),
                step,
                _show,
                lambda one, other: one[1] is other[1] and _show(one) == _show(other),
                max_steps,
                lambda at: rules.is_surface_normal(at[1]),
            )


def take(step: rules.Step, memory: State) -> list[tuple[float, Configuration]]:
    """The multidistribution that one step gives."""
    cases = [(1.0, memory)]
    if step.rule == "m":
        cases = [states.project(memory, step.position, bit) for bit in (0, 1)]
    return [
        (probability, (affected(state, effects_of(step, memory.width)), reduct))
        for (probability, state), reduct in zip(cases, step.reducts, strict=True)
        if probability > states.IMPOSSIBLE
    ]


def _show(configuration: Configuration) -> str:
    memory, term = configuration
    if memory.width > 12:
        return f"[{memory.width} qubits; {printing.show(term)}]"
    root = (
        groups.in_order(groups.merged(memory.groups), range(memory.width)) if memory.width else None
    )
    ket = "|⟩" if root is None else dirac.describe(root).replace(">", "⟩")
    return f"[{ket}; {printing.show(term)}]"
