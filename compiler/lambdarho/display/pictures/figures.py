"""From a circuit or a reading to a figure. matplotlib is asked for only here."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lambdarho.base.target_errors import refusing
from lambdarho.display.pictures import circuits, spheres
from lambdarho.display.pictures.readings import Bars, Cells, Reading, Vectors
from lambdarho.display.subjects import Compiled
from lambdarho_targets.extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("circuit", "density", "bloch", "histogram")


def require_matplotlib() -> None:
    with refusing():
        require("matplotlib.figure", "plot")


def figure_of(subject: Compiled | Reading, title: str = "") -> Figure:
    require_matplotlib()
    from lambdarho.display.pictures import canvas, charts

    if isinstance(subject, Vectors):
        return canvas.painted(spheres.drawing_of(subject), title)
    if isinstance(subject, Cells):
        return charts.density(subject, title)
    if isinstance(subject, Bars):
        return charts.histogram(subject, title)
    return canvas.painted(circuits.drawing_of(subject.circuit), title)
