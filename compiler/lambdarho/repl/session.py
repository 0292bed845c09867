"""The declarations that have been entered, which are checked together as one file would be."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span, name_at
from lambdarho.parsing.recovery import declarations_in
from lambdarho.program import Program

_HEADER = re.compile(r"\s*calculus\s+([\w°-]+)(?:\s+sharing\s+\w+)?")
_PLAIN = ("bang", "nonlinear")


class Piece(NamedTuple):
    """A part of the file, and where it was entered."""

    keyword: str
    name: str
    span: Span
    prefix: str = ""
    """What stands before it in the file, and was not entered."""


class Session:
    def __init__(self, limits: Mapping[str, int]) -> None:
        self.limits = limits
        self.pieces: list[Piece] = []

    @property
    def text(self) -> str:
        return _joined(self.pieces).text

    def split(self, source: Source) -> list[Piece]:
        """A text's header, declarations and expression, whichever it has."""
        code = source.code()
        header = _HEADER.match(code)
        pieces = [Piece("calculus", header[1], Span(source, 0, header.end()))] if header else []
        plain = any(piece.name in _PLAIN for piece in (pieces or self.pieces)[:1])
        found = declarations_in(source, types=not plain)
        start = header.end() if header else 0
        if code[start : found[0].start() if found else None].strip():
            return [*pieces, Piece("", "", Span(source, start, len(code)))]
        ends = [*(later.start() for later in found[1:]), len(code)]
        for own, end in zip(found, ends, strict=False):
            name = name_at(Span(source, *own.span(2)))
            pieces.append(Piece(own[1], name, Span(source, own.start(), end)))
        return pieces

    def declare(self, new: Sequence[Piece]) -> Program:
        """Add declarations, or change nothing if the result is refused.

        One that is entered again takes the old one's place, so that those after it follow. If it
        needs a name from further down, it goes to the end, with those that mention it.
        """
        keys = {_key(piece): piece for piece in new}
        known = {_key(piece) for piece in self.pieces}
        in_place = [keys.get(_key(piece), piece) for piece in self.pieces]
        in_place += [piece for piece in new if _key(piece) not in known]
        with suppress(ProgramError):
            return self._adopt(in_place)
        moved, staying, names = list(new), [], {piece.name for piece in new}
        for piece in self.pieces:
            if _key(piece) in keys:
                continue
            if names.isdisjoint(_words(piece.span)) or known.isdisjoint(keys):
                staying.append(piece)
            else:
                moved.append(piece)
                names.add(piece.name)
        return self._adopt([*staying, *moved])

    def load(self, source: Source) -> Program:
        """Start again, from a file."""
        pieces = Session(self.limits).split(source)
        folder = source.path.parent if source.path else Path()
        return self._adopt([_as_declaration(piece, folder) for piece in pieces])

    def program(self, expression: Span) -> tuple[Program, list[Piece]]:
        """An expression in the scope of the declarations, and the pieces that its errors lie in."""
        name, taken = "it", {*_words(expression), *(piece.name for piece in self.pieces)}
        while name in taken:
            name += "'"
        pieces = [*self.pieces, Piece("def", name, expression, f"def {name} = ")]
        return self._checked(pieces, name), pieces

    def _adopt(self, pieces: list[Piece]) -> Program:
        pieces = sorted(pieces, key=lambda piece: piece.keyword != "calculus")
        program = self._checked(pieces, "main")
        self.pieces = pieces
        return program

    def _checked(self, pieces: list[Piece], entry: str) -> Program:
        try:
            return Program(_joined(pieces), entry, limits=self.limits)
        except ProgramError as error:
            raise as_entered(error, pieces) from None


def as_entered(error: ProgramError, pieces: Sequence[Piece]) -> ProgramError:
    """The error with each place moved from the joined file to where its text was entered."""

    def entered(each: ProgramError) -> ProgramError:
        notes = [note._replace(span=entered_at(note.span, pieces)) for note in each.notes]
        return each.amended(span=each.span and entered_at(each.span, pieces), notes=notes)

    return error.map(entered)


def entered_at(span: Span, pieces: Sequence[Piece]) -> Span:
    offset = 0
    for piece in pieces if span.source.text == _joined(pieces).text else ():
        source, start, end = piece.span
        offset += len(piece.prefix)
        if span.start <= offset + end - start:
            if span.start < offset:
                return piece.span
            shift = start - offset
            return Span(source, span.start + shift, min(span.end + shift, end))
        offset += end - start + 1
    return span


def _words(span: Span) -> list[str]:
    return re.findall(r"[\w']+", name_at(span))


def _joined(pieces: Sequence[Piece]) -> Source:
    return Source("<input>", "\n".join(piece.prefix + piece.span.typed for piece in pieces))


def _key(piece: Piece) -> tuple[str, str]:
    names = {"calculus": "", "import": piece.span.text.strip()}
    return piece.keyword, names.get(piece.keyword, piece.name)


def _as_declaration(piece: Piece, folder: Path) -> Piece:
    """A file's expression is its `main`, and its imports are relative to its folder."""
    if not piece.keyword:
        return Piece("def", "main", piece.span, "def main = ")
    quoted = re.search(r'"([^"\n]*)"', piece.span.text) if piece.keyword == "import" else None
    if quoted is None or quoted[1] == "std":
        return piece
    typed, (start, end) = piece.span.typed, quoted.span(1)
    text = f'import "{folder / typed[start:end]}"{typed[end + 1 :].rstrip()}'
    return piece._replace(span=Span(Source(piece.span.source.name, text), 0, len(text)))
