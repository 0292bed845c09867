"""The parsers' tables: their cache, and our driver against lark's own."""

import os
import random
import subprocess
import sys
from pathlib import Path

import lark
import pytest

import lambdarho.calculi.rho
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho.parser import KEYWORDS
from lambdarho.parsing import analysis, grammars, scanners
from lambdarho.parsing.driver import Parser
from tests.support import SAMPLES

GRAMMAR = [Path(lambdarho.calculi.rho.__file__).with_name("grammar.lark")]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "lambdarho"


@pytest.fixture
def analysed(monkeypatch):
    """The grammars that were analysed."""
    seen, analyse = [], analysis.analyse
    monkeypatch.setattr(analysis, "analyse", lambda text: seen.append(text) or analyse(text))
    return seen


def test_tables_are_made_once_for_each_grammar(cache, analysed):
    first = grammars.tables_of(GRAMMAR, KEYWORDS)
    assert grammars.tables_of(GRAMMAR, KEYWORDS).actions == first.actions
    assert len(analysed) == 1
    assert "other" in grammars.tables_of(GRAMMAR, "other").patterns["_NAME"]
    assert len(analysed) == len(list(cache.iterdir())) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b'"first": ', b'"first": 1'),
        lambda data: b"\x80\x04cos\nsystem\n",
    ],
    ids=["empty", "cut", "altered", "foreign"],
)
def test_a_damaged_entry_is_made_again(cache, analysed, damage):
    grammars.tables_of(GRAMMAR, KEYWORDS)
    (entry,) = cache.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    for _ in range(2):
        grammars.tables_of(GRAMMAR, KEYWORDS)
    assert len(analysed) == 2


def test_a_cache_that_cannot_be_written_only_costs_time(cache):
    cache.write_text("a file where the folder should be")
    assert grammars.tables_of(GRAMMAR, KEYWORDS).actions


def test_processes_that_start_at_once_all_succeed(cache):
    command = [sys.executable, "-m", "lambdarho", "check", "-e", "H |0>"]
    started = [subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ) for _ in range(4)]
    assert [process.communicate()[0] for process in started] == [b"1\n"] * 4
    assert len(list(cache.iterdir())) == 1


def test_a_compile_with_a_warm_cache_imports_no_library_that_it_does_not_use():
    lambdarho.parse("|0>")
    script = (
        "import sys; from lambdarho.cli import execute; execute(['compile', '-e', 'H |0>']);"
        "sys.exit(len({'lark', 'numpy', 'asyncio', 'lambdarho.density'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize("one_by_one", [0, 10**9])
def test_the_driver_builds_the_trees_that_lark_builds(cache, analysed, one_by_one, monkeypatch):
    monkeypatch.setattr(scanners, "_TOKENS_ONE_BY_ONE", one_by_one)
    tables = grammars.tables_of(GRAMMAR, KEYWORDS)
    theirs = lark.Lark(analysed[0], parser="lalr", maybe_placeholders=False)

    def node(kind):
        return lambda _, *parts: lark.Tree(kind, [getattr(p, "text", p) for p in parts])

    def tree_or_none(parse, text):
        try:
            return parse(text)
        except (lark.UnexpectedInput, ProgramError):
            return None

    ours, draw, accepted = Parser(tables, node), random.Random(1), 0
    for sample in sorted(SAMPLES.glob("*.lrho")):
        whole = sample.read_text(encoding="utf-8")
        cuts = [draw.randrange(len(whole)) for _ in range(12)]
        for text in [whole, *(whole[:k] + whole[k + draw.randint(1, 3) :] for k in cuts)]:
            tree = tree_or_none(lambda t: ours.parse(Span(Source("", t), 0, len(t))), text)
            assert tree == tree_or_none(theirs.parse, text)
            accepted += tree is not None
    assert accepted > 50
