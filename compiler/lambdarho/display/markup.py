"""Pieces of HTML. A `str` is always text and is escaped; only `Html` is markup."""

import base64
import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import NamedTuple

from lambdarho.base.diagnostics import printable
from lambdarho.display.pictures.shapes import BLUE

_BAR_PIXELS = 240
# Colours are left to the notebook's theme, which may be dark.
_CELL = "padding:2px 10px;font-family:monospace;"


class Html(NamedTuple):
    code: str


def text(content: str | Html) -> str:
    """MathJax pairs delimiters only within one element, so each gets an element of its own."""
    if isinstance(content, Html):
        return content.code
    lines = "\n".join(map(printable, content.split("\n")))
    return re.sub(r"[$\\]", r"<span>\g<0></span>", escape(lines))


def element(name: str, *children: str | Html, style: str = "") -> Html:
    attribute = f' style="{escape(style)}"' if style else ""
    return Html(f"<{name}{attribute}>{''.join(map(text, children))}</{name}>")


def page(blocks: Iterable[Html]) -> str:
    body = "".join(element("div", block, style="margin:4px 0").code for block in blocks)
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{body}</div>'


def code(content: str) -> Html:
    return element("span", content, style="font-family:monospace;white-space:pre-wrap")


def fact(name: str, value: str) -> Html:
    return element("div", element("b", name), " ", code(value))


def note(content: str) -> Html:
    return element("div", content, style="opacity:0.7")


def folded(summary: str, content: str) -> Html:
    return element("details", element("summary", summary), element("pre", content))


def cell(content: str | Html, align: str = "left", style: str = "") -> Html:
    return element("td", content, style=f"{_CELL}text-align:{align};{style}")


def table(heads: Iterable[str], rows: Iterable[Iterable[Html]], align: str = "left") -> Html:
    style = f"padding:2px 10px;text-align:{align}"
    head = element("tr", *(element("th", name, style=style) for name in heads))
    body = element("tbody", *(element("tr", *row) for row in rows))
    return element("table", element("thead", head), body, style="margin:0;table-layout:auto")


def bars(heads: Iterable[str], heights: Mapping[str, float], *columns: Mapping[str, str]) -> Html:
    """A row for each bit string, with its entry in each column and then its bar."""
    top = max(heights.values(), default=0) or 1
    rows = []
    for key, height in heights.items():
        size = f"width:{_BAR_PIXELS * height / top:.1f}px;height:12px"
        bar = element("div", style=f"{size};background-color:{BLUE}")
        rows.append([cell(key or "ε"), *(cell(c[key], "right") for c in columns), cell(bar)])
    return table([*heads, ""], rows)


def image(svg: str, description: str) -> Html:
    """Notebooks that are not trusted lose inline SVG, and keep an image."""
    data = base64.b64encode(svg.encode()).decode()
    return Html(f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">')
