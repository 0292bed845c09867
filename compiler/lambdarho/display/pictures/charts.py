"""A density matrix as two grids of coloured cells, and a histogram."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lambdarho.display.pictures.canvas import LITERAL, Sheet
from lambdarho.display.pictures.readings import Bars, Cells
from lambdarho.display.pictures.shapes import BLUE, FAINT, GREY, INK, WHITE

_DIGIT = 0.078
"""The width of a digit in a label, in inches."""
_NUMBERED_ROWS = 16
_UPRIGHT_BARS, _UPRIGHT_QUBITS = 16, 6


def density(cells: Cells, title: str) -> Figure:
    rows, margin = len(cells.labels), 0.45 + _DIGIT * len(cells.labels[0])
    side = max(2.4, rows * (0.48 if rows <= 8 else 0.38 if rows <= _NUMBERED_ROWS else 0.18))
    level = margin - 0.25 < side / rows
    below = 0.4 if level else margin
    sheet = Sheet(2 * (margin + side + 0.15) + 1, below + side + 0.3, title, cells.notes)
    top = float(np.abs(cells.matrix).max())
    for k, (name, values) in enumerate(
        {"Re ρ": cells.matrix.real, "Im ρ": cells.matrix.imag}.items()
    ):
        axes = sheet.axes(margin + k * (margin + side + 0.15), below, side, side)
        mesh = axes.pcolormesh(values, cmap="RdBu", vmin=-top, vmax=top, edgecolor=WHITE, lw=0.5)
        axes.invert_yaxis()
        axes.set_title(name, size=11, color=INK, **LITERAL)
        middles = np.arange(rows) + 0.5
        turn = 0 if level else 90
        axes.set_xticks(middles, [f"|{label}⟩" for label in cells.labels], rotation=turn, **LITERAL)
        axes.set_yticks(middles, [f"⟨{label}|" for label in cells.labels], **LITERAL)
        _quiet(axes)
        for (row, column), value in np.ndenumerate(values if rows <= _NUMBERED_ROWS else []):
            if abs(value) > 1e-9 or rows <= 4:
                text = _short(value, 3 if rows <= 8 else 2)
                colour = WHITE if abs(value) > 0.55 * top else INK
                size = 10 if rows <= 4 else 8 if rows <= 8 else 7
                place = {"ha": "center", "va": "center", **LITERAL}
                axes.text(column + 0.5, row + 0.5, text, size=size, color=colour, **place)
    scale = sheet.axes(2 * (margin + side + 0.15) + 0.1, below, 0.14, side)
    sheet.figure.colorbar(mesh, cax=scale)
    _quiet(scale)
    return sheet.figure


def histogram(bars: Bars, title: str) -> Figure:
    """The bars lie down if they are many or their labels are long."""
    heights = bars.with_gaps()
    labels, values = [key or "ε" for key in heights], list(heights.values())
    digits, places = max(map(len, labels), default=1), range(len(labels))
    measure = f"count in {bars.shots:,} shots" if bars.shots else "probability"
    if len(labels) <= _UPRIGHT_BARS and digits <= _UPRIGHT_QUBITS:
        width = max(3.4, len(labels) * max(0.62, _DIGIT * digits + 0.2))
        sheet = Sheet(width + 1.3, 3.6, title, bars.notes)
        axes = sheet.axes(1, 0.6, width, 2.9)
        drawn = axes.bar(places, values, 0.7, color=BLUE)
        axes.set_xlim(-0.7, len(labels) - 0.3)
        axes.margins(y=0.1)
        strings: Axis = axes.xaxis
        amounts: Axis = axes.yaxis
    else:
        margin, height = 0.55 + _DIGIT * digits, max(1.0, 0.22 * len(labels))
        sheet = Sheet(margin + 5.4, height + 0.7, title, bars.notes)
        axes = sheet.axes(margin, 0.6, 5, height)
        drawn = axes.barh(places, values, 0.7, color=BLUE)
        axes.set_ylim(len(labels) - 0.3, -0.7)
        axes.margins(x=0.15)
        strings, amounts = axes.yaxis, axes.xaxis
    numbers = ["" if not h else f"{h:,}" if bars.shots else f"{h:.3g}" for h in values]
    axes.bar_label(drawn, numbers, padding=3, size=8, color=INK, **LITERAL)
    strings.set_ticks(places, labels, **LITERAL)
    if digits > 1 and (strings is axes.xaxis or len(labels) > 6):
        strings.set_label_text("qubit 0 is leftmost", size=9, color=GREY, **LITERAL)
    amounts.set_label_text(measure, size=10, color=INK, **LITERAL)
    amounts.set_major_locator(MaxNLocator(6, integer=bool(bars.shots), steps=[1, 2, 5, 10]))
    amounts.grid(color=FAINT, linewidth=0.5)
    axes.set_axisbelow(True)
    _quiet(axes)
    return sheet.figure


def _quiet(axes: Axes) -> None:
    axes.set_facecolor(WHITE)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=9, colors=INK)


def _short(value: float, digits: int) -> str:
    """A number that is too small for these digits is not passed off as 0."""
    if (rounded := round(value, digits) + 0.0) or abs(value) <= 1e-9:
        return f"{rounded:g}"
    return f"{value:.0e}".replace("e-0", "e-")
