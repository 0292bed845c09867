"""The formatter: parse with every token kept, respell, lay out, and check the result."""

from pathlib import Path

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.limits import deep_stack
from lambdarho.base.source import Source, Span
from lambdarho.formatting import saved
from lambdarho.formatting.layout import lay_out
from lambdarho.formatting.reading import read
from lambdarho.formatting.roles import roles_in
from lambdarho.formatting.to_ascii import to_ascii
from lambdarho.formatting.to_unicode import to_unicode
from lambdarho.formatting.trees import Node, comments_in, outline

__all__ = ["FormattingFault", "format_bytes", "format_text"]


class FormattingFault(Exception):
    """The result would not be the program that was given, which is a fault of ours."""


def format_bytes(data: bytes, name: str, path: Path | None, spelling: str | None = None) -> bytes:
    """A file's contents, formatted and in the encoding that they had."""
    source = Source.of_bytes(data, name, path)
    text, encoding = saved.decode(data, source)
    return saved.encode(_formatted(text, source, spelling), encoding, source)


def format_text(
    text: str, name: str = "<text>", path: Path | None = None, spelling: str | None = None
) -> str:
    """`spelling` is `ascii` or `unicode`, or None to keep each sign as it is."""
    return _formatted(text, Source.of(text, name, path), spelling)


def _formatted(text: str, source: Source, spelling: str | None) -> str:
    with deep_stack(Span(source, 0, 0)):
        tree = read(source, text)
        roles = roles_in(tree, source) if spelling else None

        def essence(tree: Node) -> tuple[list[str], list[str]]:
            neutral = to_unicode(to_ascii(tree, roles), roles) if roles else tree
            return outline(neutral), comments_in(tree)

        convert = to_ascii if spelling == "ascii" else to_unicode
        result = saved.with_line_ends_of(text, lay_out(convert(tree, roles) if roles else tree))
        if result == text:
            return result
        try:
            again = read(Source.of(result, source.name, source.path), result)
        except ProgramError as error:
            raise FormattingFault(f"`{source.name}` would not parse: {error.message}") from error
        if essence(again) != essence(tree):
            raise FormattingFault(f"`{source.name}` would not be the same program")
        return result
