"""The formatter keeps comments and meaning, and a second run changes nothing."""

import codecs
import io
import random
import re
import unicodedata

import pytest

import lambdarho
from lambdarho import formatting
from lambdarho.base.source import Source
from lambdarho.calculi.rho.dialects import DIALECTS, FULL
from lambdarho.formatting import format_text
from lambdarho.formatting.concrete import parse
from lambdarho.formatting.trees import Token, walk
from lambdarho.program import Program
from tests import dynamic_generator
from tests.generator import program
from tests.support import SAMPLES, TESTS, assert_close, density

MODES = [None, "ascii", "unicode"]
FILES = [*sorted(SAMPLES.rglob("*.lrho")), *sorted((TESTS / "cases").glob("*/*.lrho"))]


def comments(text):
    return [found for found in re.findall(r'"[^"\n]*"|((?:#|//).*)', text) if found]


def meaning(text, path=None):
    """The types and the circuit, or else the codes of the errors."""
    try:
        checked = Program(Source.of(text, "program", path), limits={"recursion": 200})
        return checked.definitions, checked.compile(optimize=False).to_qasm3()
    except lambdarho.ProgramError as error:
        return [each.code for each in error.errors]


def assert_kept(text, path=None):
    results = {text}
    for mode in MODES:
        result = format_text(text, path=path, spelling=mode)
        assert format_text(result, path=path, spelling=mode) == result
        assert format_text(result, path=path) == result
        assert comments(result) == comments(text)
        results.add(result)
    first, *others = [meaning(each, path) for each in results]
    assert others == [first] * len(others)


def scattered(text, rng):
    """The same tokens, with other blanks and comments between them."""
    blanks = [" ", "   ", "\t", "\n", "\n\n\n    ", ' # λ "π" \\x &  \n', "\n  // |0> ½\n\n"]
    pieces = []
    for token in walk(parse(Source.of(text, ""))):
        if isinstance(token, Token):
            changed = rng.random() < 0.3
            pieces += [token.gap, rng.choice(blanks) if changed else "", token.typed]
    return "".join(pieces)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_every_sample_and_case(path):
    text = path.read_text("utf-8")
    try:
        format_text(text)
    except lambdarho.ProgramError:
        assert "syntax" in meaning(text, path)
    else:
        assert_kept(text, path)
        untidy = scattered(text, random.Random(path.name))
        assert format_text(tidy := format_text(untidy)) == tidy
        assert comments(tidy) == comments(untidy)


def test_the_samples_are_formatted_but_for_spaces_in_braces():
    for path in SAMPLES.rglob("*.lrho"):
        text = path.read_text("utf-8")
        assert format_text(text) == re.sub(r"in \{ (.*) \}", r"in {\1}", text), path


@pytest.mark.parametrize("seed", range(12))
def test_generated_programs(seed):
    dialect = [FULL, *DIALECTS][seed % 6]
    assert_kept(scattered(program(seed, dialect, depth=2), random.Random(seed)))


