"""Any text is accepted or refused, by each of the three parsers and checkers, and never crashes.

`pytest tests/test_mangled.py --hypothesis-profile long` searches for much longer, from new seeds.
"""

import faulthandler
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lambdarho
from tests.support import SAMPLES, TESTS

HEADERS = {"rho": "", "bang": "calculus bang ", "nonlinear": "calculus nonlinear "}
SMALL = {"expansion": 2000, "size": 5000, "recursion": 100, "memory": 1, "reduction": 3000}
SMALL |= {"configurations": 30, "synthesis": 3, "width": 300, "loop": 3}
ODD = [*"−×·√½¹²⁻ⁿ₃∣〈〉‹›†°∀⊸⊗λπ≤\"'\\,.;\0\u200b\ufeff\n#", "[[", "]]", "1e308", "9" * 400, "0,5"]
ODD += ["calculus", "import", "type", "def", "forall", "[0]", "[0, 0]", "-o", "_", "\\ket{"]
# Grammar symbols and Python's own words must not reach a message.
LEAK = re.compile(r"\b_[A-Z]{2,}|\$END|__ANON|LPAR|RPAR|[LR]SQB|[LR]BRACE|OPERATOR|object at 0x")


def programs_in(calculus):
    paths = sorted([*(TESTS / "cases").glob("*/*.lrho"), *SAMPLES.rglob("*.lrho")])
    for path in paths:
        text = re.sub(r"(#|//).*", "", path.read_text("utf-8"))
        header = re.match(r"\s*calculus (bang|nonlinear)", text)
        if (header[1] if header else "rho") == calculus and len(text) < 1500:
            body = text[header.end() :] if header else text
            yield re.findall(r'\|[01+-]+[>⟩]|"[^"]*"|[\w.]*\w|\|>|>>|-o|=>|<->|\S', body)


PROGRAMS = {calculus: list(programs_in(calculus)) for calculus in HEADERS}
WORDS = {c: sorted({word for words in PROGRAMS[c] for word in words}) + ODD for c in HEADERS}


@st.composite
def mangled(draw, calculus):
    words = list(draw(st.sampled_from(PROGRAMS[calculus])))
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(words)))
        start = draw(st.integers(0, len(words)))
        new = st.lists(st.sampled_from(WORDS[calculus]), max_size=2) | st.just(
            words[start : start + 4]
        )
        words[place : place + draw(st.integers(0, 2))] = draw(new)
    return " ".join(words)


def texts(calculus):
    soup = st.lists(st.sampled_from(WORDS[calculus]), max_size=12)
    return st.one_of(mangled(calculus), soup.map(" ".join), soup.map("".join), st.text(max_size=30))


def accepted_or_refused(text):
    # A hang ends the test process, with the place at which it stood.
    faulthandler.dump_traceback_later(60, exit=True)
    try:
        program = lambdarho.parse(text, limits=SMALL)
        assert isinstance(program.definitions, dict)
        program.evaluate()
        assert program.compile().to_qasm3().startswith("OPENQASM 3.0;")
    except lambdarho.ProgramError as refusal:
        errors = refusal.errors
    else:
        errors = []
    finally:
        faulthandler.cancel_dump_traceback_later()
    for error in errors:
        assert "help: " in error.rendered()
        assert error.span.start <= error.span.end <= len(error.span.source.text) + 1
        assert LEAK.search(text) or not LEAK.search(error.message + error.remedy)


@pytest.mark.parametrize("calculus", HEADERS)
@given(data=st.data())
def test_any_text(calculus, data):
    accepted_or_refused(HEADERS[calculus] + data.draw(texts(calculus)))


@pytest.mark.parametrize("calculus", HEADERS)
@given(data=st.data())
def test_a_program_with_a_slip(calculus, data):
    accepted_or_refused(HEADERS[calculus] + data.draw(mangled(calculus)))


@given(st.binary(max_size=40))
def test_any_bytes(tmp_path_factory, data):
    (path := tmp_path_factory.getbasetemp() / "bytes.lrho").write_bytes(data)
    with pytest.raises(lambdarho.ProgramError):
        lambdarho.load(path, entry="no such entry").compile()
