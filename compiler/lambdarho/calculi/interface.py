"""What the API asks of a checked file, whichever calculus it is in."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span
from lambdarho.base.target_errors import refusal_of
from lambdarho.calculi import errors
from lambdarho_targets.errors import TargetError

if TYPE_CHECKING:
    from lambdarho.base.signature import Signature
    from lambdarho.display.derivations import Derivation
    from lambdarho.display.traces import Trace
    from lambdarho.results.evaluation import Evaluation, Outcome
    from lambdarho.results.functions import FunctionOutcome
    from lambdarho.verification.meanings import Meaning
    from lambdarho_ir.circuit import Circuit


class Calculus(ABC):
    """A checked file, with one of its definitions as the program."""

    title: str
    strategies: tuple[str, ...]
    """The strategies of its traces, the default first. A circuit has none."""

    def __init__(self, source: Source, entry: str) -> None:
        self.source = source
        self.entry = entry
        self.limits = limits.current()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Apply the limits that it was checked under, and blame it for what a target refuses."""
        with limits.applying(self.limits), limits.deep_stack(Span(self.source, 0, 0)):
            try:
                yield
            except TargetError as error:
                raise refusal_of(error, self.span) from None

    @property
    def files(self) -> Collection[Path]:
        return [self.source.path] if self.source.path else []

    @property
    @abstractmethod
    def span(self) -> Span:
        """Where the program is defined."""

    @property
    @abstractmethod
    def type(self) -> str | None: ...

    @abstractmethod
    def definitions(self) -> dict[str, str]: ...

    @abstractmethod
    def declares(self) -> Collection[str] | None:
        """The names that the file itself defines, or None if it has no declaration at all."""

    @abstractmethod
    def evaluate(self) -> Evaluation: ...

    @abstractmethod
    def meaning(self) -> Meaning:
        """What a circuit for the program has to do."""

    @abstractmethod
    def lower(self, *, lean: bool, unroll: int | None) -> tuple[Circuit, Signature]: ...

    @abstractmethod
    def trace(self, strategy: str, max_steps: int) -> Trace: ...

    def started(self) -> Calculus:
        """The program as it is evaluated, run and drawn. A circuit's qubits then start in |0⟩."""
        return self

    def exports(self) -> tuple[set[str], set[str]]:
        """The names that a later cell may use: those that are defined, and those that are lent."""
        return set(), set()

    def require_closed(self, verb: str) -> None:  # noqa: B027
        """Refuse a program whose circuit has inputs."""

    def termination(self) -> tuple[float, Span | None]:
        """At most how likely the program is to end, and a loop to blame if that is below 1."""
        result = self.evaluate()
        return (result.termination or 0.0) + result.undecided, None

    def outcomes(self) -> list[Outcome]:
        raise self._lacks("set of outcomes; plain `lrho eval` lists its normal forms")

    def functions(self) -> list[FunctionOutcome] | None:
        """What stands for `outcomes` if the program is a function that has such a set."""
        return None

    def derivation(self) -> Derivation:
        raise self._lacks("derivations")

    def meanings(self, left: str, right: str) -> tuple[Meaning, Meaning]:
        """Two expressions in the file's scope, at one type."""
        raise self._lacks("`equiv`")

    def _lacks(self, what: str) -> ProgramError:
        return errors.lacks(self.title, what, self.source)