@pytest.mark.parametrize("seed", range(8))
def test_generated_programs_with_patterns_and_measured_values(seed):
    text = dynamic_generator.program(seed, depth=3, loops=seed % 2)
    assert_kept(scattered(text, random.Random(seed)))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("", ""),
        ("\n\n  # only this", "# only this\n"),
        ("def  f ( a,b ):a-o a=\\ x : a . H|0>&x", "def f(a, b) : a -o a = \\x:a. H |0> & x\n"),
        ("CNOT [ 0,1 ]( X [1]|0> ^ 2 )", "CNOT[0, 1] (X[1] |0>^2)\n"),
        ("1/2 x+1/2 H x", "1/2 x + 1/2 H x\n"),
        ("Rx(n-1)(Ry(- n -1/ 2) x)", "Rx(n-1) (Ry(-n - 1 / 2) x)\n"),
        ("let x:1=|0>  <0|in x", "let x : 1 = |0><0| in x\n"),
        ("for k in 0 .. 3{H[k]}", "for k in 0..3 { H[k] }\n"),
        ("if b[0]{X}>>if b<2{ H }", "if b[0] { X } >> if b < 2 { H }\n"),
        ("if b{\nX\n}", "if b {\n  X\n}\n"),
        ("let( b,(a:2)&_ )=r in( b&(b>1),a )", "let (b, (a : 2) & _) = r in (b & (b > 1), a)\n"),
        ("\\ ( c&t )(b,y) .t", "\\(c & t) (b, y). t\n"),
        ("reset [0 .. n,for k in[0,3 ..5]{k,k+1}]", "reset[0..n, for k in [0, 3..5] { k, k+1 }]\n"),
        ("def a = f(b\n> 1,\nb\n< 1)", "def a = f(b\n  > 1,\n  b\n  < 1)\n"),
        ("Rx(2² ³)", "Rx(2² ³)\n"),
        ('import"std"def a=1\n\n\n\ndef b=2#c', 'import "std"\ndef a = 1\n\ndef b = 2  #c\n'),
        ("def a =\nx\n      |> f\n    # |> g\n# b\n", "def a =\n  x\n  |> f\n  # |> g\n# b\n"),
        ("   def a =\n     x\n   # b\n   def b = x", "def a =\n  x\n# b\ndef b = x\n"),
        ("def a = x\n|> f", "def a = x\n  |> f\n"),
        ("letcase y=r in{\na,\nb\n# c\n}", "letcase y = r in {\n  a,\n  b\n  # c\n}\n"),
        ("def a = if n<1\nthen x\nelse\ny", "def a = if n < 1\n  then x\n  else\n    y\n"),
        ("def m = [[1,0],\n[0,1]]", "def m = [[1, 0],\n         [0, 1]]\n"),
        (
            "calculus bang \\ ! x.meas ( < x,! x >,a,b)",
            "calculus bang\n\\!x. meas(<x, !x>, a, b)\n",
        ),
        ("calculus bang [[0,1], # a\n[1,0]]new", "calculus bang\n[[0, 1],  # a\n [1, 0]] new\n"),
        (
            "calculus nonlinear sharing live match{0<->1|1<->0}0[x=>inj0*|y=>< *,* >]",
            "calculus nonlinear\nsharing live\n"
            "match {0 <-> 1 | 1 <-> 0} 0 [x => inj0 * | y => <*, *>]\n",
        ),
    ],
)
def test_the_layout(given, expected):
    assert format_text(given) == expected
    assert format_text(expected) == expected


@pytest.mark.parametrize(
    ("plain", "typeset"),
    [
        ("\\x. pi^1 (x & |+><+|)", "λx. π^1 (x ⊗ |+⟩⟨+|)"),
        ("def f : forall X. X -o X = \\x. x", "def f : ∀X. X ⊸ X = λx. x"),
        ("if 1 <= 2 then inv(T) else Rx(pi)", "if 1 ≤ 2 then T† else Rx(π)"),
        ("\\(b, c & d). if b != 0 { inv(T) } c", "λ(b, c ⊗ d). if b ≠ 0 { T† } c"),
        ("calculus rho-o\nletcase y = r in {y, y}", "calculus rho°\nletcase° y = r in {y, y}"),
        ("calculus bang\nlet <a, b> = p in <b, a>", "calculus bang\nlet ⟨a, b⟩ = p in ⟨b, a⟩"),
        ("calculus nonlinear\n{0 <-> 1 | 1 <-> 0}", "calculus nonlinear\n{0 ↔ 1 | 1 ↔ 0}"),
    ],
)
def test_both_spellings(plain, typeset):
    assert format_text(plain, spelling="unicode") == typeset + "\n"
    assert format_text(typeset, spelling="ascii") == plain + "\n"


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("(∣0〉 − ∣1›)/√2", "(|0> - |1>)/sqrt(2)"),
        ("Rx(1e–1 × 2 · 3) |0>", "Rx(1e-1 * 2 * 3) |0>"),
        ("½ |0⟩ + √3/2 |1⟩", "1/2 |0> + sqrt(3)/2 |1>"),
        ("Ry(1/½ + ½² + 2^½ + 3/-½) |0>", "Ry(1/(1/2) + (1/2)^2 + 2^(1/2) + 3/-(1/2)) |0>"),
        ("Ry(1/(2√2) + √√4^2) |0>", "Ry(1/(2 * sqrt(2)) + sqrt(sqrt(4))^2) |0>"),
        ("Ry(2^√2 + cos(1)√(1 + 2)) |0>", "Ry(2^(sqrt(2)) + cos(1) * sqrt(1 + 2)) |0>"),
        ("H √½ (|0> + |1>)", "H sqrt(1/2) (|0> + |1>)"),
        ("Cnot²(H¹ |0⟩²) & Ry(2⁻¹) |0>", "Cnot^2(H^1 |0>^2) & Ry(2^-1) |0>"),
        ("letcase y = π²|+1> in {_ => y}", "letcase y = pi^2 |+1> in {_ => y}"),
        ("def Z₃′ = Z[2]\ndef main = Z3' |00+>", "def Z3' = Z[2]\ndef main = Z3' |00+>"),
        ("H Rx(1)[0]† S†† (T H)† |0>", "H inv(Rx(1)[0]) inv(inv(S)) inv(T H) |0>"),
        ("H (S)†[1] |0+>", "H inv(S)[1] |0+>"),
        ("import “std”\ndef main = qft(2)† |01>", 'import "std"\ndef main = inv(qft(2)) |01>'),
        ("calculus bang\nRy(½ × π − √2²)† new", "calculus bang\ninv(Ry(1/2 * pi - sqrt(2)^2)) new"),
        ("calculus bang\n[[0, −1], [1, 0]]† new", "calculus bang\ninv([[0, -1], [1, 0]]) new"),
    ],
)
def test_pasted_signs(pasted, plain):
    assert format_text(pasted, spelling="ascii") == plain + "\n"
    assert_close(density(pasted), density(plain))


