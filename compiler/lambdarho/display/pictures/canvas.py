"""A matplotlib figure with a title and notes, which pyplot knows nothing of."""

import io
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any, assert_never

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle

from lambdarho.base.diagnostics import printable
from lambdarho.display.pictures.shapes import (
    GREY,
    INK,
    WHITE,
    Box,
    Disc,
    Drawing,
    Label,
    Line,
    Shape,
)

LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For text that matplotlib must not read as a formula."""

_UNIT = 0.55
_POINTS = 72 * _UNIT
_LEAST_WIDTH, _TITLE, _NOTE, _MARGIN = 4.0, 0.45, 0.2, 0.12


class Picture(Figure):
    """A figure that Jupyter shows even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        return encoded(self, "png", dpi=100)


def encoded(figure: Figure, form: str, dpi: int = 150) -> bytes:
    """The bytes of a PNG or an SVG, which are the same each time. An SVG keeps text as text."""
    stream = io.BytesIO()
    metadata = {"Date": None} if form == "svg" else None
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "lrho"}), warnings.catch_warnings():
        # A file's name may be in a script that the font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format=form, dpi=dpi, metadata=metadata)
    return stream.getvalue()


class Sheet:
    """A figure with room for something of this size, in inches, between the title and notes."""

    def __init__(self, width: float, height: float, title: str, notes: Sequence[str]) -> None:
        self._width = max(width, _LEAST_WIDTH)
        lines = [line for note in notes for line in textwrap.wrap(note, int(self._width * 14))]
        self._left = (self._width - width) / 2
        self._bottom = _MARGIN + _NOTE * len(lines)
        self._height = self._bottom + height + (_TITLE if title else _MARGIN)
        self.figure = Picture(figsize=(self._width, self._height), dpi=150, facecolor=WHITE)
        self.figure.set_layout_engine("none")
        if title:
            room = int(self._width * 9)
            title = title if len(title) <= room else f"…{title[-room:]}"
            self._write(self._height - _TITLE / 2, printable(title), 12, INK)
        for k, line in enumerate(lines):
            self._write(self._bottom - (k + 0.5) * _NOTE, line, 9, GREY)

    def axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        x, y = (self._left + left) / self._width, (self._bottom + bottom) / self._height
        return self.figure.add_axes((x, y, width / self._width, height / self._height))

    def _write(self, y: float, text: str, size: int, colour: str) -> None:
        self.figure.text(
            0.5,
            y / self._height,
            text,
            size=size,
            color=colour,
            ha="center",
            va="center",
            **LITERAL,
        )


def painted(drawing: Drawing, title: str) -> Figure:
    width, height = drawing.width * _UNIT, drawing.height * _UNIT
    sheet = Sheet(width, height, title, drawing.notes)
    axes = sheet.axes(0, 0, width, height)
    axes.set(xlim=(0, drawing.width), ylim=(drawing.height, 0))
    axes.set_axis_off()
    for order, shape in enumerate(drawing.shapes):
        _paint(axes, shape, order)
    return sheet.figure


def _paint(axes: Axes, shape: Shape, order: int) -> None:
    match shape:
        case Box(left, top, right, bottom, fill, opacity):
            size = right - left, bottom - top
            axes.add_artist(Rectangle((left, top), *size, fc=fill, alpha=opacity, zorder=order))
        case Disc(x, y, radius, fill):
            axes.add_artist(Circle((x, y), radius, fc=fill, zorder=order))
        case Line(points, colour, width):
            xs, ys = zip(*points, strict=True)
            axes.add_artist(
                Line2D(
                    xs, ys, color=colour, lw=width * _POINTS, zorder=order, solid_capstyle="butt"
                )
            )
        case Label(x, y, text, font, colour, align):
            style: dict[str, Any] = LITERAL | {"size": font * _POINTS, "color": colour, "ha": align}
            axes.text(x, y + 0.35 * font, text, zorder=order, **style)
        case _:
            assert_never(shape)
