"""A report as lines of text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias, assert_never

from lambdarho.display import blocks as b
from lambdarho.display import dirac

Paint: TypeAlias = Callable[[str, bool], str]
"""Marks the word of a ruling as good or bad."""

_BAR = 40


def written(blocks: Iterable[b.Block], paint: Paint = lambda word, _: word) -> str:
    return "\n".join(_lines(blocks, paint))


def _lines(blocks: Iterable[b.Block], paint: Paint) -> Iterator[str]:
    for block in blocks:
        match block:
            case b.Fact(name, value):
                yield f"{name}: {_plain(value)}"
            case b.Note(text):
                yield text
            case b.More(hidden):
                yield from [f"… and {hidden:,} more; --json lists them all"] if hidden else []
            case b.Listing(_, rows):
                yield from ("  ".join(map(_plain, row)) for row in rows)
            case b.Table(heads, numbers, named):
                yield from _aligned([heads, *numbers], named)
            case b.Histogram():
                yield from _bars(block)
            case b.Matrix(entries):
                yield from _aligned([list(map(dirac.decimal, row)) for row in entries.tolist()])
            case b.Ruling(good, word, figure, facts, before, after):
                others = [f"{fact.name} {_plain(fact.value)}" for fact in facts]
                yield ", ".join([before + paint(word, good) + after, figure, *others])
            case b.Disagreement():
                yield from _disagreement(block)
            case b.Section(title, inner):
                yield f"{title}:"
                yield from (f"  {line}" for line in _lines(inner, paint))
            case b.ByMedium(text=own):
                yield from _lines(own, paint)
            case _:
                assert_never(block)


def _bars(block: b.Histogram) -> Iterator[str]:
    heights = block.heights
    top = max(heights.values(), default=1)
    rows = [[key, str(h) if block.shots else dirac.fixed(h, 6)] for key, h in heights.items()]
    for line, height in zip(_aligned(rows), heights.values(), strict=True):
        yield f"{line}  {'█' * round(_BAR * height / top)}".rstrip()


def _disagreement(block: b.Disagreement) -> Iterator[str]:
    found = block.difference
    places = [f"{fact.name} {fact.value}" for fact in block.places]
    entry = f"entry <{found.row}|ρ|{found.column}> of the result"
    yield "  " + ", ".join([*places, f"{block.mean or entry} is"])
    for name, value in zip((block.left, block.right), block.values, strict=True):
        yield f"    {value} for {block.article}{name}"


def _aligned(rows: Sequence[Sequence[str]], named: bool = False) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        yield "  ".join(map(str.rjust, [first.ljust(widths[0] * named), *rest], widths))


def _plain(value: str | b.Notation) -> str:
    return value.text if isinstance(value, b.Notation) else value