@pytest.mark.parametrize(
    ("text", "mode"),
    [
        ("def pi = 3\ndef main = Ry(π + pi) |0>", "ascii"),
        ("def pi = 3\ndef main = Ry(π + pi) |0⟩", "unicode"),
        ("def sqrt(x) = 0\ndef main = Ry(2√4) |0>", "ascii"),
        ("(\\inv. T† inv) |+>", "ascii"),
        ("def inv(g) = g\ndef main = inv(T) |+⟩", "unicode"),
        ("def measure = H\ndef main = measure^1 |0⟩", "unicode"),
        ("1/2 * measure^1 + 1/2 * measure^1", "unicode"),
        ("def f(g) = g(S)†\ndef main = f(ctrl) (f(H) |++>)", "ascii"),
        ("def f(a) = a √2 (1/2 |0> + 1/2 |1>)\ndef main = f(1) & f(H)", "ascii"),
        ("letcase° y = pi^1 |+> in {y, y}", "ascii"),
        ("(\\₁x. ₁x) |0>", "ascii"),
        ("\\(inv & x). T† inv", "ascii"),
        ("\\(pi, x). Ry(π + pi) x", "ascii"),
        ("let k = 2 in Ry(k √2) |0>", "ascii"),
        ("Ry(bits(5, 3)[0] √2 + (2 > 1) √2) |0>", "ascii"),
    ],
)
def test_a_sign_stays_where_another_could_mean_something_else(text, mode):
    assert format_text(text, spelling=mode) == text + "\n"
    assert lambdarho.parse(text).type


@pytest.mark.parametrize(
    "text",
    [
        "measure^1 √2 (|0>/2 + |1>/2)",
        "def n = 1 def main = measure^n ½ (|0><0| + |1><1|)",
        "Rx(2i ²) |0>",
        "sqrt†√2",
        "calculus bang (¹ x)",
        "calculus bang !² x",
    ],
)
def test_signs_in_odd_places(text):
    assert_kept(text)


def test_an_import_can_shadow_and_its_path_stays_as_typed(tmp_path):
    (tmp_path / "inner.lrho").write_text("def pi = 3")
    (tmp_path / "a–⟨é⟩.lrho").write_text('import "inner.lrho"')
    text = unicodedata.normalize("NFD", 'import "a–⟨é⟩.lrho"\ndef main = Ry(π) |0>\n')
    assert format_text(text, path=tmp_path / "main.lrho", spelling="ascii") == text


def test_random_formulas_keep_their_value():
    rng = random.Random(0)
    pieces = "½ ⅔ 2 π a f(2) √2 √a √(½) (1−½) ² ⁻¹ ^½ ^√2 ^a × / − + − √3".split()
    valid = 0
    for _ in range(700):
        formula = rng.choice(["", " "]).join(rng.choices(pieces, k=rng.randint(2, 5)))
        text = f"def a = 3 def f(x) = x/2 def main = Ry({formula}) |0>"
        try:
            expected = density(text)
        except lambdarho.ProgramError:
            continue
        valid += 1
        for mode in MODES:
            assert_close(density(format_text(text, spelling=mode)), expected)
    assert valid > 80


