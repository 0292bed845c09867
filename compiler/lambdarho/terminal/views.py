"""Results as text for a terminal."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from lambdarho.base.diagnostics import printable
from lambdarho.density import purity
from lambdarho.display import dirac
from lambdarho.results.compiled import Compiled
from lambdarho_ir.printing import describe_interface

if TYPE_CHECKING:
    from lambdarho.density.distance import Difference
    from lambdarho.display.pictures.readings import Reading
    from lambdarho.execution.device_choice import Plan
    from lambdarho.execution.goodness_of_fit import Fit
    from lambdarho.execution.shots import Run
    from lambdarho.results.equivalence import Equivalence
    from lambdarho.results.evaluation import Evaluation, Outcome
    from lambdarho.results.verdict import Verdict
    from lambdarho_ir.stats import Stats

_BAR = 40
_MAX_BARS = 64
_MATRIX_QUBITS = 3


def evaluation(result: Evaluation) -> str:
    lines = [f"type: {result.type}"] if result.type else []
    if result.termination not in (1, None) or not result.type:
        lines.append(f"termination: {result.termination:.9g}")
    if result.undecided:
        lines.append(f"undecided: {result.undecided:.3g}, so that is a lower bound")
    if result.results:
        shown = [f"{dirac.number(p)}  {term}" for p, term in result.results[:_MAX_BARS]]
        lines += ["normal forms:", *_indented(shown + _more(len(result.results) - len(shown)))]
    if result.state is None or not result.state.width:
        return "\n".join(
            lines + _channel(result) if result.results is None and not result.state else lines
        )
    if result.termination:
        lines += _state(result)
    if result.state.width <= _MATRIX_QUBITS and result.density is not None:
        lines += ["density:", *_indented(dirac.table(result.density))]
    if result.probabilities:
        lines += ["probabilities:", *_indented(_bars(result.probabilities, "{:.6f}".format))]
    return "\n".join(lines)


def outcomes(members: list[Outcome]) -> str:
    rows = [
        (dirac.number(member.probability), member.outcome or "ε", dirac.state(member.density))
        for member in members
    ]
    rows.insert(0, ("probability", "outcome", "state"))
    left, middle = (max(len(row[k]) for row in rows) for k in (0, 1))
    return "\n".join(f"{p:{left}}  {outcome:{middle}}  {state}" for p, outcome, state in rows)


def equivalence(result: Equivalence, left: str, right: str) -> str:
    verdict = _judged("equivalent" if result.equivalent else "DIFFERENT", result.equivalent)
    line = f"{verdict} at the type {result.type}, distance {result.distance:.2g}"
    if result.difference is None:
        return line
    found = difference(result.difference, printable(left), printable(right))
    return "\n".join([line, *_indented(found)])


def run(result: Run) -> str:
    from lambdarho.execution.goodness_of_fit import FALSE_ALARM

    lines = _bars(result.counts, str) if result.counts else []
    if result.comparison:
        lines = _side_by_side(result.comparison, result)
    if result.outcomes:
        outcomes = _bars(result.outcomes, str)
        lines = ["outputs:", *_indented(lines), "outcome:", *_indented(outcomes)]
    if result.exhausted is not None:
        lost = result.shots - sum(result.counts.values())
        lines.append(
            f"ran out of rounds: {lost:,} of {result.shots:,} shots ({result.exhausted:.4g})"
        )
    if found := result.comparison:
        lines.append(
            f"total variation distance {found.distance:.4f}, "
            f"where sampling noise averages {found.expected_distance:.4f}"
        )
        lines.append(
            f"sampling noise explains it (p > {FALSE_ALARM})"
            if found.explained
            else f"sampling noise does NOT explain it (p ≤ {max(found.p_value, 1e-12):.2g})"
        )
    return "\n".join(lines)


def plan(found: Plan) -> str:
    rows = [(_spoken(key), str(value)) for key, value in asdict(found).items()]
    return "\n".join(f"{key:<17}{value}" for key, value in rows)


def stats(before: Stats, after: Stats) -> str:
    keys = ("qubits", "gates", "two_qubit_gates", "depth", "measurements", "conditions")
    rows = [(_spoken(k), str(getattr(before, k)), str(getattr(after, k))) for k in keys]
    return "\n".join(_table([("", "before", "after"), *rows]))


def verdict(name: str, result: Verdict) -> str:
    word = _judged("ok" if result.ok else "DIFFERENT", result.ok)
    line = f"{printable(name)}: {word}, distance {result.distance:.2g}"
    if result.exhausted is not None:
        line += f", runs out with probability {round(result.exhausted, 14) + 0.0:.6g}"
    if result.difference is None:
        return line
    return "\n".join(
        [line, *_indented(difference(result.difference, "the program", "the circuit"))]
    )


def picture(subject: Compiled | Reading, columns: int = 100) -> str:
    """What a picture shows, as text."""
    from lambdarho.display.pictures.text import text_of

    if isinstance(subject, Compiled):
        return "\n".join([subject.draw(columns), *describe_interface(subject.circuit)]) + "\n"
    return text_of(subject)


def difference(found: Difference, left: str, right: str) -> list[str]:
    place = [f"on the input {found.input}"] if found.input else []
    place += [f"with the outcome {found.outcome}"] if found.outcome else []
    place.append(f"entry <{found.row}|ρ|{found.column}> of the result is")
    return [
        ", ".join(place),
        f"  {dirac.decimal(found.left, 11)} for {left}",
        f"  {dirac.decimal(found.right, 11)} for {right}",
    ]


def difference_json(found: Difference) -> dict[str, object]:
    values = {side: getattr(found, side) for side in ("left", "right")}
    return asdict(found) | {side: [value.real, value.imag] for side, value in values.items()}


def _channel(result: Evaluation) -> list[str]:
    if result.kraus is None:
        why = "is too wide to show" if result.signature else "takes a function or a measurement"
        return [f"This function {why}. Apply it to see a result."]
    shown = [
        (f"outcome {kraus.outcome}: " if kraus.outcome else "") + dirac.operator(kraus.matrix)
        for kraus in result.kraus[:_MAX_BARS]
    ]
    return ["Kraus operators:", *_indented(shown + _more(len(result.kraus) - len(shown)))]


def _side_by_side(found: Fit, result: Run) -> list[str]:
    seen = {key: number / result.shots for key, number in found.counts.items()}
    exact = found.probabilities
    keys = sorted(seen.keys() | exact.keys())
    shown = sorted(keys, key=lambda key: -max(seen.get(key, 0), exact.get(key, 0)))[:_MAX_BARS]
    rows = [
        (key, str(found.counts.get(key, 0)), f"{seen.get(key, 0):.6f}", f"{exact.get(key, 0):.6f}")
        for key in sorted(shown)
    ]
    lines = _table([("", "count", "share", "exact"), *rows]) + _more(len(keys) - len(shown))
    if any(len(key) > len(found.qubits) for key in result.counts):
        qubits = ", ".join(map(str, found.qubits))
        lines.insert(0, f"too many bit strings to list; the qubits that fit worst are {qubits}:")
    return lines


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    """The first column to the left, and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows]


