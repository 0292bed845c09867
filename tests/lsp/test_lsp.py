"""The language server, as a real client sees it over standard input and output."""

import asyncio
import itertools
import random
import re
import sys
from collections import defaultdict
from pathlib import Path

import pytest
from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient
from pygls.uris import to_fs_path

from lambdarho.formatting import format_text
from lambdarho.lsp.vocabulary import builtins_of
from tests.support import SAMPLES

CURSOR = "‸"


class Editor:
    """A client that waits for each answer. A text may hold a cursor."""

    def __init__(self, folder, encoding="utf-16", markup=lsp.MarkupKind.Markdown, trees=True):
        self.folder, self.encoding = folder, encoding
        self.loop, self.numbers = asyncio.new_event_loop(), itertools.count(1)
        self.client = LanguageClient("test", "1")
        self.published = defaultdict(asyncio.Queue)

        @self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params):
            self.published[params.uri].put_nowait(params)

        self.wait(self.client.start_io(sys.executable, "-m", "lambdarho", "lsp", "--stdio"))
        able = lsp.ClientCapabilities(
            general=lsp.GeneralClientCapabilities(position_encodings=[encoding]),
            text_document=lsp.TextDocumentClientCapabilities(
                hover=lsp.HoverClientCapabilities(content_format=[markup]),
                document_symbol=lsp.DocumentSymbolClientCapabilities(
                    hierarchical_document_symbol_support=trees
                ),
            ),
        )
        self.wait(self.client.initialize_async(lsp.InitializeParams(able)))
        self.tell("initialized", lsp.InitializedParams())

    def wait(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, 60))

    def tell(self, method, params):
        async def send():
            getattr(self.client, method)(params)

        self.wait(send())

    def ask(self, method, params):
        return self.wait(getattr(self.client, f"text_document_{method}_async")(params))

    def stop(self):
        self.wait(self.client.shutdown_async(None))
        self.tell("exit", None)
        process = self.client._server
        process.stdin.close()
        complaints = self.wait(process.stderr.read())
        self.wait(self.client.stop())
        self.loop.close()
        assert (process.returncode, complaints) == (0, b"")

    def open(self, text, uri=None):
        self.uri = uri or (self.folder / f"é {next(self.numbers)}.lrho").as_uri()
        self.file = lsp.TextDocumentIdentifier(self.uri)
        self.text = text.replace(CURSOR, "")
        *above, line = re.split("\r\n|\r|\n", text.split(CURSOR)[0])
        self.cursor = lsp.Position(len(above), len(self.units(line)) // self.unit)
        item = lsp.TextDocumentItem(self.uri, "lrho", 0, self.text)
        self.tell("text_document_did_open", lsp.DidOpenTextDocumentParams(item))
        return self.diagnostics()

    def type(self, text):
        file = lsp.VersionedTextDocumentIdentifier(version := next(self.numbers), self.uri)
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        self.tell("text_document_did_change", lsp.DidChangeTextDocumentParams(file, [change]))
        self.text = text
        return version

    def diagnostics(self, version=None):
        while True:
            params = self.wait(self.published[self.uri].get())
            if version in (None, params.version):
                return list(params.diagnostics)

    def hover(self, text):
        self.open(text)
        found = self.ask("hover", lsp.HoverParams(self.file, self.cursor))
        return found and found.contents.value

    def definition(self, text):
        self.open(text)
        return self.ask("definition", lsp.DefinitionParams(self.file, self.cursor))

    def completion(self, text):
        self.open(text)
        found = self.ask("completion", lsp.CompletionParams(self.file, self.cursor))
        return {item.label: item for item in found}

    def formatted(self):
        options = lsp.FormattingOptions(tab_size=4, insert_spaces=True)
        edits = self.ask("formatting", lsp.DocumentFormattingParams(self.file, options))
        text = self.text
        for edit in edits or []:
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text

    @property
    def unit(self):
        return len(self.units("a"))

    def units(self, text):
        return text.encode(self.encoding.replace("16", "16-le"), "surrogatepass")

    def offset(self, position):
        starts = [0, *(end.end() for end in re.finditer("\r\n|\r|\n", self.text))]
        start = starts[position.line]
        head = self.units(self.text[start:])[: position.character * self.unit]
        return start + len(head.decode(self.encoding.replace("16", "16-le"), "surrogatepass"))

    def at(self, place):
        return self.text[self.offset(place.start) : self.offset(place.end)]


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    yield (started := Editor(tmp_path_factory.mktemp("project")))
    started.stop()


def test_diagnostics_follow_the_typing(editor):
    assert editor.open("") == []
    for text in ("def a = H", "def a = H (", "def a = Hh |0>\ndef b = \\x. x & x"):
        version = editor.type(text)
    unknown, cloned = editor.diagnostics(version)
    assert (unknown.code, editor.at(unknown.range)) == ("unknown-name", "Hh")
    assert "help: did you mean `H`?" in unknown.message
    assert cloned.code == "cloned"
    assert editor.at(cloned.related_information[0].location.range) == "x"
    assert editor.diagnostics(editor.type("H |0>")) == []
    (rounded,) = editor.diagnostics(editor.type("H [0.866 0.5]"))
    assert (rounded.code, editor.at(rounded.range)) == ("rounded", "[0.866 0.5]")
    assert editor.diagnostics(editor.type("def main = 3"))[0].code == "wrong-kind"
    editor.tell("text_document_did_close", lsp.DidCloseTextDocumentParams(editor.file))
    assert editor.diagnostics() == []


PLACED = [
    "def 𝜓 = |0> def main = 𝜓 & oops",
    "# a\r\n\r\n# \x0c \u2028\rdef main = oops\r\n",
    "\ufeffdef e\u0301e\u0301 = |0> def main = e\u0301é & oops",
    "mea\u200bsure^1 (\u200b\u200b|0> & oops)",
    "calculus bang\n⟨new, oops⟩",
    "calculus nonlinear\ndef a = ⟨0, oops⟩",
]


@pytest.mark.parametrize("text", PLACED)
def test_an_error_is_marked_where_it_stands(editor, text):
    (found,) = editor.open(text)
    assert editor.at(found.range) == "oops"


def test_a_client_that_counts_bytes_and_has_no_markdown_or_trees(tmp_path):
    other = Editor(tmp_path, "utf-8", lsp.MarkupKind.PlainText, trees=None)
    try:
        assert [other.at(other.open(text)[0].range) for text in PLACED] == ["oops"] * len(PLACED)
        assert other.hover("# *a*\ndef 𝜓 = |0> def b = 𝜓 & ‸𝜓") == "def 𝜓 : 1\n\n*a*"
        found = other.ask("document_symbol", lsp.DocumentSymbolParams(other.file))
        assert [other.at(each.location.range) for each in found] == ["def 𝜓 = |0>", "def b = 𝜓 & 𝜓"]
        assert {each.location.uri for each in found} == {other.uri}
    finally:
        other.stop()


@pytest.mark.parametrize("wrong", ["def a = (", "def a = oops", "def a = CNOT |0>"])
def test_an_error_in_an_import_shows_at_the_import(editor, wrong):
    (inner := editor.folder / "inner.lrho").write_text("\n" + wrong)
    (editor.folder / "outer.lrho").write_text('import "inner.lrho"')
    (found,) = editor.open('import "std"\nimport "outer.lrho"\ndef main = |0>')
    assert editor.at(found.range) == '"outer.lrho"'
    assert "inner.lrho:2:" in found.message
    assert found.related_information[0].location.uri == inner.resolve().as_uri()


def test_a_change_on_disk_checks_the_open_files_again(tmp_path):
    other = Editor(tmp_path)
    try:
        assert other.open('import "late.lrho" def main = a')[0].code == "unreadable-file"
        (path := tmp_path / "late.lrho").write_text("def a = |0>")
        saved = lsp.DidSaveTextDocumentParams(lsp.TextDocumentIdentifier(path.as_uri()))
        other.tell("text_document_did_save", saved)
        assert other.diagnostics() == []
    finally:
        other.stop()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("def ‸bell = CNOT (H |00>)", "def bell : 2"),
        ("def id = \\x. x def main = id‸ |0>", "def id : forall X. X -o X"),
        ("def n = 1 + 2 def main = |0>^‸n", "def n = 3"),
        ("def f(n) : n = |0>^n def main = ‸f(2)", "def f(n) : n"),
        ("type B = 1 -o 1 def B = H def f : ‸B = B", "type B = 1 -o 1"),
        ("CN‸OT |00>", "CNOT : 2 -o 2"),
        ("λx. ‸Ry(1) x", "Ry(theta)"),
        ("def H = |00> def main = ‸H", "def H : 2"),
        ('import "std" def main = ‸bell', "def bell : 2"),
        ("λx. CNOT ‸x", "x : 2"),
        ("\\f ‸x. f x", "x : X"),
        ("\\x. letcase ‸y = π^1 (x & |00>) in {y, y}", "y : 3"),
        ("let r = π^1 |00> in letcase r = ‸r in {r, r}", "r : (1, 2)"),
        ("def f(n) = let x = |0>^n in ‸x def main = f(1) & f(3)", "x : 1 or 3"),
        ("def a = ( def b = oops def c = CNOT |0> def d = \\x. CCX ‸x", "x : 3"),
        ("def a = |00> def main = H (‸a", "def a : 2"),
        ("def a = let x = |0> in CNOT ‸x", "x : 1"),
        ("def a : 2 = oops def b = ‸a", "def a : 2"),
        ("def a = CNOT |0> def b = a def c = ‸b", "def b"),
        ("let a & (b : 2) & ‸c = |0>^6 in c", "c : 3"),
        ("\\(c & t). CNOT ‸t", "t : 2"),
        ("let (b, ‸y) = π^1 |00> in y", "y : 2"),
        ("let (‸b, y) = π^2 |000> in y", "b : 2 bits"),
        ("\\(b, y). if ‸b[2] { X } y", "b : 3 bits"),
        ("let (b, y) = π^2 |00> in let s = parity(b) in (‸s, y)", "s : 1 bit"),
        ("let (b, y) = π^2 |00> in let k = b + 1 in let j = k in Rx(‸j) y", "j : number"),
        ("def f(m) = if ‸m[0] { X } def main = let (b, y) = π^2 |00> in f(b) y", "m : 2 bits"),
        ("let (b, y) = π^1 |0> in CNOT (if ‸b { X } y)", "b : 1 bit"),
        ("‸parity(1)", "parity(b)"),
        ("calculus bang (\\!f. ‸f) !new", "f"),
        ("calculus bang ‸new", "new"),
        ("calculus nonlinear def ‸f = \\x. H x def g = (", "def f : bit -> bit"),
        ("calculus nonlinear def f = \\p. let <a, b> = CNOT ‸p in a", "p : bit & bit"),
        ("calculus nonlinear \\<x, <y : bit, z>>. ‸y", "y : bit"),
        ("calculus nonlinear let x : bit = inj0 * in ‸x", "x : bit"),
        ("calculus nonlinear \\x y. ‸y", "y : B"),
        ("calculus nonlinear match 0 [a => ‸a | b => b]", "a : unit"),
    ],
)
def test_hover(editor, text, expected):
    assert editor.hover(text).split("\n")[:3] == ["```lrho", expected, "```"]


