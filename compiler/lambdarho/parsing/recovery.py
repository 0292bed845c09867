"""Going on after a syntax error, without the declaration that holds it."""

import re
from dataclasses import replace
from typing import Any

from lambdarho.base.diagnostics import Errors, ProgramError
from lambdarho.base.source import Source, Span, name_at
from lambdarho.parsing.driver import Parser


def parse_file(parser: Parser, source: Source, errors: Errors) -> Any:
    """The tree of what can be read. The errors of the rest are added to `errors`."""
    while True:
        try:
            return parser.parse(Span(source, 0, len(source.plain)))
        except ProgramError as error:
            at = error.span.start if error.span else 0
            errors.add(error)
        starts = declarations_in(source, types="_TYPE" in parser.tables.patterns)
        # An error at a keyword means that the declaration before it is unfinished.
        before = [found for found in starts if found.start() < at]
        if not before:
            errors.finish()
        broken = before[-1]
        # A keyword that is misused as a name starts nothing.
        later = (f.start() for f in starts if f.start() >= at and (f[2] or f[1] == "import"))
        start, end = broken.start(), next(later, len(source.plain))
        errors.lose(None if broken[1] == "import" else name_at(Span(source, *broken.span(2))))
        blanked = source.plain[:start] + " " * (end - start) + source.plain[end:]
        source = replace(source, plain=blanked)


def declarations_in(source: Source, *, types: bool) -> list[re.Match[str]]:
    """Each keyword that starts a declaration, as group 1, and the name after it, as group 2."""
    keywords = "def|type|import" if types else "def"
    pattern = rf"""(?:#|//).*|"[^"\n]*"|(?<![\w'])({keywords})(?![\w'])(?=\s*([\w']*))"""
    return [found for found in re.finditer(pattern, source.plain) if found[1]]
