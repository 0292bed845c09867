"""λρ and its relatives, as the API sees them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Given
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.rho.checked import CheckedFile, Entry
from lambdarho.calculi.rho.lowering import lower
from lambdarho.calculi.rho.signature import require_closed, signature_of, signature_or_none
from lambdarho.calculi.rho.types import show
from lambdarho_ir.circuit import Circuit

if TYPE_CHECKING:
    from lambdarho.display.derivations import Derivation
    from lambdarho.display.traces import Trace
    from lambdarho.results.evaluation import Evaluation, Outcome
    from lambdarho.results.functions import FunctionOutcome
    from lambdarho.verification.meanings import Meaning


class Rho(Calculus):
    title = "λρ"
    strategies = ("call-by-value", "call-by-name", "normal-order", "call-by-base", "full")

    def __init__(self, source: Source, entry: str, given: Given) -> None:
        super().__init__(source, entry)
        self.file = CheckedFile(source, given)

    @cached_property
    def main(self) -> Entry:
        return self.file.entry(self.entry)

    @cached_property
    def signature(self) -> Signature:
        return signature_of(self.main.type, self.entry, self.span)

    @property
    def files(self) -> Collection[Path]:
        return self.file.module.files

    @property
    def span(self) -> Span:
        return self.main.definition.span

    @property
    def type(self) -> str:
        return show(self.main.type)

    def definitions(self) -> dict[str, str]:
        return {name: self.file.describe(name) for name in self.file.module.own}

    def declares(self) -> Collection[str] | None:
        space = self.file.module.namespace
        return self.file.module.own if space.names.size or space.types.size else None

    def exports(self) -> tuple[set[str], set[str]]:
        names, types = self.file.module.namespace.names, self.file.module.namespace.types
        return {*names.entries, *types.entries} - {"main"}, {*names.library, *types.library}

    def evaluate(self) -> Evaluation:
        from lambdarho.calculi.evaluating import evaluate
        from lambdarho.calculi.rho.semantics.meaning import ending_of
        from lambdarho.results.evaluation import Evaluation

        if signature_or_none(self.main.type) is None:
            return Evaluation(self.type)
        return evaluate(self.type, self.meaning(), lambda: ending_of(self.main.term()))

    def meaning(self) -> Meaning:
        from lambdarho.calculi.rho.meanings import OfTerm

        return OfTerm(self.main.term(), self.signature)

    def lower(self, *, lean: bool, unroll: int | None) -> tuple[Circuit, Signature]:
        return lower(self.main.term(), self.signature, lean=lean), self.signature

    def trace(self, strategy: str, max_steps: int) -> Trace:
        from lambdarho.calculi.rho.rewriting.desugaring import Desugarer
        from lambdarho.calculi.rho.rewriting.printing import Printer
        from lambdarho.calculi.rho.rewriting.rules import Strategy, step
        from lambdarho.calculi.rho.rewriting.terms import alike
        from lambdarho.calculi.tracing import explore

        dialect, order, printer = self.file.module.dialect, Strategy(strategy), Printer()
        term = Desugarer(dialect).term(self.main.term("written"))
        found = explore(term, lambda t: step(t, order, dialect.pairs), printer, alike, max_steps)
        return replace(found, legend=printer.definitions(), branching=dialect.pairs)

    def require_closed(self, verb: str) -> None:
        require_closed(self.signature, self.entry, self.span, verb)

    def termination(self) -> tuple[float, Span | None]:
        from lambdarho.calculi.rho.semantics.meaning import ending_of

        ending = ending_of(self.main.term())
        return ending.probability, ending.endless

    def outcomes(self) -> list[Outcome]:
        from lambdarho.calculi.evaluating import outcomes
        from lambdarho.calculi.rho.semantics.meaning import outcomes_of

        self.require_closed("work")
        return outcomes(outcomes_of(self.main.term(), self.signature), self.signature)

    def functions(self) -> list[FunctionOutcome] | None:
        from lambdarho.calculi.rho.rewriting.desugaring import Desugarer
        from lambdarho.calculi.rho.rewriting.interpretation import functions_of

        if (signature := signature_or_none(self.main.type)) and not signature.arguments:
            return None
        term = Desugarer(self.file.module.dialect).term(self.main.term("written"))
        return functions_of(term, self.span)

    def derivation(self) -> Derivation:
        from lambdarho.calculi.rho.rewriting.derivations import prove, written

        main, dialect = self.main, self.file.module.dialect
        main.term("written")
        return written(prove(main.definition, main.type, self.file.schemes, dialect), dialect)

    def meanings(self, left: str, right: str) -> tuple[Meaning, Meaning]:
        from lambdarho.calculi.rho.result_arguments import meaning_at

        entries, type_ = self.file.common([left, right])
        pairs = self.file.module.dialect.pairs
        one, other = (meaning_at(entry, type_, pairs=pairs) for entry in entries)
        return one, other