@pytest.mark.parametrize("text", ["H |0> # ‸H", "H  ‸ |0>", "‸oops", "def a = ‸b def b = H"])
def test_no_hover(editor, text):
    assert editor.hover(text) is None


def test_a_comment_is_shown_as_text(editor):
    shown = editor.hover("# no\n\n# ![a](b) <b>\n// `c` *d*\ndef ‸a = H")
    assert shown.split("\n\n")[1] == r"!\[a\](b) \<b\> \`c\` \*d\*"
    assert "Bit k of the whole number" in editor.hover('import "std" def a = ‸bit(1, 0)')


def test_every_built_in_name_is_described():
    assert [name for name, found in builtins_of("rho").items() if not found.prose] == []


@pytest.mark.parametrize(
    "text",
    [
        "def §a = H def b = ‸a",
        "def Z₃ = Z def §b₁ = H def c = ‸b1",
        "def x = H def b = \\§x. (\\x. x) ‸x",
        "def §x = H def b = let x = ‸x in x",
        "def f(§n) : ‸n = |0>^n",
        "def §f(n) = ‸f(n)",
        "for §k in 0..2 { H[‸k] }",
        "measure[for §k in [0, 2..4] { ‸k, k+4..k+6 }]",
        "def §k = 1 def f = for k in [‸k] { H[k] }",
        "let a & (§b : 2) & c = x in ‸b",
        "def §n = 2 def f = \\((a : ‸n) & n). a",
        "def §b = |00> def c = let a & b = ‸b in a",
        "\\(§b, c & d). if ‸b[0] == 1 { X } c",
        "\\x (b, (c & §d)). ‸d",
        "def f = let (§b, (y : 2) & _) = r in if ‸b {",
        "def f : forall §A. A -o A = \\x:‸A. x",
        "def §a = ( def b = ‸a",
        "def b = \\§q. letcase y = π^1 ‸q in {",
        "calculus bang def a = \\!§x. let <a, b> = x in ‸x",
        "calculus nonlinear def a = match 0 [x => x | §x => ‸x]",
    ],
)
def test_definition(editor, text):
    found = editor.definition(text.replace("§", ""))
    assert (found.uri, editor.offset(found.range.start)) == (editor.uri, text.index("§"))


