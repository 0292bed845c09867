"""What is invalid or has no meaning is refused at its place, and no text crashes the reader."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.source import Source
from lambdarho.openqasm import read
from tests.openqasm.meaning import read_text
from tests.parsing.test_mangled import LEAK, ODD
from tests.support import TESTS

HEAD = "OPENQASM 3.0;\nqubit[2] q; bit[2] c; c = measure q;\n"
SMALL = limits.Limits(expansion=300, size=5000, recursion=30, width=300, circuit=5000, synthesis=3)
INVALID = {
    "h q[0]\nh q[1];": "does not end",
    "/* h q;": "never ends",
    "bit input;": "reserved word",
    "hh q;": "no gate `hh`",
    "if (false) hh q;": "no gate `hh`",
    "gate g a { rx(t) a; }": "`t` is not declared",
    "gate g a { x q; }": "cannot be seen",
    "gate g a { g a; }": "uses itself",
    "gate g a { reset a; }": "cannot stand here",
    "h q; gate h a { x a; }": "defined after it is used",
    "bit c;": "declared twice",
    "{ int n; } rx(n) q;": "`n` is not declared",
    "x;": "takes 1 qubit",
    "rx(1);": "takes 1 qubit",
    "ctrl @ x q[0];": "takes 2 qubits",
    "x c;": "expected a qubit",
    "cx q[0], q[0];": "used twice",
    "cx q, q[0:0];": "do not match",
    "x q[-3];": "out of range",
    "x q[0:2];": "out of range",
    "x q[1:0];": "is empty",
    "x q[0:0:1];": "step",
    "x q[0.0];": "a whole number",
    "x q[c];": "out of range",
    "c[0] = measure q;": "do not match",
    'c = "101";': "cannot be cast",
    "const int n = 1; n = 2;": "cannot be assigned",
    "const int n = c;": "cannot depend on a measurement",
    "rx(1 / 0) q;": "no finite value",
    "rx(1e999) q;": "no finite value",
    "rx(pi ^ 2) q;": "`**`",
    "delay[1] q;": "cannot be cast",
    "break;": "in a loop",
    "def f() -> bit { } c[0] = f();": "returns no value",
    "switch (c) { case 1 { } case 0, 1 { } }": "two cases",
    "if (c) { qubit r; }": "outside all blocks",
    "OPENQASM 3.0;": "at the start",
}
UNSUPPORTED = {
    "extern f(int) -> bit; c[0] = f(1);": "`extern`",
    "defcal x $0 { play(a, b); }": "pulses",
    'defcalgrammar "openpulse";': "pulses",
    "#pragma braket noise bit_flip(0.1) q[0]": "not known",
    "input float t;": "--define t=",
    "x $0;": "physical",
    "float t; while (c[0]) { t += 1; c = measure q; }": "`angle[n]`",
    "def f(qubit a) -> bit { return measure a; } x q[f(q[0])];": "same statement",
    "int n; while (c[0]) { n += 1; c = measure q; } rx(sin(n)) q;": "narrow types",
}
TOO_LARGE = {
    "while (true) { }": "expansion",
    "for int k in [0:1000000000000] { }": "expansion",
    "pow(1000000) @ rccx q[0], q[1], r;": "expansion",
    "def f() { f(); } f();": "recursion",
    "qubit[1000000000000] w;": "width",
    "array[bit[100], 100] a;": "width",
    "qubit[200] w; for int k in [0:99] h w;": "circuit",
    "gate g a, b, c, d { x a; h b; } qubit s; pow(0.5) @ g q[0], q[1], r, s;": "synthesis",
}


def refusal(text):
    with limits.applying(SMALL), pytest.raises(ProgramError) as caught:
        read_text(text)
    return caught.value


@pytest.mark.parametrize(("line", "cause"), [*INVALID.items(), *UNSUPPORTED.items()])
def test_a_refusal_has_its_place_and_its_cause(line, cause):
    error = refusal(HEAD + line)
    code = "unreadable-qasm" if line in INVALID else "unsupported-qasm"
    assert (error.code, error.line, cause in str(error)) == (code, 3, True), str(error)


@pytest.mark.parametrize(("line", "limit"), TOO_LARGE.items())
def test_the_limits_apply(line, limit):
    error = refusal(f"{HEAD}qubit r; {line}")
    assert (error.line, f"--limit {limit}=" in error.remedy) == (3, True)


@pytest.mark.parametrize(
    ("opening", "middle", "closing"),
    [
        ("if (c[0]) {", "x q;", "}"),
        ("for int k in [0:0] ", "x q;", ""),
        ("switch (c) { case 1 {", "x q;", "}}"),
    ],
)
def test_deep_nesting_is_read(opening, middle, closing):
    text = HEAD + opening * 3000 + middle + closing * 3000
    assert len(read(Source.of(text, "deep.qasm")).circuit.body) > 2


def test_an_include_is_found_beside_the_file_that_names_it(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "a.inc").write_text('include "b.inc"; gate two a { one a; one a; }')
    (inner := tmp_path / "lib" / "b.inc").write_text("gate one a { t a; }")
    (main := tmp_path / "main.qasm").write_text('include "lib/a.inc"; qubit q; two q;')
    file = read(read_source(main))
    assert [source.path.name for source in file.sources] == ["main.qasm", "a.inc", "b.inc"]
    assert [(op.name, op.origin.text) for op in file.circuit.body] == [("t", "two q;")] * 2
    for text, cause in [('\ninclude "a.inc";', "itself"), ('\ninclude "c.inc";', "cannot read")]:
        inner.write_text(text)
        with pytest.raises(ProgramError, match=cause) as caught:
            read(read_source(main))
        assert (caught.value.span.source.path, caught.value.line) == (inner, 2)


def words_of(text):
    return re.findall(r'"[^"]*"|[\w.$]+|->|[-+*<>=!&|]{2}=?|\S', re.sub("//.*", "", text))


FILES = [*TESTS.glob("openqasm/examples/*.qasm"), *TESTS.glob("cases/qasm/[sx]*.qasm")]
TEXTS = [words_of(path.read_text("utf-8")) for path in sorted(FILES)]
TEXTS += [words_of(HEAD + line) for line in [*INVALID, *UNSUPPORTED, *TOO_LARGE]]
WORDS = sorted({word for words in TEXTS for word in words})


def mangled(rng, vocabulary):
    words = list(rng.choice(TEXTS[: len(FILES)] if rng.random() < 0.3 else TEXTS))
    for _ in range(rng.randint(1, 2)):
        place, start = rng.randint(3, len(words)), rng.randrange(len(words))
        new = rng.choice([[], [rng.choice(vocabulary)], words[start : start + rng.randint(1, 4)]])
        words[place : place + rng.randint(0, 2)] = new
    return " ".join(words)


@given(st.randoms().map(lambda rng: mangled(rng, WORDS + ODD)) | st.text(max_size=30))
def test_any_text_is_read_or_refused(text):
    try:
        with limits.applying(SMALL):
            read_text(text, left=1, right=2, number=3, hit=0)
    except ProgramError as error:
        message = str(error)
    else:
        message = ""
    assert not LEAK.search(message) or LEAK.search(text)
