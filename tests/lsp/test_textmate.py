"""The editors' word lists are in step with the language, and the extension's files fit together."""

import json
import re

import pytest

from lambdarho.calculi.rho.elaboration.builtins import BORROWED, BUILTINS
from lambdarho.formatting.concrete import tables_for
from lambdarho.lsp.vocabulary import KEYWORDS
from tests.support import ROOT

EXTENSION = ROOT / "editors" / "vscode"


def load(name):
    return json.loads((EXTENSION / name).read_text("utf-8"))


GRAMMAR = load("syntaxes/lrho.tmLanguage.json")


def words(sections, *scopes):
    """The words in the lists `(?:a|b)` of the rules that give one of these scopes."""
    rules = [rule for section in sections for rule in GRAMMAR["repository"][section]["patterns"]]
    patterns = [rule["match"] for rule in rules if rule.get("name", "").startswith(scopes)]
    lists = re.findall(r"\(\?:([\w|]+)\)\(\?!", " ".join(patterns))
    return {word for found in lists for word in found.split("|")}


@pytest.mark.parametrize("family", KEYWORDS)
def test_the_keywords_are_those_that_the_parser_reserves(family):
    reserved = re.search(r"calculus[\w|]+", tables_for(family).patterns["_NAME"])[0].split("|")
    assert words([family, "shared"], "keyword", "storage") == set(reserved)
    assert sorted(KEYWORDS[family]) == sorted(reserved)


def test_the_built_in_names():
    assert words(["shared"], "support.class.gate") == {n for n in BORROWED if n[0].isupper()}
    assert words(["rho", "shared"], "support", "constant") | {"π"} == set(BUILTINS)


def test_each_section_is_included():
    included = re.findall(r'"include": "#(\w+)"', json.dumps(GRAMMAR))
    assert set(included) == set(GRAMMAR["repository"])


def test_the_manifest_names_what_is_there():
    manifest = load("package.json")
    (language,), (grammar,) = (manifest["contributes"][key] for key in ("languages", "grammars"))
    assert load(grammar["path"])["scopeName"] == grammar["scopeName"]
    assert load(language["configuration"])["comments"] == {"lineComment": "#"}
    assert grammar["language"] == language["id"]
    assert f'language: "{language["id"]}"' in (EXTENSION / manifest["main"]).read_text("utf-8")
