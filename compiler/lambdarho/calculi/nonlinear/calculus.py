"""Λ(U), as the API sees it."""

from collections.abc import Collection, Sequence

from lambdarho.base import limits
from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Given
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.nonlinear import derivations, errors, printing, rules, stores, types
from lambdarho.calculi.nonlinear.lowering import lower, width_of
from lambdarho.calculi.nonlinear.reading import NonlinearReader, Typed
from lambdarho.calculi.nonlinear.semantics import results_of, state_of, values_of
from lambdarho.calculi.nonlinear.stores import Store
from lambdarho.calculi.nonlinear.terms import (
    Term,
)
from lambdarho.calculi.tracing import explore
from lambdarho.density import states
from lambdarho.density.groups import within_memory
from lambdarho.display.derivations import Derivation
from lambdarho.display.traces import Trace
from lambdarho.results.evaluation import Evaluation
from lambdarho.verification.meanings import Computed, Described, Meaning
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
        term, live = self.main.term, self.reader.live
        with within_memory(self.span):
            if not types.is_readable(self.main.type):
                return Evaluation(self.type, 1.0, results=results_of(term, self.span, live=live))
            values = values_of(term, self.span, live=live, joins=True)
            return Evaluation(self.type, 1.0, state_of(values))

    def meaning(self) -> Meaning:
        signature, state = self._signature(), self.evaluate().state
        assert state
        with within_memory(self.span):
            return Computed({None: states.density(state)}, signature)

    def meanings(self, left: str, right: str) -> tuple[Meaning, Meaning]:
        (one, span), (other, _) = self.reader.expression(left), self.reader.expression(right)
        written = types.show(one.type, other.type)
        if not types.unify(one.type, other.type):
            raise errors.types_differ([left, right], written, span)
        (shown,) = types.show(type_ := one.type)
        for part in list(types.parts_of(type_)):
            if isinstance(part, types.Unknown):  # No value of a closed term lies there.
                types.unify(part, types.UNIT)
            elif part.sign == "->":
                raise errors.not_comparable(left, shown, span)
        signature = Described((), None, width_of(type_), shown)

        def side(term: Term) -> Meaning:
            values = values_of(term, span, live=self.reader.live, joins=types.is_readable(type_))
            state = state_of(values, lambda value: _encoded(value, type_))
            return Computed({None: states.density(state)}, signature)

        with within_memory(span):
            return side(one.term), side(other.term)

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

    def derivation(self) -> Derivation:
        term, type_ = self.main
        if term.size > limits.current().written:
            raise errors.too_large_to_derive(self.entry, self.span)
        return derivations.written(derivations.prove(term, types.copied(type_)))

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


def _encoded(value: types.Basis, type_: types.Type) -> list[int]:
    """The bits of a value of any basis type. A sum is a tag, and its side padded with zeros."""
    if not value:
        return []
    sides = types.sides(type_)
    if value[0] is None:
        return _encoded(value[1], sides[0]) + _encoded(value[2], sides[1])
    bits = [value[0], *_encoded(value[1], sides[value[0]])]
    return bits + [0] * (width_of(type_) - len(bits))


def _show(configuration: Configuration) -> str:
    return f"[{printing.show_store(configuration[0])}; {printing.show(configuration[1])}]"
