"""Reports, programs and circuits as HTML. None of this needs matplotlib, Qiskit or IPython."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Protocol, assert_never

import numpy as np

from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.base.source import Source
from lambdarho.display import blocks as b
from lambdarho.display import dirac, markup
from lambdarho.display.markup import Html, cell, fact, note
from lambdarho.display.pictures import circuits, figures
from lambdarho.display.pictures.svg import svg_of
from lambdarho.display.reports import evaluations, runs, verdicts
from lambdarho_ir.gates import Array
from lambdarho_ir.stats import Stats

_MAX_SOURCE = 20_000


class Program(Protocol):
    @property
    def source(self) -> Source: ...
    @property
    def entry(self) -> str: ...
    @property
    def is_library(self) -> bool: ...
    @property
    def type(self) -> str | None: ...
    @property
    def definitions(self) -> Mapping[str, str]: ...


class Compiled(figures.Drawable, Protocol):
    @property
    def type(self) -> str: ...
    @property
    def profile(self) -> str: ...
    @property
    def stats(self) -> Stats: ...


def program(shown: Program, *, source: bool = True) -> Iterator[Html]:
    try:
        if not shown.is_library:
            yield fact("type", shown.type or "valid")
    except ProgramError as error:
        yield note(error.message)
    if rows := [(name, kind) for name, kind in shown.definitions.items() if name != shown.entry]:
        yield from written(b.listing(("definition", "type"), rows))
    if source:
        text = shown.source.text.strip("\n")
        yield markup.folded(shown.source.name, text[:_MAX_SOURCE] + "…" * (len(text) > _MAX_SOURCE))


def compiled(shown: Compiled) -> Iterator[Html]:
    stats = shown.stats
    sizes = [count(stats.qubits, "qubit"), count(stats.gates, "gate"), f"depth {stats.depth}"]
    yield fact("type", shown.type)
    if stats.qubits <= circuits.MAX_WIRES:
        drawing = figures.diagram_of(shown)
        yield markup.image(svg_of(drawing), "circuit")
        yield from map(note, drawing.notes)
    else:
        yield note("The circuit is too wide for a picture; draw() gives it as text.")
    yield note(", ".join([*sizes, f"{shown.profile} profile"]))


def evaluation(result: evaluations.Evaluation) -> Iterator[Html]:
    return written(evaluations.report(result))


def run(result: runs.Run) -> Iterator[Html]:
    return written(runs.report(result))


def verdict(result: verdicts.Verdict) -> Iterator[Html]:
    return written(verdicts.report(result))


def written(blocks: Iterable[b.Block]) -> Iterator[Html]:
    for block in blocks:
        match block:
            case b.Fact(name, value):
                yield fact(name, _typeset(value))
            case b.Note(text):
                yield note(text)
            case b.More(hidden):
                yield from [note(f"… and {hidden:,} more")] if hidden else []
            case b.Listing(heads, rows) | b.Table(heads, rows):
                yield markup.table(heads, [[cell(_typeset(v)) for v in row] for row in rows])
            case b.Histogram():
                yield _bars(block)
            case b.Matrix(entries):
                yield _matrix(entries)
            case b.Ruling(good, word, figure, facts):
                yield fact(f"{'✓' if good else '✗'} {word}", figure)
                yield from written(facts)
            case b.Disagreement(found, left, right):
                yield from written(block.places)
                entry = map(cell, [block.mean or f"⟨{found.row}|ρ|{found.column}⟩", *block.values])
                yield markup.table(("" if block.mean else "entry", left, right), [entry])
            case b.Section(blocks=inner) | b.ByMedium(html=inner):
                yield from written(inner)
            case _:
                assert_never(block)


def _bars(block: b.Histogram) -> Html:
    of, heights, shots = block
    if shots is None:
        return markup.bars(
            (of, "probability"), heights, {k: f"{p:.6g}" for k, p in heights.items()}
        )
    numbers = {key: f"{n:,}" for key, n in heights.items()}
    shares = {key: f"{n / shots:.4f}" for key, n in heights.items()}
    return markup.bars((of, "count", "share"), heights, numbers, shares)


def _matrix(density: Array) -> Html:
    width = len(density).bit_length() - 1
    labels, top = [f"{k:0{width}b}" for k in range(len(density))], np.abs(density).max()

    def entry(value: complex) -> Html:
        tint = f"background-color:rgba(60,130,210,{0.45 * abs(value) / top:.2f})"
        return cell(dirac.decimal(value, 4), "center", tint)

    rows = [
        [cell(f"⟨{label}|", "center"), *map(entry, row)]
        for label, row in zip(labels, density.tolist(), strict=True)
    ]
    return markup.table(["ρ", *(f"|{label}⟩" for label in labels)], rows, "center")


def _typeset(value: str | b.Notation) -> str:
    """Dirac notation gets the proper brackets, which the language reads too."""
    if isinstance(value, str):
        return value
    return value.text.replace(">", "⟩").replace("<", "⟨")
