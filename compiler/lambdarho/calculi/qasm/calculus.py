"""An OpenQASM file, as the API sees it."""

from __future__ import annotations

from collections.abc import Collection
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span
from lambdarho.calculi import circuit_errors
from lambdarho.calculi.given import Bound, Given, Wiring
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.wiring import signature_of, wired
from lambdarho.openqasm import read
from lambdarho_ir.circuit import Circuit, Reset, Wire

if TYPE_CHECKING:
    from lambdarho.display.traces import Trace
    from lambdarho.results.evaluation import Evaluation, Outcome
    from lambdarho.verification.meanings import Meaning


class Qasm(Calculus):
    title = "OpenQASM"
    strategies = ()

    def __init__(self, source: Source, entry: str, given: Given, wiring: Wiring) -> None:
        super().__init__(source, entry)
        if entry != "main":
            raise circuit_errors.no_entry(source, entry)
        file = read(source, {name: _number(source, name, given[name]) for name in given})
        for name in sorted(given.keys() - file.inputs):
            raise circuit_errors.no_input(source, name, file.inputs)
        self.circuit, self.rounding = wired(file, wiring), file.rounding
        self._files = [each.path for each in file.sources if each.path]
        self._names_inputs = "inputs" in wiring or "inputs" in file.said

    def started(self) -> Qasm:
        if self._names_inputs:
            return self
        closed = copy(self)
        closed.circuit = replace(self.circuit, inputs=())
        return closed

    @property
    def signature(self) -> Signature:
        return signature_of(self.circuit)

    @property
    def files(self) -> Collection[Path]:
        return self._files

    @property
    def span(self) -> Span:
        return Span(self.source, 0, 0)

    @property
    def type(self) -> str:
        return str(self.signature)

    def definitions(self) -> dict[str, str]:
        return {"main": self.type}

    def declares(self) -> Collection[str]:
        return ["main"]

    def evaluate(self) -> Evaluation:
        from lambdarho.calculi.evaluating import evaluate
        from lambdarho.calculi.qasm.semantics import ending_of

        return evaluate(self.type, self.meaning(), lambda: ending_of(self.circuit, self.span))

    def meaning(self) -> Meaning:
        from lambdarho.calculi.qasm.semantics import OnStore

        return OnStore(self.circuit, self.signature, self.rounding, span=self.span)

    def lower(self, *, lean: bool, unroll: int | None) -> tuple[Circuit, Signature]:
        fresh = sorted(set(map(Wire, range(self.circuit.wires))) - set(self.circuit.inputs))
        body = (*[Reset(wire, self.span) for wire in fresh], *self.circuit.body)
        return replace(self.circuit, body=body), self.signature

    def trace(self, strategy: str, max_steps: int) -> Trace:
        raise self._lacks("reduction to trace")

    def require_closed(self, verb: str) -> None:
        if self.circuit.inputs:
            raise circuit_errors.needs_input(self.source, self.signature, verb)

    def termination(self) -> tuple[float, Span | None]:
        from lambdarho.calculi.qasm.semantics import ending_of

        ending = ending_of(replace(self.circuit, outputs=()), self.span)
        return ending.probability, ending.endless

    def outcomes(self) -> list[Outcome]:
        from lambdarho.calculi.evaluating import outcomes
        from lambdarho.calculi.qasm.semantics import Run
        from lambdarho.density.dense.results import members

        self.require_closed("work")
        run = Run(self.circuit, self.span)
        listed = members(run.store, run.outcome, run.outputs)
        if abs(sum(p for p, _, _ in listed) - self.termination()[0]) > 1e-9:
            raise circuit_errors.too_many_rounds(self.span)
        return outcomes(sorted(listed, key=lambda entry: entry[1] or 0), self.signature)

    def meanings(self, left: str, right: str) -> tuple[Meaning, Meaning]:
        raise circuit_errors.no_definitions(self.source)


def _number(source: Source, name: str, value: object) -> object:
    if not isinstance(value, Bound):
        return value
    if not isinstance(value.value, int | float):
        raise circuit_errors.input_is_no_number(source, name)
    return value.value
