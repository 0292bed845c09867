"""Parameters, `if`, `for`, `--define` and imports."""

import pytest

import lambdarho
from tests.support import SAMPLES, refusal


def bits(program):
    (found,) = (
        (lambdarho.parse(program) if isinstance(program, str) else program).evaluate().probabilities
    )
    return found


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("|00> |> for k in 3..1 { X }", "00"),
        ("|000> |> for k in -1..1 { X[k+1] }", "110"),
        ("def n(k) = if k <= 1 then 1 else k * n(k-1) def main = X[n(3) - 1] |0>^n(3)", "000001"),
        ("def both(s) = s & s def main = both(X |0>) & both(|0>)", "1100"),
        ("def at(f) = f |0> & f |00> def main = at(\\x. X x)", "110"),
        ("def map(f, n) = f(n) def one(k) = X[k] |00> def main = map(one, 1)", "01"),
        ("def grow(n) : n -o 2*n+1 = \\x. x & |1>^(n+1) def main = grow(1) |0>", "011"),
        ("def f(k) = X def X = I def main = f(0) |0>", "1"),
        ("if 1 != 1 then undefined else |1>", "1"),
        ("(\\y. |0> |> for k in 0..1 { \\x. x & y }) |1>", "01"),
        ("def up(n) = if n == 0 then |1> else Z up(n-1) def main = up(4000)", "1"),
    ],
)
def test_expansion(text, expected):
    assert bits(text) == expected


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("for k in 0..10^12 { H }", "too-large"),
        ("for k in 0..1.5 { H }", "wrong-number"),
        ("def f(n) = if n == 0 then H else f(n-1) >> f(n-1) def main = f(60)", "too-large"),
        ("def f(G, n) = if n == 0 then G else f(G G, n-1) def main = f(H, 60)", "too-large"),
        ("def f(s) = s & s def main = \\x. f(x)", "not-closed"),
        ("\\y. repeat \\x. π^1 y until 1", "not-closed"),
        ("def f(a, a) = a def main = |0>", "name-clash"),
        ("def f(a) = a def main = f", "wrong-arguments"),
        ("if H == 1 then |0> else |1>", "wrong-kind"),
        ("repeat π^2 until 1", "type-mismatch"),
        ("repeat \\x:1. π^1 (x & |0>) until 1", "type-mismatch"),
    ],
)
def test_refusals(text, code):
    assert refusal(text).code == code


@pytest.mark.parametrize("fault", ["CNOT[k, 1]", "\\x. x & x", "(H : 1 -o 2)", "Rx(1/(k-1))"])
def test_an_error_shows_the_definition_and_the_calls_that_led_there(fault):
    error = refusal(f"def inner(k) = {fault}\ndef outer(n) = inner(n - 1)\ndef main = outer(2)")
    calls = [(note.span.line, note.text) for note in error.notes if "call" in note.text]
    assert (error.line, calls) == (1, [(2, "in the call inner(1)"), (3, "in the call outer(2)")])


def test_define_overrides_a_number(lrho):
    fourier = SAMPLES / "fourier.lrho"
    assert lrho("check", fourier, "--define", "n=4*5").out == "20 -o 20\n"
    assert lambdarho.load(fourier, define={"n": 7}).type == "7 -o 7"
    text = "def a = 0 def b = a * 2 def main = Ry(b) |0>"
    assert bits(lambdarho.parse(text, define={"a": "-pi/2"})) == "1"
    for wrong in ("m=3", "main=3", "n=H", "n=1/0", "n=)"):
        assert lrho("check", fourier, "--define", wrong).status == 1
    assert lrho("check", fourier, "--define", "n").status == 2


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            path = tmp_path / f"{name.replace('_', '/')}.lrho"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return tmp_path / "main.lrho"

    return write


def test_imports_are_relative_and_may_meet_again(files):
    main = files(
        main='import "lib/a.lrho" import "lib/b.lrho" def main : Two = a & b',
        lib_a='import "base.lrho" def a = one def main = |+>',
        lib_b='import "../lib/base.lrho" import "std" def b = mcx(0) one',
        lib_base="type Two = 2 def one = X |0>",
    )
    assert bits(lambdarho.load(main)) == "10"


@pytest.mark.parametrize(
    ("others", "code", "file", "line"),
    [
        ({}, "unreadable-file", "main", 2),
        ({"a": '\n\nimport "main.lrho"'}, "import-cycle", "a", 3),
        ({"a": 'import "a.lrho"'}, "import-cycle", "a", 1),
        ({"a": "def mine = |0>"}, "name-clash", "main", 2),
        ({"a": "def late = |0>"}, "name-clash", "main", 3),
        ({"a": "\ndef bad = CNOT (H |0>)"}, "width-mismatch", "a", 2),
        ({"a": "calculus rho def d = discard[0]"}, "not-in-calculus", "a", 1),
    ],
)
def test_import_errors(files, others, code, file, line):
    main = files(main='def mine = |1>\nimport "a.lrho"\ndef late = |1> def main = mine', **others)
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.load(main)
    error = caught.value
    assert (error.code, error.span.source.path.stem, error.line) == (code, file, line)


def test_a_header_covers_what_the_file_uses_of_an_import():
    assert bits('calculus rho import "std" def main = mcx(1) |10>') == "11"
    assert refusal('calculus rho import "std" def main = teleport').code == "not-in-calculus"


def test_an_imported_file_is_never_overwritten(lrho, files):
    main = files(main='import "a.lrho" def main = a', a="def a = |1>")
    assert lrho("compile", main, "-o", main.with_name("a.lrho")).status == 1
    assert bits(lambdarho.load(main)) == "1"
