"""The usual symbol for each gate, for a measurement and for a reset."""

import math
from fractions import Fraction

from lambdarho.display.pictures.shapes import (
    BLUE,
    GREY,
    INK,
    LETTER,
    TEAL,
    WHITE,
    Box,
    Disc,
    Label,
    Line,
    Shape,
)
from lambdarho_ir.circuit import Gate, Measure, Reset
from lambdarho_ir.gates import GATES

_HALF = 0.32
_SMALL = 0.19


def width_of(op: Gate | Measure | Reset) -> float:
    below = _angles(op) if isinstance(op, Gate) else f"c{op.bit}" if isinstance(op, Measure) else ""
    return max(2 * _HALF, LETTER * _SMALL * len(below) + 0.14)


def symbol(op: Gate | Measure | Reset, x: float, top: float) -> list[Shape]:
    """The operation centred on x, where wire 0 is at the height `top`."""
    if isinstance(op, Gate):
        return _gate(op, x, top)
    y, half = top + op.wire, width_of(op) / 2
    if isinstance(op, Reset):
        return [_box(x, y, half, GREY), Label(x, y, "|0⟩", colour=WHITE)]
    turns = [math.pi * k / 12 for k in range(13)]
    dial = [(x + 0.19 * math.cos(turn), y - 0.19 * math.sin(turn)) for turn in turns]
    return [
        _box(x, y, half, INK),
        Line(dial, WHITE),
        Line([(x, y), (x + 0.18, y - 0.24)], WHITE),
        Label(x, y + 0.17, f"c{op.bit}", _SMALL, WHITE),
    ]


def _gate(gate: Gate, x: float, top: float) -> list[Shape]:
    base = GATES[GATES[gate.name].base or gate.name]
    heights = [top + wire for wire in gate.wires]
    controls, targets = heights[: -base.qubits], heights[-base.qubits :]
    colour = TEAL if gate.angles else BLUE
    shapes: list[Shape] = [Disc(x, y, 0.09, colour) for y in controls]
    if len(heights) > 1:
        shapes.append(Line([(x, min(heights)), (x, max(heights))], colour, 0.035))
    for y in targets:
        if base.name == "swap":
            shapes += [
                Line([(x - 0.14, y - d), (x + 0.14, y + d)], colour, 0.045) for d in (-0.14, 0.14)
            ]
        elif controls and base.name == "z":
            shapes.append(Disc(x, y, 0.09, colour))
        elif controls and base.name == "x":
            shapes.append(Disc(x, y, 0.22, colour))
            shapes.append(Line([(x - 0.13, y), (x + 0.13, y)], WHITE, 0.035))
            shapes.append(Line([(x, y - 0.13), (x, y + 0.13)], WHITE, 0.035))
        else:
            shapes.append(_box(x, y, width_of(gate) / 2, colour))
            shapes.append(Label(x, y - 0.11 * bool(gate.angles), base.label, 0.28, WHITE))
            if gate.angles:
                shapes.append(Label(x, y + 0.18, _angles(gate), _SMALL, WHITE))
    return shapes


def _box(x: float, y: float, half: float, fill: str) -> Box:
    return Box(x - half, y - _HALF, x + half, y + _HALF, fill)


def _angles(gate: Gate) -> str:
    return ", ".join(map(_angle, gate.angles))


def _angle(angle: float) -> str:
    turns = Fraction(angle / math.pi).limit_denominator(256)
    if not 0 < abs(turns.numerator) < 100 or abs(turns * math.pi - angle) > 1e-9:
        return f"{angle + 0.0:.3g}"
    top = {1: "π", -1: "-π"}.get(turns.numerator, f"{turns.numerator}π")
    return top if turns.denominator == 1 else f"{top}/{turns.denominator}"
