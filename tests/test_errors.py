"""Each program in `errors/` is refused with exactly the message that stands beside it.

After changing a message on purpose, run with UPDATE_ERRORS=1 and read the diff.
"""

import os
import random
import re

import pytest

import lambdarho
from tests.support import SAMPLES, TESTS, refusal

ERRORS = TESTS / "errors"


@pytest.mark.parametrize("name", sorted(path.name for path in ERRORS.glob("*.lrho")))
def test_the_rendered_message(lrho, monkeypatch, name):
    monkeypatch.chdir(ERRORS)
    finished = lrho("run", name)
    expected = (ERRORS / name).with_suffix(".txt")
    if os.environ.get("UPDATE_ERRORS"):
        expected.write_text(finished.err, encoding="utf-8")
    assert (finished.status, finished.out) == (1, "")
    assert finished.err == expected.read_text(encoding="utf-8")
    assert re.search(r"--> \S+:\d+:\d+\n.*\n.*\^", finished.err)


def test_a_missing_file(lrho):
    finished = lrho("check", SAMPLES / "teleprot.lrho")
    assert finished.status == 1
    assert "teleprot.lrho`: no such file" in finished.err
    assert "did you mean `teleport.lrho`?" in finished.err


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "no-entry"),
        ("def f = H", "no-entry"),
        ("3", "wrong-kind"),
        ("Rx |0>", "wrong-arguments"),
        ("Rx(1, 2) |0>", "wrong-arguments"),
        ("Rx(1i) |0>", "wrong-number"),
        ("Rx(2 pi) |0>", "syntax"),
        ("Rx(mod(1, 0)) |0>", "division-by-zero"),
        ("Rx(0^-1) |0>", "division-by-zero"),
        ("Rx(9^(9^(9^9))) |0>", "number-too-large"),
        ("Rx(1e999) |0>", "number-too-large"),
        ("1e200 * [[1e200, 0], [0, 0]]", "invalid-matrix"),
        ("[[1, 0], [0]]", "invalid-matrix"),
        ("[[0, 0], [0, 0]]", "invalid-matrix"),
        ("|0><00|", "invalid-matrix"),
        ("|0><0| |1>", "invalid-matrix"),
        ("0 |0>", "invalid-ket"),
        ("|0> + |00>", "width-mismatch"),
        ("|0>^0", "wrong-number"),
        ("|0>^(10^9)", "too-large"),
        ("(|+>^40 + |->^40)/sqrt(2)", "too-large"),
        ("|0> |1>", "wrong-kind"),
        ("π |0>", "syntax"),
        ("X[2]^3", "arity"),
        ("ctrl(\\x. H x)", "wrong-kind"),
        ("inv(H >> reset[0])", "wrong-kind"),
        ("[[1, 1], [1, -1]][1] |00>", "invalid-matrix"),
        ("def g : 1 -o 1 = X def main = g |00>", "type-mismatch"),
        ("def g : 1 -o 1 = X def main = (H g) |00>", "type-mismatch"),
        ("def g : 1 -o 1 = CNOT def main = |0>", "width-mismatch"),
        ("H[0, 1] |00>", "positions"),
        ("H[-1] |0>", "wrong-number"),
        ("H[1][0] |00>", "positions"),
        ("ctrl(X[1]) |000>", "positions"),
        ("discard |00>", "positions"),
        ("discard[0] |0>", "width-mismatch"),
        ("π^0 |0>", "wrong-number"),
        ("π^2 |0>", "width-mismatch"),
        ("\\x. 3/2 x - 1/2 H x", "invalid-weights"),
        ("\\x. 1/2 x", "invalid-weights"),
        ("(2^1, |00>)", "wrong-number"),
        ("(2, |0>)", "width-mismatch"),
        ("(0^2, |0>)", "width-mismatch"),
        ("\\x. (0, x)", "wrong-kind"),
        ("letcase y = (2, |00>) in {y, y}", "width-mismatch"),
        ("letcase y = π^1 |0> in {y, y, y}", "branch-count"),
        ("letcase y = π^2 |00> in {00 => y, 01 => y}", "branch-count"),
        ("letcase y = π^1 |0> in {0 => y, 0 => y}", "invalid-label"),
        ("letcase y = π^1 |0> in {0 => y, 11 => y}", "invalid-label"),
        ("letcase y = π^1 |0> in {0 => y, y}", "invalid-label"),
        ("letcase y = π^1 |0> in {2 => y, _ => y}", "invalid-label"),
        ("\\x:0. x", "wrong-number"),
        ("\\x:(2, 1). x", "invalid-type"),
        ("\\x:Qubit. x", "unknown-name"),
        ("def f = \\x. f x def main = f", "unknown-name"),
        ("def a = |0> def a = |1> def main = a", "name-clash"),
        ("def s : 2 = |0> def main = |0>", "type-mismatch"),
        ("\\x. (\\y. x) & x", "cloned"),
        ("\\r. letcase y = r in {y, y}", "no-circuit"),
        ("calculus lambda |0>", "unknown-calculus"),
    ],
)
def test_the_code(text, code):
    assert refusal(text).code == code


def test_a_message_holds_no_control_characters():
    assert "\x1b" not in str(refusal("foo # \x1b[2J", name="a\x1b[31m\nb"))


@pytest.mark.parametrize("seed", range(4))
def test_mangled_programs_are_accepted_or_refused_and_never_crash(seed):
    rng = random.Random(seed)
    texts = [
        re.sub("#.*", "", path.read_text("utf-8")) for path in (TESTS / "cases").glob("*/*.lrho")
    ]
    programs = [re.findall(r"\|[01+-]+[>⟩]|\w+|\|>|\S", text) for text in sorted(texts)]
    words = [word for program in programs for word in program]
    accepted = 0
    for _ in range(400):
        mangled = list(rng.choice(programs))
        place = rng.randrange(len(mangled))
        mangled[place : place + rng.randint(0, 1)] = rng.choices(words, k=rng.randint(0, 2))
        try:
            program = lambdarho.parse(" ".join(mangled))
            program.evaluate()
            program.compile()
            accepted += 1
        except lambdarho.ProgramError as error:
            rendered = str(error)
        else:
            continue
        assert "help: " in rendered
    assert accepted > 10
