"""What is shown of counts."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from lambdarho.display.blocks import (
    Block,
    ByMedium,
    Fact,
    More,
    Note,
    Section,
    Table,
    highest,
    histogram,
)
from lambdarho.display.pictures.readings import Counted


class Fit(Protocol):
    @property
    def qubits(self) -> tuple[int, ...]: ...
    @property
    def probabilities(self) -> Mapping[str, float]: ...
    @property
    def counts(self) -> Mapping[str, int]: ...
    @property
    def distance(self) -> float: ...
    @property
    def expected_distance(self) -> float: ...
    @property
    def p_value(self) -> float: ...
    @property
    def explained(self) -> bool: ...


class Run(Counted, Protocol):
    @property
    def outcomes(self) -> Mapping[str, int] | None: ...
    @property
    def joint(self) -> Mapping[str, int] | None: ...
    @property
    def exhausted(self) -> float | None: ...
    @property
    def backend(self) -> str: ...
    @property
    def job(self) -> str | None: ...
    @property
    def comparison(self) -> Fit | None: ...


def report(result: Run, false_alarm: float | None = None) -> Iterator[Block]:
    """`false_alarm` is the level at which a comparison was judged, for text to name."""
    yield ByMedium(html=[Fact(f"{result.shots:,} shots on", result.backend)])
    if result.job:
        yield ByMedium(html=[Fact("job", result.job)])
    outputs = histogram("outputs", result.counts, result.shots)
    if result.comparison:
        outputs = [ByMedium(_side_by_side(result.comparison, result), outputs)]
    if result.outcomes:
        yield Section("outputs", outputs)
        yield Section("outcome", histogram("outcome", result.outcomes, result.shots))
        # Unless both vary, the joint counts say nothing new.
        if result.joint and len(result.outcomes) > 1 and len(result.counts) > 1:
            name = "outcome and outputs"
            yield Section(name, histogram(name, result.joint, result.shots))
    else:
        yield from outputs
    if result.exhausted is not None:
        name, lost = "ran out of rounds", result.shots - sum(result.counts.values())
        share = f"{lost:,} of {result.shots:,} shots ({result.exhausted:.4g})"
        yield ByMedium([Fact(name, share)], [Fact(name, f"{lost:,} shots")])
    if result.comparison:
        yield _noise(result.comparison, false_alarm)


def _side_by_side(fit: Fit, result: Run) -> Iterator[Block]:
    if any(len(key) > len(fit.qubits) for key in result.counts):
        qubits = ", ".join(map(str, fit.qubits))
        yield Note(f"too many bit strings to list; the qubits that fit worst are {qubits}:")
    seen = {key: number / result.shots for key, number in fit.counts.items()}
    exact = fit.probabilities
    keys = sorted(seen.keys() | exact.keys())
    rows = [
        (key, str(fit.counts.get(key, 0)), f"{seen.get(key, 0):.6f}", f"{exact.get(key, 0):.6f}")
        for key in highest({key: max(seen.get(key, 0), exact.get(key, 0)) for key in keys})
    ]
    yield Table(("", "count", "share", "exact"), rows, named=True)
    yield More(len(keys) - len(rows))


def _noise(fit: Fit, false_alarm: float | None) -> Block:
    name, distance = "total variation distance", f"{fit.distance:.4f}"
    finding = f"noise {'explains' if fit.explained else 'does NOT explain'} it"
    bound = f"p > {false_alarm}" if fit.explained else f"p ≤ {max(fit.p_value, 1e-12):.2g}"
    usual = f"where sampling noise averages {fit.expected_distance:.4f}"
    return ByMedium(
        [Note(f"{name} {distance}, {usual}"), Note(f"sampling {finding} ({bound})")],
        [Fact(name, distance), Note(f"Sampling {finding}.")],
    )
