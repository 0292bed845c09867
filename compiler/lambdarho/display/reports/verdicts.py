"""What is shown of a comparison: of a circuit with its program, or of two terms."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Protocol

from lambdarho.base.diagnostics import printable
from lambdarho.density.distance import Difference
from lambdarho.display.blocks import Block, ByMedium, Disagreement, Fact, Note, Ruling


class Compared(Protocol):
    @property
    def verdict(self) -> str: ...
    @property
    def method(self) -> str | None: ...
    @property
    def distance(self) -> float | None: ...
    @property
    def difference(self) -> Difference | None: ...
    @property
    def reason(self) -> str | None: ...
    @property
    def lines(self) -> Sequence[tuple[str, int]]: ...
    @property
    def rounding(self) -> float | None: ...


class Verdict(Compared, Protocol):
    @property
    def ok(self) -> bool: ...
    @property
    def exhausted(self) -> float | None: ...
    @property
    def trace_distance(self) -> float | None: ...


class Equivalence(Compared, Protocol):
    @property
    def equivalent(self) -> bool: ...
    @property
    def type(self) -> str: ...
    @property
    def fidelity(self) -> float | None: ...
    @property
    def trace_distance(self) -> float | None: ...


def report(result: Verdict, name: str = "") -> Iterator[Block]:
    facts = []
    if result.exhausted is not None:
        facts.append(Fact("runs out with probability", f"{round(result.exhausted, 14) + 0.0:.6g}"))
    if result.trace_distance is not None:
        facts.append(Fact("trace distance", f"{result.trace_distance:.2g}"))
    word = "ok" if result.ok else result.verdict.upper()
    yield Ruling(result.ok, word, _distance(result), facts, before=f"{printable(name)}: ")
    if result.difference:
        yield Disagreement(result.difference, "program", "circuit", article="the ")
    yield from _remarks(result)


def equivalence(result: Equivalence, left: str, right: str) -> Iterator[Block]:
    word = "equivalent" if result.equivalent else result.verdict.upper()
    yield Ruling(result.equivalent, word, _distance(result), after=f" at the type {result.type}")
    if result.difference:
        yield Disagreement(result.difference, printable(left), printable(right))
    if not result.equivalent and result.fidelity is not None:
        line = (
            f"fidelity {round(result.fidelity, 14):.9g}, trace distance {result.trace_distance:.6g}"
        )
        yield ByMedium([Note(f"  {line}")], [Note(line)])
    yield from _remarks(result)


def _distance(result: Compared) -> str:
    if result.distance is None:
        return "no bound on the distance"
    if result.method == "aer":
        return f"distance {result.distance:.2g}"
    lower = result.verdict == "different"
    bound = Context(2, ROUND_FLOOR if lower else ROUND_CEILING).create_decimal(result.distance)
    return f"proved distance at {'least' if lower else 'most'} {float(bound):.2g}"


def _remarks(result: Compared) -> Iterator[Block]:
    remarks = [result.reason] if result.reason else []
    if result.lines:
        remarks.append(f"they part near {' and '.join(f'{f}:{n}' for f, n in result.lines)}")
    if result.rounding:
        what = "this is as small as" if result.difference else "this may be what"
        remarks.append(
            f"{what} the rounding of the file's digits would explain; "
            f"`--tolerance {result.rounding:g}` allows for that"
        )
    lines = list(map(printable, remarks))
    yield ByMedium([Note(f"  {line}") for line in lines], map(Note, lines))