def _spoken(key: str) -> str:
    return key.replace("two_", "two-").replace("_", " ")


def _more(hidden: int) -> list[str]:
    return [f"… and {hidden:,} more; --json lists them all"] if hidden else []


def _state(result: Evaluation) -> list[str]:
    """In Dirac notation: as a whole if that is short, and otherwise group by group."""
    assert result.state
    assert result.termination
    summary = dirac.purity_and_rank(purity.of_product(result.mixedness))
    if result.state.width <= _MATRIX_QUBITS and result.density is not None:
        name = "state" if result.termination == 1 else "state, if it ends"
        return [f"{name}: {dirac.state(result.density / result.termination)}", summary]
    lines = [
        f"qubit{'s' * (len(part.qubits) > 1)} {', '.join(map(str, part.qubits))}: "
        + dirac.describe(part.root, own)
        for part, own in zip(result.parts, result.mixedness, strict=True)
    ]
    return [*lines, summary]


def _judged(word: str, good: bool) -> str:
    return click.style(word, fg="green" if good else "red", bold=True)


def _bars(values: Mapping[str, float], show: Callable[[float], str]) -> list[str]:
    keys = sorted(sorted(values, key=values.__getitem__, reverse=True)[:_MAX_BARS])
    top = max(values.values())
    digits = len(show(top))
    lines = [
        f"{key}  {show(values[key]):>{digits}}  {'█' * round(_BAR * values[key] / top)}".rstrip()
        for key in keys
    ]
    return lines + _more(len(values) - len(keys))


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]
