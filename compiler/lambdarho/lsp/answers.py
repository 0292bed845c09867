"""The answer to each request about an open file."""

import re

from lsprotocol import types as lsp

from lambdarho.base.diagnostics import ProgramError, printable
from lambdarho.base.files import read_source
from lambdarho.base.source import Span, name_at
from lambdarho.formatting import format_text
from lambdarho.formatting.saved import LINE_END
from lambdarho.lsp.documents import target_of
from lambdarho.lsp.problems import Places
from lambdarho.lsp.symbols import Symbol
from lambdarho.lsp.vocabulary import CALCULI, KEYWORDS, Description, builtins_of

_Kind = lsp.CompletionItemKind
_MOST_DESCRIBED = 300
"""Completions that come with a type. Working out thousands would make typing lag."""

_AFTER = re.compile(r"(?<![\w'])(calculus|sharing)[ \t]+[\w°-]*\Z")
# Not all punctuation is escaped, since some editors show the backslashes.
_MARKDOWN = re.compile(r"[][\\`*_<>&~$#@]|:(?=\S)|(?<=www)\.|^[-+=]|(?<=\d)[.)](?= )")


def hover(places: Places, position: lsp.Position, *, markdown: bool) -> lsp.Hover | None:
    document = places.document
    if (word := document.word_at(places.offset(position))) is None:
        return None
    symbol = document.symbol_of(word)
    found = document.describe(symbol) if symbol else builtins_of(document.family).get(name_at(word))
    return found and lsp.Hover(_markup(found, markdown=markdown), places.range(word))


def definition(places: Places, position: lsp.Position) -> lsp.Location | None:
    document, offset = places.document, places.offset(position)
    for path in document.outline.imports:
        if path.start <= offset <= path.end:
            return places.location(Span(read_source(target_of(path)), 0, 0))
    symbol = (word := document.word_at(offset)) and document.symbol_of(word)
    return places.location(symbol.span) if symbol else None


def completion(places: Places, position: lsp.Position) -> list[lsp.CompletionItem]:
    document, offset = places.document, places.offset(position)
    if document.in_prose(offset):
        return []
    if after := _AFTER.search(document.source.plain, max(0, offset - 40), offset):
        words = CALCULI if after[1] == "calculus" else {"always": "the default", "live": ""}
        return [lsp.CompletionItem(w, kind=_Kind.EnumMember, detail=d) for w, d in words.items()]
    is_type = document.is_type_at(offset)
    items: dict[str, lsp.CompletionItem] = {}

    def offer(name: str, kind: lsp.CompletionItemKind, found: Description | None) -> None:
        item = lsp.CompletionItem(name, kind=kind, sort_text=f"{len(items):06}")
        if found:
            item.detail, item.documentation = found.code, found.prose or None
        items.setdefault(name, item)

    for symbol in reversed(document.visible(offset).values()):
        if is_type is not False or not symbol.is_type:
            described = document.describe(symbol) if len(items) < _MOST_DESCRIBED else None
            offer(symbol.name, _kind_of(symbol), described)
    for keyword in KEYWORDS[document.family]:
        offer(keyword, _Kind.Keyword, None)
    if not is_type:
        for name, found in builtins_of(document.family).items():
            offer(name, _Kind.Function, found)
    return list(items.values())


def formatting(places: Places) -> list[lsp.TextEdit] | None:
    """None if the text has a syntax error, which the diagnostics already show."""
    text, source = places.document.text, places.document.source
    try:
        result = format_text(text, source.name, source.path)
    except ProgramError:
        return None
    if result == text:
        return []
    # The lines at either end that stay as they are keep their marks and folds.
    old, new = LINE_END.split(text), LINE_END.split(result)
    head = _in_common(old[:-1], new[:-1])
    tail = _in_common(old[:head:-1], new[:head:-1])
    end = places.range(Span(source, 0, len(source.text))).end
    lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n|\Z)", result)[head : len(new) - tail]
    if old == new:  # Only the line ends differ.
        head, tail, lines = 0, 0, [result]
    changed = lsp.Range(lsp.Position(head, 0), lsp.Position(len(old) - tail, 0) if tail else end)
    return [lsp.TextEdit(changed, "".join(lines))]


def declarations(places: Places) -> list[lsp.DocumentSymbol]:
    return [
        lsp.DocumentSymbol(
            symbol.name,
            _outlined_as(symbol),
            range=places.range(symbol.whole),
            selection_range=places.range(symbol.span),
        )
        for symbol in places.document.outline.symbols
        if symbol.whole
    ]


def flat_declarations(places: Places) -> list[lsp.SymbolInformation]:
    """For a client that takes no tree of symbols."""
    return [
        lsp.SymbolInformation(places.location(symbol.whole), symbol.name, _outlined_as(symbol))
        for symbol in places.document.outline.symbols
        if symbol.whole
    ]


def _outlined_as(symbol: Symbol) -> lsp.SymbolKind:
    return lsp.SymbolKind.Class if symbol.is_type else lsp.SymbolKind.Function


def _in_common(old: list[str], new: list[str]) -> int:
    pairs = enumerate(zip(old, new, strict=False))
    return next((k for k, (one, other) in pairs if one != other), min(len(old), len(new)))


def _kind_of(symbol: Symbol) -> lsp.CompletionItemKind:
    if symbol.is_type:
        return _Kind.TypeParameter if symbol.is_local else _Kind.Class
    return _Kind.Variable if symbol.is_local else _Kind.Function


def _markup(found: Description, *, markdown: bool) -> lsp.MarkupContent:
    code, prose = printable(found.code), printable(found.prose)
    if not markdown:
        return lsp.MarkupContent(lsp.MarkupKind.PlainText, f"{code}\n\n{prose}".strip())
    # The code is one line that starts with a name, so nothing in it can close the fence.
    escaped = _MARKDOWN.sub(r"\\\g<0>", prose)
    return lsp.MarkupContent(lsp.MarkupKind.Markdown, f"```lrho\n{code}\n```\n\n{escaped}".strip())
