"""The Python API: a checked program, and all that can be done with it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from lambdarho.base.cautions import Caution, gathered
from lambdarho.base.diagnostics import NoEntry, ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.limits import TRACE_STEPS, applying, chosen, deep_stack
from lambdarho.base.source import Source, Span
from lambdarho.base.target_errors import refusing
from lambdarho.calculi import circuit_errors, errors
from lambdarho.calculi.compiling import Settings, compile_under
from lambdarho.calculi.given import Bound, Defines, Earlier, Exports, is_circuit
from lambdarho.calculi.registry import checked
from lambdarho.calculi.sweeps import Sweep
from lambdarho.parsing.recovery import declarations_in
from lambdarho.results.compiled import Compiled
from lambdarho.results.verdict import TOLERANCE, Verdict
from lambdarho_targets.formats import profile_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from lambdarho.calculi.given import Given
    from lambdarho.display.derivations import Derivation
    from lambdarho.display.pictures.readings import Reading
    from lambdarho.display.traces import Trace
    from lambdarho.execution.device_choice import Plan
    from lambdarho.execution.shots import Run
    from lambdarho.results.equivalence import Equivalence
    from lambdarho.results.evaluation import Evaluation, Outcome
    from lambdarho.results.functions import FunctionOutcome

STRATEGIES = {
    "cbv": "call-by-value",
    "cbn": "call-by-name",
    "normal": "normal-order",
    "base": "call-by-base",
}
"""The strategies of a trace that have a short name."""

_SHOTS = 1024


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
        inputs: Sequence[int] | None = None,
        outputs: Sequence[int] | None = None,
        outcome: Sequence[int] | None = None,
    ) -> None:
        lists = {"inputs": inputs, "outputs": outputs, "outcome": outcome}
        wiring = {key: list(lanes) for key, lanes in lists.items() if lanes is not None}
        self.source = source
        self.entry = entry
        self.limits = chosen(limits or {})
        self._given: Given = dict(define or {})
        self.warnings: list[Caution] = []
        with applying(self.limits), deep_stack(Span(source, 0, 0)), gathered(self.warnings):
            if bind:
                from lambdarho.calculi.python_values import warn_of_unused, with_bound

                self._given = with_bound(self._given, bind)
            self._calculus = checked(source, entry, self._given, wiring)
            if bind:
                warn_of_unused(self._given, self._calculus)
        self._sweep = Sweep(self._calculus, self._given, wiring)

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
        with self._calculus.working():
            return self._calculus.type

    @property
    def definitions(self) -> dict[str, str]:
        """The type of each of the file's definitions, or what it is if it has no type."""
        with self._calculus.working():
            found, source = self._calculus.definitions(), self._calculus.source
        typed = {source.name_for(head[2]): head[2] for head in declarations_in(source, types=False)}
        return {typed.get(name, name): described for name, described in found.items()}

    @property
    def title(self) -> str:
        """The name of the file, and that of the entry if it is not `main`."""
        file = PurePath(self.source.name).name if self.source.path else ""
        return ": ".join(filter(None, [file, self.entry * (self.entry != "main")]))

    @property
    def exports(self) -> Exports:
        """What a later cell of a notebook, or entry of the REPL, may use."""
        defined, lent = self._calculus.exports()
        bound = {name for name in lent if isinstance(self._given.get(name), Bound)}
        origin = Earlier(self._calculus.source, self._given)
        return Exports(origin, defined | bound, lent - self._given.keys())

    def evaluate(self, define: Defines | None = None) -> Evaluation:
        """The reference semantics. Nothing is compiled. `define` gives numbers other values."""
        from lambdarho.density.loops import watching

        with self._calculus.working(), gathered(self.warnings), watching() as watch:
            result = (self._sweep.at(define) if define else self._calculus).started().evaluate()
        if watch.undecided and not result.undecided and result.termination is not None:
            return replace(result, undecided=1 - result.termination)
        return result

    def outcomes(self) -> list[Outcome] | list[FunctionOutcome]:
        """The finer interpretation ⟦·⟧: each result that can occur, with equal ones merged."""
        with self._calculus.working():
            return self._calculus.functions() or self._calculus.started().outcomes()

    def derivation(self) -> Derivation:
        """The proof of the program's type, by the rules of the papers."""
        with self._calculus.working():
            return self._calculus.derivation()

    def trace(self, strategy: str | None = None, max_steps: int = TRACE_STEPS) -> Trace:
        """The reduction, rule by rule, under one of the calculus's strategies or its default."""
        known = self._calculus.strategies
        strategy = STRATEGIES.get(strategy, strategy) if strategy else next(iter(known), "")
        if known and strategy not in known:
            raise errors.no_such_strategy(self._calculus.title, strategy, known)
        with self._calculus.working():
            return self._calculus.trace(strategy, max_steps)

    def equiv(
        self, left: str, right: str, *, method: str = "auto", tolerance: float = TOLERANCE
    ) -> Equivalence:
        """Whether two definitions, or expressions that use them, are the same state or channel."""
        from lambdarho.results.equivalence import Equivalence
        from lambdarho.verification.deciding import Checking, decide

        checking = Checking(method, tolerance)
        with self._calculus.working(), gathered(self.warnings):
            one, other = self._calculus.meanings(left, right)
            return Equivalence.of(decide(one, other, checking), str(one.signature))

    def equiv_to(
        self, other: Program, *, method: str = "auto", tolerance: float = TOLERANCE
    ) -> Equivalence:
        """Whether two programs or circuits are the same state or channel.

        Arguments count one after the other, so `1 -o 1 -o 2` can be held against `2 -o 2`.
        """
        from lambdarho.results.equivalence import Equivalence
        from lambdarho.verification.deciding import Checking, decide

        checking, sides = Checking(method, tolerance), []
        for program in (self, other):
            with program._calculus.working():
                sides.append(program._calculus.meaning())
        left, right = (side.signature for side in sides)
        if len({(sum(each.arguments), each.bits, each.width) for each in (left, right)}) > 1:
            circuits = is_circuit(self.source.name) or is_circuit(other.source.name)
            types = (self.source, left), (other.source, right)
            raise circuit_errors.types_differ(*types, circuits=circuits)
        with self._calculus.working():
            return Equivalence.of(decide(sides[0], sides[1], checking), str(left))

    def compile(
        self,
        profile: str | None = None,
        *,
        to: str = "qasm3",
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
        conditions: str | None = None,
        basis: str | None = None,
        measure: bool = False,
    ) -> Compiled:
        """The circuit, under this profile or else the most capable one that `to` can hold.

        `unroll` gives each loop at most so many rounds. `reuse=False` gives each wire a qubit of
        its own. `measure` adds a final measurement of the outputs. `conditions` is "bits", the
        default, or "expressions". `basis="cx"` leaves only CX and one-qubit gates.
        """
        return self._compiled(
            to, profile, Settings(unroll, optimize, reuse, measure, conditions, basis)
        )

    def run(
        self,
        shots: int = _SHOTS,
        backend: Any = None,
        seed: int | None = None,
        *,
        profile: str | None = None,
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
        conditions: str | None = None,
        basis: str | None = None,
        compare: bool = False,
        cluster: Any = None,
        submitted: Callable[[str], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Run:
        """Measure the outputs `shots` times, on a named backend or on a Qiskit `BackendV2`.

        `compare` sets the counts against the exact probabilities. `cluster` is the address of a
        Dask scheduler, or a client. `submitted` is told the id of a job at a provider before the
        wait begins, and `progress` how many shots of how many a simulator has taken.
        """
        from lambdarho.execution.launch import Launch

        launch = Launch(
            self._calculus.started(),
            Settings(unroll, optimize, reuse, conditions=conditions, basis=basis),
            shots,
            backend,
            profile,
        )
        return launch.run(seed, compare, cluster, submitted, progress)

    def dry_run(
        self,
        shots: int = _SHOTS,
        backend: Any = None,
        *,
        profile: str | None = None,
        unroll: int | None = None,
        optimize: bool = True,
        reuse: bool = True,
        conditions: str | None = None,
        basis: str | None = None,
    ) -> Plan:
        """Check and transpile all that `run` would, and submit nothing."""
        from lambdarho.execution.launch import Launch

        settings = Settings(unroll, optimize, reuse, conditions=conditions, basis=basis)
        return Launch(self._calculus.started(), settings, shots, backend, profile).plan()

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
        conditions: str | None = None,
        basis: str | None = None,
        method: str = "auto",
        tolerance: float = TOLERANCE,
        define: Defines | None = None,
        backend: Any = None,
    ) -> Verdict:
        """Compare what is emitted as `to` with the reference semantics, on Aer or by a proof.

        `against` checks another circuit in its place: a path, or OpenQASM 2 or 3 as text. `define`
        has the values of its `input` variables. `backend` checks what `run` would submit to it.
        """
        from lambdarho.verification import circuits
        from lambdarho.verification.deciding import Checking, decide

        if to == "ir":
            raise ValueError("the printed IR cannot be read back, so it cannot be verified")
        checking = Checking(method, tolerance)
        settings = Settings(unroll, optimize, reuse, conditions=conditions, basis=basis)
        if backend is not None:
            from lambdarho.execution.launch import Launch

            if against is not None or to != "qasm3":
                raise ValueError("a backend goes with neither `against` nor `to`")
            return Launch(self._calculus.started(), settings, 1, backend, profile).verify(checking)
        with self._calculus.working():
            if against is None:
                data = self._compiled(to, profile, settings).emit(to)
                meaning = self._calculus.meaning()
                meaning.rounding = 0.0  # Both sides have the same digits.
                circuit = circuits.emitted(to, data, meaning.signature)
            else:
                qasm, meaning = _source_of(against), self._calculus.meaning()
                wiring = circuits.Wiring(inputs, outputs, outcome)
                circuit = circuits.foreign(qasm, meaning.signature, wiring, define)
            return decide(meaning, circuit, checking)

    def plot(
        self, kind: str = "circuit", shots: int | None = None, seed: int | None = None, **shape: Any
    ) -> Figure:
        """What `lrho draw` writes, as a matplotlib figure. `shape` is as for `compile`."""
        from lambdarho.display.pictures import figures

        figures.require_matplotlib()
        return figures.figure_of(self.subject(kind, shots, seed, **shape), self.title)

    def subject(
        self, kind: str, shots: int | None = None, seed: int | None = None, **shape: Any
    ) -> Compiled | Reading:
        """The circuit or the numbers that `plot` shows."""
        from lambdarho.display.pictures import figures, readings

        if kind not in figures.KINDS:
            raise ValueError(f"the kind is one of {', '.join(figures.KINDS)}, not {kind!r}")
        if shots is not None or seed is not None:
            if kind != "histogram":
                raise ValueError("shots and a seed go with a histogram")
            run = self.run(_SHOTS if shots is None else shots, seed=seed, **shape)
            return readings.bars_of_run(run)
        if kind == "circuit":
            started = copy(self)
            started._calculus = self._calculus.started()
            return started.compile(**shape)
        return readings.reading_of(self.evaluate(), kind)

    def __repr__(self) -> str:
        try:
            described = self.type or "valid"
        except NoEntry:
            described = "library" if self.is_library else f"no program `{self.entry}`"
        except ProgramError as error:
            described = f"error[{error.code}]: {error.message}"
        return f"<Program {self.source.name!r} : {described}>"

    def _repr_html_(self) -> str:
        from lambdarho.display import html, markup

        return markup.page(html.program(self))

    def _compiled(self, to: str, profile: str | None, settings: Settings) -> Compiled:
        with refusing():
            profile = profile_for(to, profile)
        return compile_under(profile, self._calculus, settings)


def _source_of(against: str | os.PathLike[str] | Source) -> Source:
    if isinstance(against, Source):
        return against
    if isinstance(against, str) and ";" in against:
        return Source.of(against, "<qasm>")
    return read_source(Path(against))


def load(
    path: str | os.PathLike[str],
    *,
    entry: str = "main",
    define: Defines | None = None,
    bind: Mapping[str, object] | None = None,
    limits: Mapping[str, int] | None = None,
    inputs: Sequence[int] | None = None,
    outputs: Sequence[int] | None = None,
    outcome: Sequence[int] | None = None,
) -> Program:
    """Read and check a file. `define` overrides numeric definitions, and `limits` size limits.

    `bind` gives names to numbers, numpy arrays and Qiskit's operators, states and circuits. A file
    whose name ends in `.qasm` is OpenQASM, and the three lists pick among its qubits and bits.
    """
    with applying(chosen(limits or {})):
        source = read_source(Path(path))
    lists = {"inputs": inputs, "outputs": outputs, "outcome": outcome}
    return Program(source, entry, define, bind=bind, limits=limits, **lists)


def parse(
    text: str,
    *,
    name: str = "<text>",
    entry: str = "main",
    define: Defines | None = None,
    bind: Mapping[str, object] | None = None,
    limits: Mapping[str, int] | None = None,
    inputs: Sequence[int] | None = None,
    outputs: Sequence[int] | None = None,
    outcome: Sequence[int] | None = None,
) -> Program:
    """Check a text. Messages call it `name`, and if that ends in `.qasm` it is OpenQASM."""
    lists = {"inputs": inputs, "outputs": outputs, "outcome": outcome}
    return Program(Source.of(text, name), entry, define, bind=bind, limits=limits, **lists)
