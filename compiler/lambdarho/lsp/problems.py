"""The compiler's errors, as an editor's diagnostics."""

from lsprotocol import types as lsp

from lambdarho.base import limits
from lambdarho.base.diagnostics import NoEntry, ProgramError, printable
from lambdarho.base.source import Source, Span
from lambdarho.lsp.documents import Document
from lambdarho.lsp.positions import Positions, Units
from lambdarho.program import Program

_MOST_NOTES = 10


class Places:
    """Locations for spans, in the open file or in one that it imports."""

    def __init__(self, document: Document, uri: str, units: Units) -> None:
        self.document = document
        self._uri = uri
        self._units = units
        self._positions: dict[Source, Positions] = {}

    def offset(self, position: lsp.Position) -> int:
        return self._in(Span(self.document.source, 0, 0)).offset(position)

    def range(self, span: Span) -> lsp.Range:
        return self._in(span).range(span)

    def location(self, span: Span) -> lsp.Location:
        path = span.source.path
        uri = self._uri if self.document.is_own(span) or not path else path.resolve().as_uri()
        return lsp.Location(uri, self.range(span))

    def _in(self, span: Span) -> Positions:
        if (source := span.source) not in self._positions:
            text = self.document.text if self.document.is_own(span) else source.text
            self._positions[source] = Positions(text, source, self._units)
        return self._positions[source]


def diagnostics(places: Places) -> list[lsp.Diagnostic]:
    try:
        program = Program(places.document.given, limits=limits.current()._asdict())
        if not program.is_library:
            _ = program.type  # A `main` that is no term is refused only here.
    except ProgramError as error:
        # A file that is still empty is no mistake.
        return [_diagnostic(e, places) for e in error.errors if not isinstance(e, NoEntry)]
    return [
        lsp.Diagnostic(
            places.range(caution.span),
            f"{caution.message}\nhelp: {caution.remedy}",
            severity=lsp.DiagnosticSeverity.Warning,
            code=caution.code,
            source="lrho",
        )
        for caution in program.warnings
        if caution.span and places.document.is_own(caution.span)
    ]


def fault(error: Exception) -> lsp.Diagnostic:
    message = (
        f"internal error: {type(error).__name__}: {error}\n"
        "This is a fault in lambdarho, not in your program."
    )
    start = lsp.Position(0, 0)
    return lsp.Diagnostic(lsp.Range(start, start), message, lsp.DiagnosticSeverity.Warning)


def _diagnostic(error: ProgramError, places: Places) -> lsp.Diagnostic:
    document, message = places.document, error.message
    notes = [(note.span, note.text) for note in error.notes[:_MOST_NOTES]]
    span = error.span or Span(document.source, 0, 0)
    if not document.is_own(span):
        notes.insert(0, (span, message))
        message = f"in {span.source.name}:{span.line}:{span.column}: {message}"
        span = _blamed(error, span, document)
    return lsp.Diagnostic(
        places.range(span),
        f"{printable(message)}\nhelp: {printable(error.remedy)}",
        severity=lsp.DiagnosticSeverity.Error,
        code=error.code,
        source="lrho",
        related_information=[
            lsp.DiagnosticRelatedInformation(places.location(at), printable(text))
            for at, text in notes
        ],
    )


def _blamed(error: ProgramError, elsewhere: Span, document: Document) -> Span:
    """For an error in another file: the call that led to it, or else the import."""
    if own := [note.span for note in error.notes if document.is_own(note.span)]:
        return own[0]
    path = elsewhere.source.path
    reached = document.imported.get(path.resolve()) if path else None
    return reached[0] if reached else Span(document.source, 0, 0)
