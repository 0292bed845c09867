"""What the API asks of a checked file, whichever calculus it is in."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lambdarho.diagnostics import ProgramError
from lambdarho.source import Source, Span

if TYPE_CHECKING:
    from lambdarho.display.derivations import Derivation
    from lambdarho.display.traces import Trace
    from lambdarho.equivalence import Equivalence
    from lambdarho.evaluation import Evaluation, Outcome
    from lambdarho.rho.elaboration.definitions import Given
    from lambdarho.rho.semantics.meaning import Channel
    from lambdarho.rho.signature import Signature
    from lambdarho_ir.circuit import Circuit

Defines = Mapping[str, int | float | complex | str]

_BLANK = r"(?:[\s\u200b-\u200d\u2060]|(?:#|//)[^\n]*\n)"
_HEADER = re.compile(rf"{_BLANK}*+calculus{_BLANK}++(bang|nonlinear)(?![\w°-])")


class Calculus(ABC):
    """A checked file, with one of its definitions as the program."""

    title: str
    strategies: tuple[str, ...]
    """The strategies of its traces, the default first."""

    def __init__(self, source: Source, entry: str) -> None:
        self.source = source
        self.entry = entry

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
    def meaning(self) -> tuple[Channel, Signature]:
        """What a circuit for the program has to do."""

    @abstractmethod
    def lower(self, *, lean: bool, unroll: int | None) -> tuple[Circuit, Signature]: ...

    @abstractmethod
    def trace(self, strategy: str, max_steps: int) -> Trace: ...

    def exports(self) -> tuple[set[str], set[str]]:
        """The names that a later cell may use: those that are defined, and those that are lent."""
        return set(), set()

    def require_closed(self, verb: str) -> None:  # noqa: B027
        """Refuse a program whose circuit has inputs."""

    def first_loop(self) -> Span:
        return self.span

    def termination(self) -> tuple[float, Span | None]:
        """At most how likely the program is to end, and a loop to blame if that is below 1."""
        result = self.evaluate()
        return (result.termination or 0.0) + result.undecided, None

    def outcomes(self) -> list[Outcome]:
        raise self._lacks("set of outcomes; plain `lrho eval` lists its normal forms")

    def derivation(self) -> Derivation:
        raise self._lacks("derivations")

    def equiv(self, left: str, right: str) -> Equivalence:
        raise self._lacks("`equiv`")

    def _lacks(self, what: str) -> ProgramError:
        remedy = "this works on λρ and its relatives"
        return ProgramError(
            "not-in-calculus", f"{self.title} has no {what}", Span(self.source, 0, 0), remedy
        )


def family_of(source: Source) -> str:
    """`bang`, `nonlinear`, or `rho` for λρ and its relatives."""
    header = _HEADER.match(source.plain)
    return header[1] if header else "rho"


def check(source: Source, entry: str, given: Given) -> Calculus:
    """Read and check a source, in the calculus that its header names."""
    entry, given = source.name_for(entry), {source.name_for(k): v for k, v in given.items()}
    if (family := family_of(source)) == "rho":
        from lambdarho.rho.calculus import Rho

        return Rho(source, entry, given)
    if family == "bang":
        from lambdarho.bang.calculus import Bang

        return Bang(source, entry, given)
    from lambdarho.nonlinear.calculus import Nonlinear

    return Nonlinear(source, entry, given)
