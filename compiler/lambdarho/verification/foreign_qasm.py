"""Reading OpenQASM that someone has typed, pasted or saved, with errors at their places."""

import math
import re
import unicodedata
from contextlib import suppress

from qiskit import QuantumCircuit

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span, name_at
from lambdarho.parsing.errors import raised_point
from lambdarho.parsing.pasted_text import RAISED_POINT, decimal_comma, other_file
from lambdarho_targets.errors import TargetError
from lambdarho_targets.reading import read_qasm

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_NUMBER = r"[0-9]{1,20}(?:\.[0-9]{1,20})?"
_TYPESET = re.compile(
    rf"√(?P<root>{_NUMBER})|(?P<fraction>[¼-¾⅐-⅞])|(?<![\w.])(?P<base>π|pi|{_NUMBER})(?P<power>[²³])"
    r"|(?P<pi>(?<!\w)π(?!\w))|[^\S\n]|[\u200b\u2060\ufeff]"
)
_LRHO = re.compile(r"\|[-01+]+[>⟩]|\bdef \w+ *=|\bletcase\b|^ *calculus ", re.MULTILINE)
_COMMA = re.compile(r"(?<=[(-])[0-9]{1,20},[0-9]{1,20}(?=[)*/ ])")
_LATEX = re.compile(r"\\[A-Za-z]+")


def read_foreign(qasm: Source) -> QuantumCircuit:
    """As in a program, an invisible character counts as a space, and failing that as nothing."""
    if (seen := qasm.as_seen()).text != qasm.text:
        with suppress(ProgramError):
            return _read(qasm)
    return _read(seen)


def _read(qasm: Source) -> QuantumCircuit:
    whole = name_at(Span(qasm, 0, len(qasm.text)))
    code = _COMMENT.sub(lambda comment: re.sub(".", " ", comment[0]), whole)
    if not code.strip():
        message = f"`{qasm.name}` holds no circuit: it is empty, or has only comments"
        raise ProgramError(
            "unreadable-qasm", message, None, "give `--against` a file of OpenQASM 2 or 3"
        )
    for found in RAISED_POINT.finditer(qasm.text):
        if code[found.start()] == "0":
            raise raised_point(Span(qasm, *found.span()), "unreadable-qasm")
    try:
        return read_qasm(_TYPESET.sub(_spelled, code))
    except TargetError as error:
        raise _refusal(error, qasm, code) from None


def _spelled(found: re.Match[str]) -> str:
    """Qiskit's readers share no functions or powers, so a typeset number becomes its value."""
    if found["root"]:
        return f"({math.sqrt(float(found['root']))!r})"
    if found["fraction"]:
        return f"({unicodedata.numeric(found['fraction'])!r})"
    if found["power"]:
        base = math.pi if found["base"] in ("π", "pi") else float(found["base"])
        return f"({base ** unicodedata.digit(found['power'])!r})"
    return "pi" if found["pi"] else " "


def _refusal(error: TargetError, qasm: Source, code: str) -> ProgramError:
    if found := _LRHO.search(code):
        remedy = "the program comes first: `lrho verify PROGRAM --against CIRCUIT`"
        message = "this is a program for lrho, and not OpenQASM"
        return ProgramError("unreadable-qasm", message, Span(qasm, *found.span()), remedy)
    if (other := other_file(qasm)) and other[1] != "OpenQASM":
        remedy = "write the circuit out as OpenQASM, as `qiskit.qasm3.dump` does"
        return ProgramError(
            "unreadable-qasm", f"this is {other[1]}, and not OpenQASM", other[0], remedy
        )
    if found := _LATEX.search(code):
        message = f"`{found[0]}` is LaTeX, which is not read here"
        return ProgramError(
            "unreadable-qasm", message, Span(qasm, *found.span()), "write it as in `pi/2`"
        )
    if error.place is None:
        if found := _COMMA.search(code):
            span = Span(qasm, *found.span())
            return ProgramError("unreadable-qasm", error.message, span, decimal_comma(span) or "")
        return ProgramError("unreadable-qasm", f"{qasm.name}: {error.message}", None, error.remedy)
    row, column = error.place
    lines = code.split("\n")
    start = min(sum(len(line) + 1 for line in lines[: row - 1]), len(code))
    line = Span(qasm, start, start + len(code[start:].partition("\n")[0]))
    at = min(start + column - 1, line.end)
    remedy = decimal_comma(line) or error.remedy
    return ProgramError("unreadable-qasm", error.message, Span(qasm, at, at + 1), remedy)
