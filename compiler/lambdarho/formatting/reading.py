"""Reading a text as the compiler does, but with its comments and paths just as they were typed."""

from contextlib import suppress

import numpy as np

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import PROSE, Source
from lambdarho.calculi.registry import check
from lambdarho.formatting.concrete import parse
from lambdarho.formatting.saved import LINE_END
from lambdarho.formatting.trees import Node, Part, Token, comment_in
from lambdarho.parsing.pasted_text import forgivingly


def read(source: Source, text: str) -> Node:
    """`text` is what the source was made from, before accents were composed."""
    for reading in readings(source):
        with suppress(ProgramError):
            tree = parse(reading)
            lines = LINE_END.split(text.removeprefix("\ufeff"))
            return tree if lines == reading.text.split("\n") else _restored(tree, reading, lines)
    # The compiler's own words, and all the errors that it can find.
    with np.errstate(all="ignore"):
        forgivingly(lambda each: check(each, "main", {}), source)
    return parse(source)


def readings(source: Source) -> list[Source]:
    """An invisible character is a space, or else nothing. The compiler's choice comes first."""
    seen = source.as_seen()
    if PROSE.sub("", seen.plain) == PROSE.sub("", source.plain):
        return [source]
    try:
        with np.errstate(all="ignore"):
            check(source, "main", {})
    except ProgramError:
        return [seen, source]
    return [source]


def _restored(tree: Node, source: Source, lines: list[str]) -> Node:
    row = reached = 0
    normal = source.text.split("\n")

    def column_of(column: int) -> int:
        """Composing accents and dropping invisible characters leaves quotes, `#` and `/` alone."""
        mark = normal[row][column]
        places = [k for k, character in enumerate(lines[row]) if character == mark]
        return places[normal[row].count(mark, 0, column)]

    def gap_line(line: str) -> str:
        if not (comment := comment_in(line)):
            return line
        marker = comment[: 1 if comment[0] == "#" else 2]
        last = column_of(len(normal[row]) - len(comment) + len(marker) - 1)
        return line.removesuffix(comment) + marker + lines[row][last + 1 :]

    def restored(part: Part) -> Part:
        nonlocal row, reached
        if isinstance(part, Node):
            return Node(part.kind, [restored(inner) for inner in part.parts])
        gap = []
        # An outer product may hold line breaks, so the lines are counted in the text.
        row += source.text.count("\n", reached, part.start) - part.gap.count("\n") - 1
        reached = part.start
        for line in part.gap.split("\n"):
            row += 1
            gap.append(gap_line(line))
        if not part.sign.startswith('"'):
            return part._replace(gap="\n".join(gap))
        column = part.start - source.text.rfind("\n", 0, part.start) - 1
        path = lines[row][column_of(column) : column_of(column + len(part.sign) - 1) + 1]
        return Token(f'"{path[1:-1]}"', path, "\n".join(gap), part.start)

    return Node(tree.kind, [restored(part) for part in tree.parts])
