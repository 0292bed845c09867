"""From a circuit or a reading to a figure. matplotlib is asked for only here."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from lambdarho.base.limits import Limits, applying
from lambdarho.base.target_errors import refusing
from lambdarho.display.pictures import circuits, spheres
from lambdarho.display.pictures.readings import Bars, Cells, Reading, Vectors
from lambdarho.display.pictures.shapes import Drawing
from lambdarho_ir.circuit import Circuit
from lambdarho_targets.extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("circuit", "density", "bloch", "histogram")


class Drawable(Protocol):
    @property
    def circuit(self) -> Circuit: ...
    @property
    def limits(self) -> Limits: ...


def diagram_of(compiled: Drawable) -> Drawing:
    with applying(compiled.limits):
        return circuits.drawing_of(compiled.circuit)


def require_matplotlib() -> None:
    with refusing():
        require("matplotlib.figure", "plot")


def figure_of(subject: Drawable | Reading, title: str = "") -> Figure:
    require_matplotlib()
    from lambdarho.display.pictures import canvas, charts

    if isinstance(subject, Vectors):
        return canvas.painted(spheres.drawing_of(subject), title)
    if isinstance(subject, Cells):
        return charts.density(subject, title)
    if isinstance(subject, Bars):
        return charts.histogram(subject, title)
    return canvas.painted(diagram_of(subject), title)
