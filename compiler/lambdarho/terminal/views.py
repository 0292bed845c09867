"""Results as text for a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from lambdarho.display import dirac
from lambdarho.display.blocks import Table
from lambdarho.display.reports import evaluations, pictures, runs, verdicts
from lambdarho.display.text import written
from lambdarho.results.compiled import Compiled
from lambdarho.results.functions import FunctionOutcome
from lambdarho_ir.printing import describe_interface

if TYPE_CHECKING:
    from lambdarho.density.distance import Difference
    from lambdarho.display.pictures.readings import Reading
    from lambdarho.execution.device_choice import Plan
    from lambdarho.execution.shots import Run
    from lambdarho.results.equivalence import Equivalence
    from lambdarho.results.evaluation import Evaluation, Outcome
    from lambdarho.results.verdict import Verdict
    from lambdarho_ir.stats import Stats


def evaluation(result: Evaluation) -> str:
    return written(evaluations.report(result))


def expectation(result: Evaluation, mean: float) -> str:
    return written(evaluations.expectation(result, mean))


def outcomes(members: Sequence[Outcome | FunctionOutcome]) -> str:
    rows = [
        (
            dirac.number(m.probability),
            m.outcome or "ε",
            m.function if isinstance(m, FunctionOutcome) else dirac.state(m.density),
        )
        for m in members
    ]
    functions = any(isinstance(member, FunctionOutcome) for member in members)
    rows.insert(0, ("probability", "outcome", "function" if functions else "state"))
    left, middle = (max(len(row[k]) for row in rows) for k in (0, 1))
    return "\n".join(f"{p:{left}}  {outcome:{middle}}  {state}" for p, outcome, state in rows)


def equivalence(result: Equivalence, left: str, right: str) -> str:
    return written(verdicts.equivalence(result, left, right), _judged)


def run(result: Run) -> str:
    from lambdarho.execution.goodness_of_fit import FALSE_ALARM

    return written(runs.report(result, FALSE_ALARM))


def plan(found: Plan) -> str:
    shown = {k: f"{v:.3g}" if isinstance(v, float) else v for k, v in asdict(found).items()}
    rows = [(_spoken(key), str(value)) for key, value in shown.items() if value is not None]
    return "\n".join(f"{key:<17}{value}" for key, value in rows)


def stats(before: Stats, after: Stats) -> str:
    keys = ("qubits", "gates", "two_qubit_gates", "depth", "measurements", "conditions", "t_count")
    rows = [(_spoken(k), str(getattr(before, k)), str(getattr(after, k))) for k in keys]
    return written([Table(("", "before", "after"), rows, named=True)])


def verdict(name: str, result: Verdict) -> str:
    return written(verdicts.report(result, name), _judged)


def picture(subject: Compiled | Reading, columns: int = 100) -> str:
    """What a picture shows, as text."""
    if isinstance(subject, Compiled):
        return "\n".join([subject.draw(columns), *describe_interface(subject.circuit)]) + "\n"
    return written(pictures.report(subject)) + "\n"


def decision_json(found: Verdict | Equivalence) -> dict[str, object]:
    """The keys that `verify` and `equiv` share."""
    return {
        "verdict": found.verdict,
        "method": found.method,
        "distance": found.distance,
        "difference": found.difference and difference_json(found.difference),
        "reason": found.reason,
        "lines": [line._asdict() for line in found.lines],
        "rounding": found.rounding,
    }


def difference_json(found: Difference) -> dict[str, object]:
    values = {side: getattr(found, side) for side in ("left", "right")}
    return asdict(found) | {side: [value.real, value.imag] for side, value in values.items()}


def _spoken(key: str) -> str:
    return key.replace("two_", "two-").replace("_", " ")


def _judged(word: str, good: bool) -> str:
    return click.style(word, fg="green" if good else "red", bold=True)
