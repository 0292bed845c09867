"""The Python API: a checked program, and all that can be done with it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lambdarho.calculus import Defines, check
from lambdarho.compiled import Compiled
from lambdarho.diagnostics import ProgramError
from lambdarho.files import read_source
from lambdarho.limits import TRACE_STEPS, applying, chosen, deep_stack, exceeded
from lambdarho.mishaps import forgivingly
from lambdarho.parsing.recovery import declarations_in
from lambdarho.refusals import refusing
from lambdarho.source import Source, Span
from lambdarho_ir.circuit import with_readout
from lambdarho_ir.passes import finish
from lambdarho_ir.profiles import LoopRemains, TooManyRounds
from lambdarho_targets.errors import TargetError
from lambdarho_targets.formats import profile_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from lambdarho import planning, running, verification
    from lambdarho.display.derivations import Derivation
    from lambdarho.display.traces import Trace
    from lambdarho.equivalence import Equivalence
    from lambdarho.evaluation import Evaluation, Outcome
    from lambdarho.launching import Launch
    from lambdarho.rho.elaboration.definitions import Given

STRATEGIES = {"cbv": "call-by-value", "cbn": "call-by-name", "normal": "normal-order"}
"""The strategies of a trace that have a short name."""


class Program:
    """A source that has been checked. Every refusal is a `ProgramError`."""

    def __init__(
        self,
        source: Source,
        entry: str = "main",
        define: Defines | None = None,
        *,
        bind: Mapping[str, object] | None = None,
        limits: Mapping[str, int] | None = None,
    ) -> None:
        self.source = source
        self.entry = entry
        self.limits = chosen(limits or {})
        self._given: Given = dict(define or {})
        with self._guard():
            if bind:
                from lambdarho.binding import with_bound

                self._given = with_bound(self._given, bind)
            self._calculus = forgivingly(lambda text: check(text, entry, self._given), source)

    @property
    def is_library(self) -> bool:
        """Whether the file has declarations, but no `main` and no other chosen entry."""
        names = self._calculus.declares()
        return names is not None and self.entry == "main" and "main" not in names

    @property
    def files(self) -> list[Path]:
        """The files that the program was read from, imports included."""
        return list(self._calculus.files)

    @property
    def type(self) -> str | None:
        """The least type, in ASCII. Q has none."""
        with self._guard():
            return self._calculus.type

    @property
    def definitions(self) -> dict[str, str]:
        """The type of each of the file's definitions, or what it is if it has no type."""
        with self._guard():
            found, source = self._calculus.definitions(), self._calculus.source
        typed = {source.name_for(head[2]): head[2] for head in declarations_in(source, types=False)}
        return {typed.get(name, name): described for name, described in found.items()}

    def evaluate(self) -> Evaluation:
        """The reference semantics. No circuit is involved."""
        with self._guard():
            return self._calculus.evaluate()

    def outcomes(self) -> list[Outcome]:
        """The finer interpretation ⟦·⟧: each result that can occur, with equal ones merged."""
        with self._guard():
            return self._calculus.outcomes()

    def derivation(self) -> Derivation:
        """The proof of the program's type, by the rules of the papers."""
        with self._guard():
            return self._calculus.derivation()

    def trace(self, strategy: str | None = None, max_steps: int = TRACE_STEPS) -> Trace:
        """The reduction, rule by rule, under one of the calculus's strategies or its default."""
        known = self._calculus.strategies
        strategy = STRATEGIES.get(strategy, strategy) if strategy else known[0]
        if strategy not in known:
            message = f"{self._calculus.title} has no strategy `{strategy}`"
            raise ProgramError("not-in-calculus", message, None, f"use {' or '.join(known)}")
        with self._guard():
            return self._calculus.trace(strategy, max_steps)

    def equiv(self, left: str, right: str) -> Equivalence:
        """Whether two definitions, or expressions that use them, are the same state or channel."""
        with self._guard():
            return self._calculus.equiv(left, right)

    def compile(
        self,
        profile: str | None = None,
        *,
        to: str = "qasm3",
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
        measure: bool = False,
    ) -> Compiled:
        """The circuit, under this profile or else the most capable one that `to` can hold.

        `unroll` gives each loop at most so many rounds. `reuse=False` gives each wire a qubit of
        its own. `measure` adds a final measurement of the outputs.
        """
        if unroll is not None and unroll < 1:
            raise ValueError("unroll must be at least 1")
        with refusing():
            profile = profile_for(to, profile)
        with self._guard():
            lowered, signature = self._calculus.lower(lean=optimize, unroll=unroll)
            try:
                circuit = finish(
                    lowered,
                    profile,
                    optimize=optimize,
                    reuse=reuse,
                    unroll=unroll,
                    most=self.limits.circuit,
                )
            except LoopRemains:
                message = f"this needs a loop, and the {profile} profile has none"
                remedy = (
                    "give `--unroll N` to allow at most N rounds, and flag the shots that run out"
                )
                raise ProgramError("loop", message, self._calculus.first_loop(), remedy) from None
            except TooManyRounds:
                message = f"with {unroll:,} rounds for each loop, the circuit is too large"
                remedy = "give `--unroll` a smaller number; nested loops multiply their rounds"
                raise exceeded("circuit", message, self._calculus.first_loop(), remedy) from None
            circuit = with_readout(circuit) if measure else circuit
            return Compiled(str(signature), circuit, profile)

    def run(
        self,
        shots: int = 1024,
        backend: Any = None,
        seed: int | None = None,
        *,
        profile: str | None = None,
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
        compare: bool = False,
        cluster: Any = None,
        submitted: Callable[[str], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> running.Run:
        """Measure the outputs `shots` times, on a named backend or on a Qiskit `BackendV2`.

        `compare` sets the counts against the exact probabilities. `cluster` is the address of a
        Dask scheduler, or a client. `submitted` is told the id of a job at a provider before the
        wait begins, and `progress` how many shots of how many a simulator has taken.
        """
        from lambdarho import launching

        launch = self._launch(shots, backend, profile, unroll, optimize, reuse)
        return launching.run(launch, seed, compare, cluster, submitted, progress)

    def dry_run(
        self,
        shots: int = 1024,
        backend: Any = None,
        *,
        profile: str | None = None,
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
    ) -> planning.Plan:
        """Check and transpile all that `run` would, and submit nothing."""
        from lambdarho import launching

        return launching.plan(self._launch(shots, backend, profile, unroll, optimize, reuse))

    def verify(
        self,
        against: str | os.PathLike[str] | Source | None = None,
        *,
        inputs: Sequence[int] | None = None,
        outputs: Sequence[int] | None = None,
        outcome: Sequence[int] | None = None,
        to: str = "qasm3",
        profile: str | None = None,
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
    ) -> verification.Verdict:
        """Compare what is emitted as `to`, run exactly on Aer, with the reference semantics.

        `against` checks another circuit in its place: a path, or OpenQASM 2 or 3 as text.
        """
        from lambdarho import verification

        if to == "ir":
            raise ValueError("the printed IR cannot be read back, so it cannot be verified")
        with self._guard():
            meaning = self._calculus.meaning
            if against is None:
                compiled = self.compile(
                    profile, to=to, unroll=unroll, optimize=optimize, reuse=reuse
                )
                return verification.verify_emitted(meaning, to, compiled.emit(to))
            if isinstance(against, Source):
                qasm = against
            elif isinstance(against, str) and ";" in against:
                qasm = Source.of(against, "<qasm>")
            else:
                qasm = read_source(Path(against))
            wiring = verification.Wiring(inputs, outputs, outcome)
            return verification.verify(*meaning(), qasm, wiring)

    def plot(
        self, kind: str = "circuit", shots: int | None = None, seed: int | None = None, **shape: Any
    ) -> Figure:
        """What `lrho draw` writes, as a matplotlib figure. `shape` is as for `compile`."""
        from lambdarho.pictures import figures, subjects

        figures.require_matplotlib()
        subject = subjects.subject_of(self, kind, shots, seed, **shape)
        return figures.figure_of(subject, subjects.title_of(self))

    def __repr__(self) -> str:
        try:
            described = self.type or "valid"
        except ProgramError:
            described = "library" if self.is_library else f"no program `{self.entry}`"
        return f"<Program {self.source.name!r} : {described}>"

    def _repr_html_(self) -> str:
        from lambdarho.notebook import markup, views

        return markup.page(views.program(self))

    def _launch(
        self,
        shots: int,
        backend: Any,
        profile: str | None,
        unroll: int | None,
        optimize: bool,
        reuse: bool,
    ) -> Launch:
        from lambdarho.launching import Launch

        def compile_(profile: str, resets: bool) -> Compiled:
            return self.compile(
                profile, unroll=unroll, optimize=optimize, reuse=reuse and resets, measure=True
            )

        return Launch(self._calculus, self._guard, compile_, shots, backend, profile)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        with applying(self.limits), deep_stack(Span(self.source, 0, 0)):
            try:
                yield
            except TargetError as error:
                span = self._calculus.span
                raise ProgramError(error.code, error.message, span, error.remedy) from None


def load(
    path: str | os.PathLike[str],
    *,
    entry: str = "main",
    define: Defines | None = None,
    bind: Mapping[str, object] | None = None,
    limits: Mapping[str, int] | None = None,
) -> Program:
    """Read and check a file. `define` overrides numeric definitions, and `limits` size limits.

    `bind` gives names to numbers, numpy arrays and Qiskit's operators and states.
    """
    with applying(chosen(limits or {})):
        source = read_source(Path(path))
    return Program(source, entry, define, bind=bind, limits=limits)


def parse(
    text: str,
    *,
    name: str = "<text>",
    entry: str = "main",
    define: Defines | None = None,
    bind: Mapping[str, object] | None = None,
    limits: Mapping[str, int] | None = None,
) -> Program:
    """Check a program given as text. Messages call it `name`."""
    return Program(Source.of(text, name), entry, define, bind=bind, limits=limits)
