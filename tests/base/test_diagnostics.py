"""Errors are data: they have kinds, are never edited, and are built only in errors modules."""

import ast
import pickle

import pytest

from lambdarho.base import diagnostics, limits
from lambdarho.base.diagnostics import Note, ProgramError, TooLarge, Unfinished, UnknownValue
from lambdarho.base.source import Source, Span
from tests.support import ROOT, refusal

SOURCE = Source("file", "one two")
ONE, TWO = Span(SOURCE, 0, 3), Span(SOURCE, 4, 7)
KINDS = {
    name
    for name, kind in vars(diagnostics).items()
    if isinstance(kind, type) and issubclass(kind, ProgramError)
}
BUILDERS = {*KINDS, "TargetError", "exceeded"}


def test_the_code_picks_the_kind():
    assert isinstance(ProgramError(code="too-large", message="m", span=None, remedy="r"), TooLarge)
    assert isinstance(limits.exceeded("size", "m", None, "r"), TooLarge)
    assert not isinstance(limits.too_deep(None), TooLarge)
    assert type(ProgramError("cloned", "m", None, "r")) is ProgramError


@pytest.mark.parametrize(
    ("text", "kind", "is_one"),
    [
        ("H (|0>", Unfinished, True),
        ("H |0>)", Unfinished, False),
        ("nothing", UnknownValue, True),
        ("calculus bang nothing", UnknownValue, True),
        ("\\x:Nothing. x", UnknownValue, False),
    ],
)
def test_one_code_may_have_finer_kinds(text, kind, is_one):
    assert isinstance(refusal(text), kind) == is_one


def test_a_copy_leaves_the_original_alone():
    error = refusal("def a = Hh def main = Xx")
    before = str(error)
    copy = error.amended(span=TWO, remedy="other").noted(Note(ONE, "here"))
    assert str(error) == before
    assert (type(copy), copy.span, copy.remedy) == (UnknownValue, TWO, "other")
    assert [each.notes for each in copy.errors] == [[Note(ONE, "here")]] * 2


def test_only_an_error_without_a_place_is_given_one():
    assert ProgramError("cloned", "m", None, "r").placed(ONE).placed(TWO).span == ONE


def test_pickling_keeps_the_kind_and_every_part():
    error = refusal("def a = Hh def main = (").amended(remedy="other").noted(Note(ONE, "here"))
    again = pickle.loads(pickle.dumps(error))
    assert [type(each) for each in again.errors] == [UnknownValue, Unfinished]
    assert str(again) == str(error)


def test_a_deep_recursion_keeps_no_chain_of_copies():
    error, chain = refusal("def f(n) = if n == 0 then Hh else f(n - 1) def main = f(200)"), 0
    assert len(error.notes) == 201
    while error := error.__context__:
        chain += 1
    assert chain < 5


def test_the_pieces_have_roles():
    error = ProgramError("cloned", "m", TWO, "r", [Note(ONE, "first")])
    assert [piece for piece in error.pieces() if piece[0] != "plain"] == [
        ("title", "error[cloned]: m"),
        ("arrow", " -->"),
        ("marks", "  |     ^^^"),
        ("arrow", " -->"),
        ("note", "  | --- first"),
        ("help", "help:"),
    ]


def places_in_the_source(wanted):
    for package in ("compiler", "targets"):
        for path in sorted((ROOT / package).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if wanted(node):
                    yield path, f"{path.relative_to(ROOT)}:{node.lineno}"


def builds_an_error(node):
    if not isinstance(node, ast.Call):
        return False
    name = ast.unparse(node.func).split(".")[-1]
    # `density` has a `TooLarge` of its own, which is no refusal yet and has up to two arguments.
    return name in BUILDERS and (name != "TooLarge" or len(node.args + node.keywords) > 2)


def test_errors_are_built_only_in_errors_modules():
    places = list(places_in_the_source(builds_an_error))
    assert len(places) > 100
    # The limits have the constructor of their own refusals.
    allowed = ("errors.py", "*_errors.py", "base/limits.py")
    assert [place for path, place in places if not any(map(path.match, allowed))] == []
