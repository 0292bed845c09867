"""A circuit as shapes, folded into lines like text.

Bits have no wires. A meter names the bit that it writes, and a frame the bit that it tests.
"""

from collections.abc import Mapping
from itertools import accumulate

from lambdarho.base.limits import deep_stack
from lambdarho.display.pictures import symbols
from lambdarho.display.pictures.circuit_errors import too_wide_to_draw
from lambdarho.display.pictures.columns import Columns, Frame
from lambdarho.display.pictures.shapes import (
    GREY,
    LETTER,
    ORANGE,
    PURPLE,
    WHITE,
    Box,
    Drawing,
    Label,
    Line,
    Shape,
)
from lambdarho_ir.circuit import Circuit, Gate, Measure, Reset, Wire, walk

MAX_WIRES = 64
_LINE = 22.0
_MAX_LINES, _MAX_ROWS = 10, 80
_MAX_COLUMNS = 1000
_GAP, _EDGE, _LEAD = 0.2, 0.14, 0.15
_LEFT, _RIGHT, _BETWEEN = 1.6, 1.3, 0.7
_HEADING = 0.2


def drawing_of(circuit: Circuit) -> Drawing:
    if circuit.wires > MAX_WIRES:
        raise too_wide_to_draw(circuit.wires, MAX_WIRES)
    with deep_stack(None):
        columns = Columns(circuit, _MAX_COLUMNS)
    widths = _widths(columns)
    lines = _folded(widths)[: min(_MAX_LINES, _MAX_ROWS // max(circuit.wires, 1))]
    length = max(1.0, *(sum(widths[k] for k in line) for line in lines)) + 2 * _LEAD
    shapes: list[Shape] = []
    for number, line in enumerate(lines):
        top = 0.6 + number * (circuit.wires + _BETWEEN)
        starts = accumulate((widths[k] for k in line), initial=_LEFT + _LEAD)
        edges = dict(enumerate(starts, line.start))
        shapes += _wires(circuit, top, _LEFT + length, number == 0, line.stop == columns.count)
        for frame in columns.frames:
            if frame.first < line.stop and frame.last >= line.start:
                shapes += _frame(frame, line, edges, top, _LEFT + length)
        for column, op in columns.placed:
            if column in line:
                shapes += symbols.symbol(op, (edges[column] + edges[column + 1]) / 2, top)
    height = len(lines) * (circuit.wires + _BETWEEN) - _BETWEEN + 0.2
    return Drawing(
        _LEFT + length + _RIGHT, height, shapes, _notes(circuit, columns, lines[-1].stop)
    )


def _widths(columns: Columns) -> list[float]:
    widths = [_EDGE] * min(columns.count, _MAX_COLUMNS)
    for column, op in columns.placed:
        widths[column] = max(widths[column], symbols.width_of(op) + _GAP)
    for frame in columns.frames:
        widths[frame.first] = max(widths[frame.first], _heading_width(frame) + _GAP)
    return widths


def _folded(widths: list[float]) -> list[range]:
    """The columns of each line. The edge of a frame stays with what it closes."""
    lines, start, used = [], 0, 0.0
    for column, width in enumerate(widths):
        if used + width > _LINE + 2 * (width == _EDGE):
            lines.append(range(start, column))
            start, used = column, 0.0
        used += width
    return [*lines, range(start, len(widths))]


def _wires(circuit: Circuit, top: float, right: float, first: bool, last: bool) -> list[Shape]:
    shapes: list[Shape] = []
    for wire in map(Wire, range(circuit.wires)):
        y = top + wire
        start = f"in {circuit.inputs.index(wire)}" if wire in circuit.inputs else "|0⟩"
        shapes.append(Line([(_LEFT, y), (right, y)], GREY))
        shapes.append(Label(0.2, y, f"q{wire}", align="left"))
        shapes.append(Label(_LEFT - 0.1, y, start if first else "…", 0.24, GREY, "right"))
        if not last or wire in circuit.outputs:
            end = f"out {circuit.outputs.index(wire)}" if last else "…"
            shapes.append(Label(right + 0.1, y, end, 0.24, GREY, "left"))
    return shapes


def _frame(
    frame: Frame, line: range, edges: Mapping[int, float], top: float, end: float
) -> list[Shape]:
    """The part of a frame that is on this line. It is open on a side where it goes on."""
    colour = PURPLE if frame.keyword == "while" else ORANGE
    margin = 0.47 - 0.035 * min(frame.depth, 3)
    upper, lower = top + frame.top - margin, top + frame.bottom + margin
    left = edges[frame.first] + _GAP / 2 if frame.first in line else _LEFT
    right = end
    if frame.last in line:
        right = edges[frame.last] + 0.04 if frame.closes else edges[frame.last + 1] + _GAP / 2
    shapes: list[Shape] = [Box(left, upper, right, lower, colour, 0.08)]
    shapes += [Line([(left, y), (right, y)], colour) for y in (upper, lower)]
    if frame.closes and frame.last in line:
        shapes.append(Line([(right, upper), (right, lower)], colour))
    if frame.first in line:
        width, y = _heading_width(frame), (upper + lower) / 2
        shapes.append(Box(left, upper, left + width, lower, colour))
        rows = [(-0.14, frame.keyword), (0.14, frame.condition)]
        for rise, text in rows if frame.condition else [(0.0, frame.keyword)]:
            shapes.append(Label(left + width / 2, y + rise, text, _HEADING, WHITE))
    return shapes


def _heading_width(frame: Frame) -> float:
    return LETTER * _HEADING * max(len(frame.keyword), len(frame.condition)) + 0.1


def _notes(circuit: Circuit, columns: Columns, stop: int) -> list[str]:
    notes = [
        f"{name}: {', '.join(f'c{bit}' for bit in bits)}"
        for name, bits in (
            ("Outcome", circuit.outcome),
            ("Read-out", circuit.readout),
            ("Set if a loop runs out of rounds", circuit.exhausted),
        )
        if bits
    ]
    if stop < columns.count:
        shown = sum(column < stop for column, _ in columns.placed)
        total = sum(isinstance(op, Gate | Measure | Reset) for op in walk(circuit.body))
        notes.append(f"Showing the first {shown:,} of {total:,} operations; the text has them all.")
    return notes
