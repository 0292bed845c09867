"""Bloch spheres as shapes, seen from a little above and to the right of the x axis."""

import math

from lambdarho.display.dirac import fixed
from lambdarho.display.pictures.readings import Vectors
from lambdarho.display.pictures.shapes import FAINT, GREY, RED, Disc, Drawing, Label, Line, Shape

_MAX_SPHERES = 32
_RADIUS, _WIDTH, _HEIGHT = 1.6, 4.9, 5.5
_TURN, _TILT = math.radians(25), math.radians(18)
_POLES = (
    ((0, 0, 1.2), "|0⟩"),
    ((0, 0, -1.2), "|1⟩"),
    ((1.5, 0, 0), "x"),
    ((0, 1.25, 0), "y"),
)

Point = tuple[float, float]


def drawing_of(reading: Vectors) -> Drawing:
    shown, notes = reading.vectors[:_MAX_SPHERES], list(reading.notes)
    if len(shown) < len(reading.vectors):
        total = len(reading.vectors)
        notes.append(f"Showing the first {len(shown)} of {total:,} qubits; the text has them all.")
    rows = math.ceil(len(shown) / (4 if len(shown) <= 16 else 8))
    across = math.ceil(len(shown) / rows)
    shapes: list[Shape] = []
    for qubit, vector in enumerate(shown):
        row, column = divmod(qubit, across)
        x, y = (column + 0.5) * _WIDTH, row * _HEIGHT + 2.8
        shapes += _globe((x, y)) + _arrow((x, y), vector)
        shapes.append(Label(x, y - 2.45, f"qubit {qubit}", 0.3))
        numbers = ", ".join(fixed(value, 3) for value in vector)
        shapes.append(Label(x, y + 2.35, f"({numbers})", 0.25))
    return Drawing(across * _WIDTH, rows * _HEIGHT, shapes, notes)


def _seen(centre: Point, x: float, y: float, z: float) -> Point:
    across = y * math.cos(_TURN) - x * math.sin(_TURN)
    near = x * math.cos(_TURN) + y * math.sin(_TURN)
    up = z * math.cos(_TILT) - near * math.sin(_TILT)
    return centre[0] + _RADIUS * across, centre[1] - _RADIUS * up


def _globe(centre: Point) -> list[Shape]:
    turns = [_TURN + math.pi * (k / 36 - 0.5) for k in range(73)]
    ring = [(math.cos(turn), math.sin(turn)) for turn in turns]
    equator = [_seen(centre, a, b, 0) for a, b in ring]
    shapes: list[Shape] = [Disc(*centre, _RADIUS, "#f1f5fa")]
    shapes.append(Line([_seen(centre, a, 0, b) for a, b in ring], FAINT, 0.012))
    shapes.append(Line([_seen(centre, 0, a, b) for a, b in ring], FAINT, 0.012))
    shapes += [Line(equator[36:], FAINT, 0.02), Line(equator[:37], GREY, 0.02)]
    outline = [(centre[0] + _RADIUS * a, centre[1] + _RADIUS * b) for a, b in ring]
    shapes.append(Line(outline, GREY, 0.02))
    for x, y, z in ((1, 0, 0), (0, 1, 0), (0, 0, 1)):
        shapes.append(Line([_seen(centre, -x, -y, -z), _seen(centre, x, y, z)], GREY, 0.012))
    return shapes + [Label(*_seen(centre, *place), text, 0.26, GREY) for place, text in _POLES]


def _arrow(centre: Point, vector: tuple[float, float, float]) -> list[Shape]:
    """The vector, with its shadow on the plane of the equator to show its depth."""
    tip, foot = _seen(centre, *vector), _seen(centre, *vector[:2], 0)
    return [
        Line([centre, foot, tip], "#e0a09b", 0.025),
        Line([centre, tip], RED, 0.065),
        Disc(*tip, 0.1, RED),
    ]
