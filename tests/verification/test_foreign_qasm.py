"""The OpenQASM that `--against` reads gets the care that programs get."""

import codecs
import unicodedata

import pytest

import lambdarho

PROGRAM = "Rz(-pi/4) Ry(sqrt(2) * pi^2 / 2) |00> |> CNOT"
HEADS = {
    2: 'OPENQASM 2.0;\ninclude "qelib1.inc";\n// Préparation\nqreg q1[2];\n',
    3: 'OPENQASM 3.0;\ninclude "stdgates.inc";\n/* Préparation */\nqubit[2] q1;\n',
}
CLEAN = "ry(1.4142135623730951 * pi * pi / 2) q1[0];\nrz(-pi/4) q1[0];\ncx q1[0], q1[1];\n"
PASTED = "ry(√2 × π² · ½) q₁[0];\nrz(−π/4) q1[0];\ncx q1[0], q1[1];\n"
SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "zero-width spaces": lambda text: "\u200b".join(text).encode(),
    "zero-width spaces for spaces": lambda text: text.replace(" ", "\u200b").encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "curly quotes": lambda text: text.replace(' "', " “").replace('";', "”;").encode(),
    "pasted": lambda text: text.replace(CLEAN, PASTED).encode(),
}


@pytest.mark.parametrize("version", HEADS)
@pytest.mark.parametrize("form", SAVED)
def test_the_verdict_is_that_of_the_clean_file(tmp_path, version, form):
    (path := tmp_path / "other.qasm").write_bytes(SAVED[form](HEADS[version] + CLEAN))
    assert lambdarho.parse(PROGRAM).verify(path).ok
    assert not lambdarho.parse(PROGRAM.replace("-pi", "pi")).verify(path).ok


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("", "it is empty", None),
        ("// to do\n", "only comments", None),
        (HEADS[2] + "ry(0,5) q1[0];", "write it with a point: `0.5`", 5),
        (HEADS[3] + "ry(0,5) q1[0];", "write it with a point: `0.5`", 5),
        (HEADS[3] + "ry(0·5) q1[0];", "write it with a point: `0.5`", 5),
        (HEADS[3] + "ry(\\pi/2) q1[0];", "`\\pi` is LaTeX", 5),
        ("def main = H |0>", "this is a program for lrho", 1),
        ("\nfrom qiskit import *\n", "this is Python", 2),
        ("QISKIT\x0f\x02\0", "this is not plain text", 1),
    ],
)
def test_the_cause_is_named(tmp_path, text, cause, line):
    (path := tmp_path / "other.qasm").write_text(text, encoding="utf-8")
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.parse("|00>").verify(path)
    assert (cause in str(caught.value), caught.value.line) == (True, line)