UNTIDY = "# cafe\u0301 \u200b× \ndef  é = H   |0> // é\n"
TIDY = "# cafe\u0301 \u200b× \ndef é = H |0>  // é\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_file_is_saved_as_it_was(lrho, tmp_path, encoding, mark, end):
    (path := tmp_path / "a.lrho").write_bytes((mark + UNTIDY.replace("\n", end)).encode(encoding))
    assert lrho("fmt", path).status == 0
    assert path.read_bytes() == (mark + TIDY.replace("\n", end)).encode(encoding)


def test_a_guessed_code_page_keeps_its_bytes(lrho, tmp_path):
    comment = "# Ђѓ кубит\n".encode("cp1251")
    (path := tmp_path / "a.lrho").write_bytes(comment + b"H   |0>")
    assert lrho("fmt", path).status == 0
    refused = lrho("fmt", "--unicode", path)
    assert refused.status == 1
    assert "save it as UTF-8" in refused.err
    assert path.read_bytes() == comment + b"H |0>\n"


def test_broken_utf_16_is_left_alone(lrho, tmp_path):
    data = codecs.BOM_UTF16_LE + "H  |0> # ".encode("utf-16-le") + b"\x00\xd8"
    (path := tmp_path / "a.lrho").write_bytes(data)
    assert lrho("fmt", path).status == 1
    assert path.read_bytes() == data


def test_invisible_characters_are_read_as_the_compiler_reads_them():
    assert format_text("H\u200bX\u200b|0>") == "H X |0>\n"
    assert format_text("mea\u200bsure^1 |0> # a\xadb") == "measure^1 |0>  # a\xadb\n"


def test_several_files(lrho, tmp_path):
    texts = {"broken": "H  (", "ill_typed": "CNOT  |0>", "tidy": "H |0>\n", ".hidden": "H  |0>"}
    for name, text in texts.items():
        (tmp_path / f"{name}.lrho").write_text(text)
    inode = (tmp_path / "tidy.lrho").stat().st_ino

    def contents():
        return {path.stem: path.read_text() for path in tmp_path.iterdir()}

    checked = lrho("fmt", "--check", tmp_path / "ill_typed.lrho", tmp_path / "tidy.lrho")
    assert (checked.status, checked.out) == (1, f"would change {tmp_path / 'ill_typed.lrho'}\n")
    assert contents() == texts
    finished = lrho("fmt", tmp_path / "missing.lrho", tmp_path)
    assert finished.status == 1
    assert re.findall(r"error\[(.*)\]", finished.err) == ["unreadable-file", "syntax"]
    assert contents() == texts | {"ill_typed": "CNOT |0>\n"}
    assert (tmp_path / "tidy.lrho").stat().st_ino == inode
    assert lrho("fmt", "--check", tmp_path / "ill_typed.lrho").status == 0


def test_text_and_standard_input_are_printed(lrho, monkeypatch):
    assert lrho("fmt", "--unicode", "-e", "\\x.x").out == "λx. x\n"
    assert lrho("fmt", "--check", "-e", "H |0>").status == 0
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"H|0>")))
    assert lrho("fmt", "-").out == "H |0>\n"


@pytest.mark.parametrize("words", [[], ["a", "-e", "b"], ["--ascii", "--unicode", "-e", "a"]])
def test_bad_usage(lrho, words):
    assert lrho("fmt", *words).status == 2


@pytest.mark.parametrize("wrong", ["X |0>  # a\n", "H |0>\n", "H (\n"])
def test_a_wrong_result_is_never_written(lrho, tmp_path, monkeypatch, wrong):
    monkeypatch.setattr(formatting, "lay_out", lambda tree: wrong)
    (path := tmp_path / "a.lrho").write_text("H |0> # a")
    assert lrho("fmt", path).status == 3
    assert path.read_text() == "H |0> # a"


def test_a_long_file():
    assert format_text("def main=|0>\n" + "|>H\n" * 10_000) == (
        "def main = |0>\n" + "  |> H\n" * 10_000
    )


@pytest.mark.parametrize(("header", "mode"), [("", "ascii"), ("calculus bang\n", None)])
def test_deep_nesting(header, mode):
    text = header + "H (\n" * 3000 + "T†" + ")" * 3000
    result = format_text(text, spelling=mode)
    expected = text.replace("T†", "inv(T)") if mode else text
    assert "".join(result.split()) == "".join(expected.split())
    assert len(result) < 100 * 3000
