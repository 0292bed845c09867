"""Λ(U), as the API sees it."""

from collections.abc import Collection, Sequence

from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span
from lambdarho.calculi.debruijn.terms import listed
from lambdarho.calculi.given import Given
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.nonlinear import errors, printing, rules, stores, types
from lambdarho.calculi.nonlinear.lowering import lower, width_of
from lambdarho.calculi.nonlinear.reading import NonlinearReader, Typed
from lambdarho.calculi.nonlinear.semantics import state_of, values_of
from lambdarho.calculi.nonlinear.stores import Store
from lambdarho.calculi.nonlinear.terms import (
    Term,
)
from lambdarho.calculi.tracing import explore
from lambdarho.density import states
from lambdarho.density.groups import within_memory
from lambdarho.display.traces import Trace
from lambdarho.results.evaluation import Evaluation
from lambdarho.verification.meanings import Computed, Meaning
from lambdarho_ir.circuit import Circuit

Configuration = tuple[Store, Term]


class Nonlinear(Calculus):
    title = "Λ(U)"
    strategies = ("call-by-value",)

    def __init__(self, source: Source, entry: str, given: Given) -> None:
        super().__init__(source, entry)
        self.reader = NonlinearReader(source, given)
        self.reader.constants.require_unbound(self.reader.definitions)

    @property
    def main(self) -> Typed:
        return self.reader.entry(self.entry)[0]

    @property
    def span(self) -> Span:
        return self.reader.entry(self.entry)[1]

    @property
    def type(self) -> str:
        return types.show(self.main.type)[0]

    def definitions(self) -> dict[str, str]:
        return {name: types.show(d.type)[0] for name, (d, _) in self.reader.definitions.items()}

    def declares(self) -> Collection[str] | None:
        return self.reader.definitions or None

    def evaluate(self) -> Evaluation:
        readable = types.is_readable(self.main.type)
        with within_memory(self.span):
            values = values_of(self.main.term, self.span, live=self.reader.live, joins=readable)
            if readable:
                return Evaluation(self.type, 1.0, state_of(values))
        results = listed({value: store.weight for value, store in values.items()}, printing.show)
        return Evaluation(self.type, 1.0, results=results)

    def meaning(self) -> Meaning:
        signature, state = self._signature(), self.evaluate().state
        assert state
        with within_memory(self.span):
            return Computed({None: states.density(state)}, signature)

    def lower(self, *, lean: bool, unroll: int | None) -> tuple[Circuit, Signature]:
        signature = self._signature()
        return lower(*self.main, self.span, live=self.reader.live, lean=lean), signature

    def trace(self, strategy: str, max_steps: int) -> Trace:
        with within_memory(self.span):
            return explore(
                (stores.EMPTY, self.main.term),
                lambda configuration: step(configuration, live=self.reader.live),
                _show,
                lambda one, other: one[1] is other[1] and _show(one) == _show(other),
                max_steps,
            )

    def _signature(self) -> Signature:
        if not types.is_readable(self.main.type):
            raise errors.unreadable_result(self.entry, self.main.type, self.span)
        return Signature((), None, width_of(self.main.type))


def step(
    configuration: Configuration, *, live: bool
) -> tuple[str, Sequence[tuple[float, Configuration]]] | None:
    """One step of Definition 3.7, with the whole store."""
    store, term = configuration
    found = rules.step(term, store.fresh)
    if found is None:
        return None
    reducts = []
    for case in found.cases:
        after = stores.after(store, found, case, rules.taken(found, case, live=live))
        if case.tag is None:
            reducts.append((1.0, (after, case.term)))
        elif (probability := after.weight) > states.IMPOSSIBLE:
            reducts.append((probability, (after.scaled(probability**-0.5), case.term)))
    return found.rule, reducts


def _show(configuration: Configuration) -> str:
    return f"[{printing.show_store(configuration[0])}; {printing.show(configuration[1])}]"