def test_definition_in_other_files(editor):
    (far := editor.folder / "far.lrho").write_text('import "std"\ndef ghz = |0>\ndef bad = (')
    (near := editor.folder / "near.lrho").write_text('import "far.lrho"')
    found = editor.definition('import "near.lrho" import "std" def main = ‸ghz')
    assert (found.uri, found.range.start) == (far.resolve().as_uri(), lsp.Position(1, 4))
    assert editor.definition('import "ne‸ar.lrho"').uri == near.resolve().as_uri()
    found = editor.definition('import "std" def main = ‸qft(2)')
    lines = Path(to_fs_path(found.uri)).read_text("utf-8").split("\n")
    assert lines[found.range.start.line].startswith("def qft(n)")
    assert editor.definition("‸H") is None


@pytest.mark.parametrize(
    ("text", "offered", "withheld"),
    [
        ("def a = H def b = \\x. (\\y. y) ‸ def c = H", "a x CNOT letcase", "b c y qft new"),
        ("def a = H def b(n) = \\x y. let z = x in (‸", "a b n x y z", ""),
        ("def f = \\(m, (a : n) & _). ‸a", "m a parity", "_ n"),
        ("def f = \\(c & t). let (m, (a : n) & _) = c in if ‸", "c t m a", "_ n"),
        ('import "std" def main = q‸', "qft bell", "main"),
        ("type B = 1 def f : B‸ = |0>", "B forall", "H"),
        ("calculus bang def a = \\x. <x, ‸", "x new meas H", "letcase discard"),
        ("calculus nonlinear \\x. ‸", "x match inj0", "new"),
        ("calculus ‸", "rho2 bang nonlinear", "H"),
        ("H # ‸", "", "H def"),
    ],
)
def test_completion(editor, text, offered, withheld):
    labels = editor.completion(text).keys()
    assert labels >= set(offered.split())
    assert labels.isdisjoint(withheld.split())


