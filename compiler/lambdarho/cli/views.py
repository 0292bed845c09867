"""Results as text for a terminal."""

from collections.abc import Callable, Mapping
from dataclasses import asdict

from lambdarho import dirac
from lambdarho.comparison import Difference
from lambdarho.diagnostics import printable
from lambdarho.evaluation import Evaluation, Part
from lambdarho.running import Run
from lambdarho.verification import Verdict

_BAR = 40
_MAX_BARS = 64
_MATRIX_QUBITS = 3


def evaluation(result: Evaluation) -> str:
    lines = [f"type: {result.type}"]
    if result.state is None:
        return "\n".join([*lines, "This is a function. Apply it to a state to see a result."])
    if result.termination != 1:
        lines.append(f"termination: {result.termination:.9g}")
    if result.state.width <= _MATRIX_QUBITS and result.density is not None:
        lines += ["density:", *_indented(dirac.table(result.density))]
    elif result.termination:
        lines += [_part(part) for part in result.parts]
    if result.probabilities:
        lines += ["probabilities:", *_indented(_bars(result.probabilities, "{:.6f}".format))]
    return "\n".join(lines)


def run(result: Run) -> str:
    lines = _bars(result.counts, str)
    if result.outcomes is None:
        return "\n".join(lines)
    outcomes = _bars(result.outcomes, str)
    return "\n".join(["outputs:", *_indented(lines), "outcome:", *_indented(outcomes)])


def verdict(name: str, result: Verdict) -> str:
    line = (
        f"{printable(name)}: {'ok' if result.ok else 'DIFFERENT'}, distance {result.distance:.2g}"
    )
    if result.difference is None:
        return line
    return "\n".join([line, *_indented(difference(result.difference, "program", "circuit"))])


def difference(found: Difference, left: str, right: str) -> list[str]:
    arguments = " ".join(text if " " not in text else f"({text})" for text in found.arguments)
    place = [f"on the input {arguments}"] if arguments else []
    place += [f"with the outcome {found.outcome}"] if found.outcome else []
    place.append(f"entry <{found.row}|ρ|{found.column}> of the result is")
    return [
        ", ".join(place),
        f"  {dirac.decimal(found.left, 11)} for the {left}",
        f"  {dirac.decimal(found.right, 11)} for the {right}",
    ]


def difference_json(found: Difference) -> dict[str, object]:
    values = {side: getattr(found, side) for side in ("left", "right")}
    return asdict(found) | {side: [value.real, value.imag] for side, value in values.items()}


def _part(part: Part) -> str:
    name = f"qubit{'s' * (len(part.qubits) > 1)} {', '.join(map(str, part.qubits))}"
    return f"{name}: {dirac.describe(part.root)}"


def _bars(values: Mapping[str, float], show: Callable[[float], str]) -> list[str]:
    keys = sorted(sorted(values, key=values.__getitem__, reverse=True)[:_MAX_BARS])
    top = max(values.values())
    digits = len(show(top))
    lines = [
        f"{key}  {show(values[key]):>{digits}}  {'█' * round(_BAR * values[key] / top)}".rstrip()
        for key in keys
    ]
    if hidden := len(values) - len(keys):
        lines.append(f"… and {hidden:,} more, none larger; --json lists them all")
    return lines


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]
