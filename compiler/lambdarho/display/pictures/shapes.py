"""Flat shapes, which matplotlib and our own SVG both draw. Later ones cover earlier ones.

The unit is the distance between two wires, and y grows downwards.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

INK, GREY, FAINT, WHITE = "#1f2933", "#66727f", "#c5ccd3", "#ffffff"
BLUE, TEAL, ORANGE, PURPLE, RED = "#2563a8", "#17807a", "#b85c0a", "#7a4bab", "#c23b32"

LETTER = 0.62
"""About how wide a letter is, as a share of the size of its font."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    fill: str
    opacity: float = 1.0


class Disc(NamedTuple):
    x: float
    y: float
    radius: float
    fill: str


class Line(NamedTuple):
    points: Sequence[tuple[float, float]]
    colour: str = INK
    width: float = 0.025


class Label(NamedTuple):
    x: float
    y: float
    text: str
    size: float = 0.26
    colour: str = INK
    align: Literal["left", "center", "right"] = "center"


Shape: TypeAlias = Box | Disc | Line | Label


class Drawing(NamedTuple):
    width: float
    height: float
    shapes: list[Shape]
    notes: list[str]
