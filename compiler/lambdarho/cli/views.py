"""Results as text for a terminal."""

from collections.abc import Callable, Mapping
from dataclasses import asdict

from lambdarho.comparison import Difference
from lambdarho.diagnostics import printable
from lambdarho.display import dirac
from lambdarho.equivalence import Equivalence
from lambdarho.evaluation import Evaluation, Outcome, Part
from lambdarho.running import Run
from lambdarho.verification import Verdict

_BAR = 40
_MAX_BARS = 64
_MATRIX_QUBITS = 3


def evaluation(result: Evaluation) -> str:
    lines = [f"type: {result.type}"]
    if result.termination not in (1, None):
        lines.append(f"termination: {result.termination:.9g}")
    if result.state is None:
        return "\n".join([*lines, *_channel(result)])
    if result.state.width <= _MATRIX_QUBITS and result.density is not None:
        lines += ["density:", *_indented(dirac.table(result.density))]
    elif result.termination:
        lines += [_part(part) for part in result.parts]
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
    verdict = "equivalent" if result.equivalent else "DIFFERENT"
    line = f"{verdict} at the type {result.type}, distance {result.distance:.2g}"
    if result.difference is None:
        return line
    found = difference(result.difference, printable(left), printable(right))
    return "\n".join([line, *_indented(found)])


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
    return "\n".join(
        [line, *_indented(difference(result.difference, "the program", "the circuit"))]
    )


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


def _more(hidden: int) -> list[str]:
    return [f"… and {hidden:,} more; --json lists them all"] if hidden else []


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
    return lines + _more(len(values) - len(keys))


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]
