"""Programs and results as HTML. None of this needs matplotlib, Qiskit or IPython."""

import heapq
from collections.abc import Iterator, Mapping

import numpy as np

from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.density.purity import of_product
from lambdarho.display import dirac, markup
from lambdarho.display.markup import Html, cell, fact, note
from lambdarho.display.pictures import circuits, readings
from lambdarho.display.pictures.svg import svg_of
from lambdarho.display.subjects import Compiled, Evaluation, Program, Run, Verdict
from lambdarho_ir.gates import Array

_MAX_ROWS = 64
_MAX_PARTS = 16
_MATRIX_QUBITS = 3
_MAX_SOURCE = 20_000


def program(shown: Program, *, source: bool = True) -> Iterator[Html]:
    try:
        if not shown.is_library:
            yield fact("type", shown.type or "valid")
    except ProgramError as error:
        yield note(error.message)
    if rows := [(name, kind) for name, kind in shown.definitions.items() if name != shown.entry]:
        yield from _listing(("definition", "type"), rows)
    if source:
        text = shown.source.text.strip("\n")
        yield markup.folded(shown.source.name, text[:_MAX_SOURCE] + "…" * (len(text) > _MAX_SOURCE))


def evaluation(result: Evaluation) -> Iterator[Html]:
    if result.type:
        yield fact("type", result.type)
    if result.termination not in (1, None):
        yield fact(
            "termination", "at least " * bool(result.undecided) + f"{result.termination:.9g}"
        )
    if result.results:
        rows = [(dirac.number(p), term) for p, term in result.results]
        yield from _listing(("probability", "normal form"), rows)
    if result.state is None and result.results is None:
        yield from _channel(result)
    elif result.state and result.state.width and result.termination:
        yield from _state(result, result.state.width)
        yield note(dirac.purity_and_rank(of_product(result.mixedness)))


def compiled(shown: Compiled) -> Iterator[Html]:
    stats = shown.stats
    sizes = [count(stats.qubits, "qubit"), count(stats.gates, "gate"), f"depth {stats.depth}"]
    yield fact("type", shown.type)
    if stats.qubits <= circuits.MAX_WIRES:
        drawing = circuits.drawing_of(shown.circuit)
        yield markup.image(svg_of(drawing), "circuit")
        yield from map(note, drawing.notes)
    else:
        yield note("The circuit is too wide for a picture; draw() gives it as text.")
    yield note(", ".join([*sizes, f"{shown.profile} profile"]))


def run(result: Run) -> Iterator[Html]:
    yield fact(f"{result.shots:,} shots on", result.backend)
    if result.job:
        yield fact("job", result.job)
    yield from _counts("outputs", result.counts, result.shots)
    if result.outcomes:
        yield from _counts("outcome", result.outcomes, result.shots)
    if result.exhausted is not None:
        yield fact("ran out of rounds", f"{result.shots - sum(result.counts.values()):,} shots")
    if fit := result.comparison:
        yield fact("total variation distance", f"{fit.distance:.4f}")
        yield note(f"Sampling noise {'explains' if fit.explained else 'does NOT explain'} it.")


def verdict(result: Verdict) -> Iterator[Html]:
    yield fact("✓ ok" if result.ok else "✗ DIFFERENT", f"distance {result.distance:.2g}")
    if result.exhausted is not None:
        yield fact("runs out with probability", f"{round(result.exhausted, 14) + 0.0:.6g}")
    if found := result.difference:
        places = {"on the input": found.input, "with the outcome": found.outcome}
        yield from (fact(name, value) for name, value in places.items() if value)
        entries = [dirac.decimal(value, 11) for value in (found.left, found.right)]
        row = map(cell, [f"⟨{found.row}|ρ|{found.column}⟩", *entries])
        yield markup.table(("entry", "program", "circuit"), [row])


def _state(result: Evaluation, width: int) -> Iterator[Html]:
    parts = result.parts
    for part in parts[:_MAX_PARTS]:
        name = f"qubit{'s' * (len(part.qubits) > 1)} {', '.join(map(str, part.qubits))}"
        yield fact(name if parts[1:] else "state", _typeset(dirac.describe(part.root)))
    yield from _more(len(parts) - _MAX_PARTS)
    if width <= _MATRIX_QUBITS and result.density is not None:
        yield _matrix(result.density, width)
    if width <= readings.MAX_LABEL:
        bars = readings.bars_of(result)
        numbers = {key: f"{p:.6g}" for key, p in bars.heights.items()}
        yield markup.bars(("outputs", "probability"), bars.heights, numbers)
        yield from map(note, bars.notes)


def _matrix(density: Array, width: int) -> Html:
    labels, top = [f"{k:0{width}b}" for k in range(len(density))], np.abs(density).max()

    def entry(value: complex) -> Html:
        tint = f"background-color:rgba(60,130,210,{0.45 * abs(value) / top:.2f})"
        return cell(dirac.decimal(value, 4), "center", tint)

    rows = [
        [cell(f"⟨{label}|", "center"), *map(entry, row)]
        for label, row in zip(labels, density.tolist(), strict=True)
    ]
    return markup.table(["ρ", *(f"|{label}⟩" for label in labels)], rows, "center")


def _channel(result: Evaluation) -> Iterator[Html]:
    if result.kraus is None:
        yield note("This function has no channel to show. Apply it to see a result.")
        return
    measures = any(kraus.outcome for kraus in result.kraus)
    rows = [
        (kraus.outcome or str(k), _typeset(dirac.operator(kraus.matrix)))
        for k, kraus in enumerate(result.kraus[:_MAX_ROWS])
    ]
    yield from _listing(("outcome" if measures else "", "Kraus operator"), rows)
    yield from _more(len(result.kraus) - _MAX_ROWS)


def _counts(name: str, counts: Mapping[str, int], shots: int) -> Iterator[Html]:
    kept = {
        key: counts[key] for key in sorted(heapq.nlargest(_MAX_ROWS, counts, counts.__getitem__))
    }
    numbers = {key: f"{n:,}" for key, n in kept.items()}
    shares = {key: f"{n / shots:.4f}" for key, n in kept.items()}
    yield markup.bars((name, "count", "share"), kept, numbers, shares)
    yield from _more(len(counts) - _MAX_ROWS)


def _listing(heads: tuple[str, str], rows: list[tuple[str, str]]) -> Iterator[Html]:
    yield markup.table(heads, [map(cell, row) for row in rows[:_MAX_ROWS]])
    yield from _more(len(rows) - _MAX_ROWS)


def _more(hidden: int) -> list[Html]:
    return [note(f"… and {hidden:,} more")] if hidden > 0 else []


def _typeset(notation: str) -> str:
    """Dirac notation with the proper brackets, which the language reads too."""
    return notation.replace(">", "⟩").replace("<", "⟨")
