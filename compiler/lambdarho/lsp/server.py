"""The protocol's side: messages in, work on one thread in the background, messages out."""

import asyncio
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

import numpy as np
from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.lsp import answers, problems
from lambdarho.lsp.documents import Document
from lambdarho.lsp.problems import Places

T = TypeVar("T")

_PAUSE = 0.15
"""Seconds without a keystroke before a file is checked."""


class _Server(LanguageServer):
    def __init__(self, chosen: limits.Limits) -> None:
        # To apply an edit, pygls also breaks lines at form feeds and U+2028, and editors do not.
        super().__init__("lrho", version("lambdarho"), lsp.TextDocumentSyncKind.Full)
        self.limits = chosen
        self.files: dict[str, Places] = {}
        self.was_shut_down = False
        self._checks: dict[str, asyncio.Task[None]] = {}
        # One thread, since the recursion limit that `deep_stack` sets is that of the process.
        self._worker = ThreadPoolExecutor(1)

    def refresh(self, uri: str, pause: float = 0) -> None:
        """Forget what was known about a file, and check it again."""
        path = to_fs_path(uri) if uri.startswith("file:") else None
        text = self.workspace.get_text_document(uri).source
        document = Document(text, path or uri, Path(path) if path else None)
        self.forget(uri)
        self.files[uri] = Places(document, uri, self.workspace.position_codec.client_num_units)
        self._checks[uri] = asyncio.create_task(self._check(uri, pause))

    def forget(self, uri: str) -> None:
        if self.files.pop(uri, None):
            self._checks.pop(uri).cancel()

    async def answer(self, uri: str, work: Callable[[Places], T]) -> T | None:
        """None if the file is not open, or the work is refused, which its diagnostics explain."""
        if (places := self.files.get(uri)) is None:
            return None
        try:
            return await asyncio.wrap_future(self._worker.submit(self._guarded, work, places))
        except ProgramError:
            return None

    def _guarded(self, work: Callable[[Places], T], places: Places) -> T:
        with limits.applying(self.limits), limits.deep_stack(None), np.errstate(all="ignore"):
            return work(places)

    async def _check(self, uri: str, pause: float) -> None:
        await asyncio.sleep(pause)
        try:
            found = await self.answer(uri, problems.diagnostics) or []
        except Exception as error:
            found = [problems.fault(error)]
        number = self.workspace.get_text_document(uri).version
        self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, number))


def serve(chosen: limits.Limits) -> int:
    """Speak the protocol on standard input and output, and return the exit status."""
    server = _Server(chosen)
    _follow_files(server)
    _answer_requests(server)
    # The protocol gets the two streams to itself. No library can then print into it, and no
    # program can import from it.
    reader, writer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    server.start_io(reader, writer)
    return 0 if server.was_shut_down else 1


def _follow_files(server: _Server) -> None:
    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: lsp.DidOpenTextDocumentParams) -> None:
        server.refresh(params.text_document.uri)

    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: lsp.DidChangeTextDocumentParams) -> None:
        server.refresh(params.text_document.uri, _PAUSE)

    @server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
    @server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def saved(params: lsp.DidSaveTextDocumentParams | lsp.DidChangeWatchedFilesParams) -> None:
        """Imports are read from disk, so any open file may have changed its meaning."""
        for uri in list(server.files):
            server.refresh(uri, _PAUSE)

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: lsp.DidCloseTextDocumentParams) -> None:
        server.forget(uri := params.text_document.uri)
        server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))

    @server.feature(lsp.SHUTDOWN)
    def shut_down(params: None) -> None:
        server.was_shut_down = True
        for uri in list(server.files):
            server.forget(uri)


def _answer_requests(server: _Server) -> None:
    @server.feature(lsp.TEXT_DOCUMENT_HOVER)
    async def hover(params: lsp.HoverParams) -> lsp.Hover | None:
        able = server.client_capabilities.text_document
        formats = (able and able.hover and able.hover.content_format) or []
        markdown = lsp.MarkupKind.Markdown in formats
        work = partial(answers.hover, position=params.position, markdown=markdown)
        return await server.answer(params.text_document.uri, work)

    @server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
    async def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
        work = partial(answers.definition, position=params.position)
        return await server.answer(params.text_document.uri, work)

    @server.feature(lsp.TEXT_DOCUMENT_COMPLETION)
    async def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem] | None:
        work = partial(answers.completion, position=params.position)
        return await server.answer(params.text_document.uri, work)

    @server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
    async def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
        return await server.answer(params.text_document.uri, answers.formatting)

    @server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    async def symbols(params: lsp.DocumentSymbolParams) -> lsp.DocumentSymbolResult:
        able, uri = server.client_capabilities.text_document, params.text_document.uri
        if (wish := able and able.document_symbol) and wish.hierarchical_document_symbol_support:
            return await server.answer(uri, answers.declarations)
        return await server.answer(uri, answers.flat_declarations)