def test_completions_have_types_and_the_nearest_come_first(editor):
    items = editor.completion("def a = |00> def b = \\x. H ‸")
    assert items["a"].detail == "def a : 2"
    assert items["x"].sort_text < items["a"].sort_text < items["H"].sort_text


@pytest.mark.parametrize(
    "text", ["# a\r\ndef 𝜓=H\r\n\r\n\r\n# b\r\n", "H  |0> # 𝜓", "H\n\n\n", "\n\nH\n", "H\n", " "]
)
def test_formatting(editor, text):
    editor.open(text)
    assert editor.formatted() == format_text(text)


def test_a_syntax_error_is_not_formatted(editor):
    editor.open("H   (")
    assert editor.formatted() == "H   ("


def test_the_declarations_of_a_file_that_was_never_saved(editor):
    assert editor.open('import "std" type B = 1 def a = \\x. x', "untitled:Untitled-1") == []
    found = editor.ask("document_symbol", lsp.DocumentSymbolParams(editor.file))
    assert [symbol.name for symbol in found] == ["B", "a"]


def test_a_symbol_spans_its_whole_definition(editor):
    texts = ["def a(n) =  # b\n  H\n  >> X", "def c = (", "type D = 1"]
    editor.open("  # more\n\n# about\n".join(texts) + "\n")
    found = editor.ask("document_symbol", lsp.DocumentSymbolParams(editor.file))
    assert [editor.at(symbol.range) for symbol in found] == texts
    assert [editor.at(symbol.selection_range) for symbol in found] == ["a", "c", "D"]


def damaged_samples():
    rng = random.Random(0)
    for path in sorted(SAMPLES.rglob("*.lrho"))[::2]:
        text = re.sub("#.*\n", "", path.read_text("utf-8"))
        cut = rng.randrange(len(text))
        yield text[:cut] + CURSOR + rng.choice(["", "(", '"', "λ", " def "]) + text[cut + 2 :]


def test_the_server_survives_any_text(editor):
    odd = ["\0‸\x1b", "a\ud800‸", 'import "\0‸"', 'import "."‸', "def " * 100, "(" * 3000 + "‸H"]
    odd += [
        f'import "{"a" * 300}‸"',
        "H (" * 3000 + "‸H" + ")" * 3000,
        "def f(n) = f(n+1) def a = ‸f(0)",
    ]
    for text in [*odd, *damaged_samples()]:
        assert all(found.code for found in editor.open(text)), text
        for place in (editor.cursor, lsp.Position(10**6, 10**6), lsp.Position(0, 10**6)):
            editor.ask("hover", lsp.HoverParams(editor.file, place))
            editor.ask("definition", lsp.DefinitionParams(editor.file, place))
        editor.ask("completion", lsp.CompletionParams(editor.file, editor.cursor))
        editor.formatted()
    assert editor.hover("‸H")


def test_a_missing_extra_is_named(lrho, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls.lsp.server", None)
    finished = lrho("lsp")
    assert (finished.status, finished.out) == (1, "")
    assert 'pip install ".[lsp]"' in finished.err


def test_an_imported_circuit_is_a_definition(editor):
    (editor.folder / "c.qasm").write_text("qubit[2] q; cx q[0], q[1];")
    assert not editor.open('import "c.qasm" as add\ndef main = add |00>')
    assert "2 -o 2" in editor.hover('import "c.qasm" as add\ndef main = ‸add |00>')
    found = editor.definition('import "c.qasm" as add\ndef main = ‸add |00>')
    assert (found.range.start.line, found.range.start.character) == (0, 19)
