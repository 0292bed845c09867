"""A drawing as SVG, so that a notebook shows circuits without matplotlib."""

from html import escape
from typing import assert_never

from lambdarho.display.pictures.shapes import Box, Disc, Drawing, Label, Line, Shape

_PIXELS = 48
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_of(drawing: Drawing) -> str:
    """The shapes on a white ground, without the notes."""
    size = f'width="{_px(drawing.width)}" height="{_px(drawing.height)}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
        f'viewBox="0 0 {_px(drawing.width)} {_px(drawing.height)}" '
        'font-family="DejaVu Sans, Verdana, sans-serif">'
        f'<rect {size} fill="white"/>{"".join(map(_element, drawing.shapes))}</svg>'
    )


def _element(shape: Shape) -> str:
    match shape:
        case Box(left, top, right, bottom, fill, opacity):
            size = f'width="{_px(right - left)}" height="{_px(bottom - top)}"'
            return (
                f'<rect x="{_px(left)}" y="{_px(top)}" {size} fill="{fill}" opacity="{opacity}"/>'
            )
        case Disc(x, y, radius, fill):
            return f'<circle cx="{_px(x)}" cy="{_px(y)}" r="{_px(radius)}" fill="{fill}"/>'
        case Line(points, colour, width):
            path = " ".join(f"{_px(x)},{_px(y)}" for x, y in points)
            stroke = f'stroke="{colour}" stroke-width="{_px(width)}"'
            return f'<polyline points="{path}" fill="none" {stroke}/>'
        case Label(x, y, text, font, colour, align):
            place = f'x="{_px(x)}" y="{_px(y + 0.35 * font)}" text-anchor="{_ANCHORS[align]}"'
            return f'<text {place} font-size="{_px(font)}" fill="{colour}">{escape(text)}</text>'
        case _:
            assert_never(shape)


def _px(length: float) -> str:
    return f"{length * _PIXELS:.1f}"
