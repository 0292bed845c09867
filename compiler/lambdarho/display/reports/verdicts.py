"""What is shown of a comparison: of a circuit with its program, or of two terms."""

from collections.abc import Iterator
from typing import Protocol

from lambdarho.base.diagnostics import printable
from lambdarho.density.distance import Difference
from lambdarho.display.blocks import Block, Disagreement, Fact, Ruling


class Compared(Protocol):
    @property
    def distance(self) -> float: ...
    @property
    def difference(self) -> Difference | None: ...


class Verdict(Compared, Protocol):
    @property
    def ok(self) -> bool: ...
    @property
    def exhausted(self) -> float | None: ...


class Equivalence(Compared, Protocol):
    @property
    def equivalent(self) -> bool: ...
    @property
    def type(self) -> str: ...


def report(result: Verdict, name: str = "") -> Iterator[Block]:
    facts = []
    if result.exhausted is not None:
        facts.append(Fact("runs out with probability", f"{round(result.exhausted, 14) + 0.0:.6g}"))
    word = "ok" if result.ok else "DIFFERENT"
    yield Ruling(result.ok, word, _distance(result), facts, before=f"{printable(name)}: ")
    if result.difference:
        yield Disagreement(result.difference, "program", "circuit", article="the ")


def equivalence(result: Equivalence, left: str, right: str) -> Iterator[Block]:
    word = "equivalent" if result.equivalent else "DIFFERENT"
    yield Ruling(result.equivalent, word, _distance(result), after=f" at the type {result.type}")
    if result.difference:
        yield Disagreement(result.difference, printable(left), printable(right))


def _distance(result: Compared) -> str:
    return f"distance {result.distance:.2g}"
