"""The Python API: a checked program, and all that can be done with it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lambdarho import limits, running, verification
from lambdarho.compiled import Compiled
from lambdarho.diagnostics import ProgramError
from lambdarho.equivalence import Equivalence, compare
from lambdarho.evaluation import Evaluation, Outcome, evaluate
from lambdarho.files import read_source
from lambdarho.limits import deep_stack
from lambdarho.rho.checked import CheckedFile, Entry
from lambdarho.rho.lowering import lower
from lambdarho.rho.semantics.meaning import outcomes_of
from lambdarho.rho.signature import Signature, require_closed, signature_of, signature_or_none
from lambdarho.rho.types import show
from lambdarho.source import Source, Span
from lambdarho_ir.circuit import with_readout
from lambdarho_ir.passes import finish
from lambdarho_targets.errors import TargetError

if TYPE_CHECKING:
    from lambdarho.display.derivations import Derivation
    from lambdarho.display.traces import Trace

Defines = Mapping[str, int | float | complex | str]

PROFILES = ("dynamic",)
STRATEGIES = {"cbv": "call-by-value", "cbn": "call-by-name", "normal": "normal-order"}
"""Each strategy of a trace, under its short name."""


class Program:
    """A source that has passed the type checker. Every refusal is a `ProgramError`."""

    def __init__(self, source: Source, entry: str = "main", define: Defines | None = None) -> None:
        self.source = source
        self.entry = entry
        with self._guard():
            self._file = CheckedFile(source, define or {})

    @property
    def is_library(self) -> bool:
        """Whether the file has declarations, but no `main` and no other chosen entry."""
        space = self._file.module.namespace
        declares = bool(space.names.size or space.types.size)
        return declares and self.entry == "main" and "main" not in self._file.module.own

    @property
    def files(self) -> list[Path]:
        """The files that the program was read from, imports included."""
        return list(self._file.module.files)

    @property
    def type(self) -> str:
        """The least type, in ASCII."""
        with self._guard():
            return show(self._entry.type)

    @property
    def definitions(self) -> dict[str, str]:
        """The type of each of the file's definitions, or what it is if it has no type."""
        with self._guard():
            return {name: self._file.describe(name) for name in self._file.module.own}

    def evaluate(self) -> Evaluation:
        """The reference semantics. No circuit is involved."""
        with self._guard():
            return evaluate(self.type, self._entry.term(), signature_or_none(self._entry.type))

    def outcomes(self) -> list[Outcome]:
        """The finer interpretation ⟦·⟧: each result that can occur, with equal ones merged."""
        with self._guard():
            require_closed(self._signature, self.entry, self._entry.definition.span, "work")
            bits = self._signature.bits
            return [
                Outcome(p, None if outcome is None else f"{outcome:0{bits}b}", density)
                for p, outcome, density in outcomes_of(self._entry.term())
            ]

    def derivation(self) -> Derivation:
        """The proof of the program's type, by the rules of the papers."""
        from lambdarho.rho.rewriting.derivations import prove, written

        with self._guard():
            entry, dialect = self._entry, self._file.module.dialect
            entry.term(limits.WRITTEN_SIZE)
            return written(
                prove(entry.definition, entry.type, self._file.schemes, dialect), dialect
            )

    def trace(self, strategy: str = "call-by-value", max_steps: int = limits.TRACE_STEPS) -> Trace:
        """The reduction, rule by rule: `call-by-value`, `call-by-name` or `normal-order`."""
        from lambdarho.rho.rewriting.desugaring import Desugarer
        from lambdarho.rho.rewriting.rules import Strategy
        from lambdarho.rho.rewriting.tracing import trace

        order = Strategy(STRATEGIES.get(strategy, strategy))
        with self._guard():
            dialect = self._file.module.dialect
            term = Desugarer(dialect).term(self._entry.term(limits.WRITTEN_SIZE))
            return trace(term, order, dialect.pairs, max_steps)

    def equiv(self, left: str, right: str) -> Equivalence:
        """Whether two definitions, or expressions that use them, are the same state or channel."""
        with self._guard():
            (one, other), type_ = self._file.common([left, right])
            signature = signature_of(type_, left, one.definition.span)
            return compare(one.term(), other.term(), signature)

    def compile(
        self, profile: str = "dynamic", *, optimize: bool = True, measure: bool = False
    ) -> Compiled:
        """The circuit. `measure` adds a final measurement of the outputs."""
        if profile not in PROFILES:
            raise ValueError(f"the profile is one of {', '.join(PROFILES)}, not {profile!r}")
        with self._guard():
            circuit = finish(lower(self._entry.term(), self._signature), optimize=optimize)
            return Compiled(str(self._signature), with_readout(circuit) if measure else circuit)

    def run(
        self,
        shots: int = 1024,
        backend: Any = None,
        seed: int | None = None,
        *,
        optimize: bool = True,
    ) -> running.Run:
        """Measure the outputs `shots` times, on Aer or on a Qiskit backend."""
        if shots < 1:
            raise ValueError("shots must be at least 1")
        with self._guard():
            require_closed(self._signature, self.entry, self._entry.definition.span, "run")
            backend = None if backend == "aer" else backend
            compiled = self.compile(optimize=optimize)
            running.refuse_endless(compiled, self._entry.term())
            return running.run(compiled, shots, seed, backend)

    def verify(
        self,
        against: str | os.PathLike[str] | None = None,
        *,
        inputs: Sequence[int] | None = None,
        outputs: Sequence[int] | None = None,
        outcome: Sequence[int] | None = None,
        optimize: bool = True,
    ) -> verification.Verdict:
        """Compare the emitted OpenQASM, run exactly on Aer, with the reference semantics.

        `against` checks another circuit in its place: a path, or OpenQASM 2 or 3 as text.
        """
        with self._guard():
            if against is None:
                qasm = Source.of(self.compile(optimize=optimize).to_qasm3(), "<emitted>")
            elif isinstance(against, str) and ";" in against:
                qasm = Source.of(against, "<qasm>")
            else:
                qasm = read_source(Path(against))
            wiring = verification.Wiring(inputs, outputs, outcome)
            return verification.verify(self._entry.term(), self._signature, qasm, wiring)

    @cached_property
    def _entry(self) -> Entry:
        return self._file.entry(self.entry)

    @cached_property
    def _signature(self) -> Signature:
        return signature_of(self._entry.type, self.entry, self._entry.definition.span)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        # An overflow in a matrix is reported where the matrix is used, and needs no warning.
        with deep_stack(Span(self.source, 0, 0)), np.errstate(all="ignore"):
            try:
                yield
            except TargetError as error:
                span = self._entry.definition.span
                raise ProgramError(error.code, error.message, span, error.remedy) from None


def load(
    path: str | os.PathLike[str], *, entry: str = "main", define: Defines | None = None
) -> Program:
    """Read and check a file. `define` overrides numeric definitions."""
    return Program(read_source(Path(path)), entry, define)


def parse(
    text: str, *, name: str = "<text>", entry: str = "main", define: Defines | None = None
) -> Program:
    """Check a program given as text. Messages call it `name`."""
    return Program(Source.of(text, name), entry, define)
