"""Causes of a refusal that lie in how the text came about, and not in the program."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from lambdarho.base.diagnostics import Malformed, ProgramError, WrongArguments, WrongKind
from lambdarho.base.source import Source, Span
from lambdarho.parsing import errors

T = TypeVar("T")

_AGAINST = (
    "end its name in `.qasm` to have it read as a circuit; "
    "to check it against a program, run `lrho verify PROGRAM --against THIS`"
)
_OTHER_FILES = (
    (r'^[ \t]*(OPENQASM\s+\d|include\s+"\w+\.inc"|qreg\s+\w+\s*\[)', "OpenQASM", _AGAINST),
    (r"^[ \t]*qubit(\[\d+\])? +\w+;", "OpenQASM", _AGAINST),
    (r'\A\s*\{\s*"(cells|metadata)"', "a Jupyter notebook", "open it in Jupyter"),
    (
        r"^(from [\w.]+ import |import (?!std\b)[A-Za-z]|def \w+\([^=\n]*\)( *->.*)?: *$|print\()",
        "Python",
        "run it with `python`; there, `lambdarho.parse(text)` checks a program",
    ),
    (r"^[ \t]*(operation \w+\s*\(|namespace [\w.]+ *\{)", "Q#", "write the program in λρ"),
    (r"\\documentclass|\\begin\{document\}", "a LaTeX document", "copy the program out of it"),
    (r"\A(%PDF|PK\x03\x04|\{\\rtf|QISKIT.)|\x00", "not plain text", "save it as plain UTF-8 text"),
)
_LATEX = {
    "ket": "|0>",
    "bra": "|0><0|",
    "ketbra": "|0><0|",
    "op": "|0><0|",
    "dyad": "|0><0|",
    "rangle": "|0>",
    "langle": "|0><0|",
    "frac": "1/2",
    "tfrac": "1/2",
    "sqrt": "sqrt(2)",
    "otimes": "a & b",
    "multimap": "1 -o 1",
    "dagger": "inv(G)",
    "cdot": "a * b",
    "pi": "pi",
    "begin": "[[1, 0], [0, 1]]",
}
_COMMAND = re.compile(rf"\\({'|'.join(_LATEX)})(?![A-Za-z])")
_COMMA = re.compile(r"(?<![\w.])(?<![0-9],)([0-9]+),([0-9]+)(?![.0-9]|,[0-9])")
_COMMENT = re.compile(r"(?:#|//).*")
RAISED_POINT = re.compile(r"(?<![\w.])0·[0-9]+")
_LAMBDA = re.compile(r"\\lambda(?=\s+[\w!]|\s*\\)")
_NOTATIONS = {
    "MATLAB": re.compile(r"\[[^][;]++;[^][]++\]"),
    "Mathematica": re.compile(r"\{\s*+\{[^{}]++\}\s*+,"),
}
_NEAR = 40


def forgivingly(read: Callable[[Source], T], source: Source) -> T:
    """Read a source, and name the cause if it is refused for being something else.

    An invisible character counts as a space. If that fails, it may have split a word, and the
    text is read as the user sees it. In the same way, `x₁` and `x1` are two names if that works.
    """
    refuse_ambiguous(source)
    if twins := source.twins():
        with suppress(ProgramError):
            return read(replace(source, distinct=twins))
    try:
        return read(source)
    except ProgramError as error:
        if (seen := source.as_seen()).text == source.text:
            raise _diagnosed(error, source) from None
    return forgivingly(read, seen)


def refuse_ambiguous(source: Source) -> None:
    """Refuse what could be read, but hardly as it was meant."""
    if "\\lambda" not in source.text and "0·" not in source.text:
        return
    code = source.code()
    for found in RAISED_POINT.finditer(source.text):
        if code[found.start()] == "0":
            raise errors.raised_point(Span(source, *found.span()), "syntax")
    # `\lambda x. t` takes two arguments, of which the first is called lambda.
    if (latex := _LAMBDA.search(code)) and not re.search(r"(?<![\w'\\])lambda(?![\w'])", code):
        raise errors.latex_lambda(Span(source, *latex.span()))


def other_file(source: Source) -> tuple[Span, str, str] | None:
    """If the text is of a kind that we know, a place that shows it, the kind, and a remedy."""
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), source.plain[:100_000])
    for pattern, kind, remedy in _OTHER_FILES:
        if found := re.search(pattern, text, re.MULTILINE):
            return Span(source, *found.span()), kind, remedy
    return None


def decimal_comma(span: Span) -> str | None:
    """A remedy, if the span touches what may be a number such as `0,5`."""
    near = _COMMA.finditer(span.source.plain, max(0, span.start - _NEAR), span.end + _NEAR)
    for found in near:
        if found.start() <= span.end and found.end() >= span.start:
            return f"if `{found[0]}` is one number, write it with a point: `{found[1]}.{found[2]}`"
    return None


def _diagnosed(error: ProgramError, source: Source) -> ProgramError:
    def is_own(each: ProgramError) -> bool:
        return each.span is not None and each.span.source.text is source.text

    malformed = any(isinstance(each, Malformed) and is_own(each) for each in error.errors)
    if malformed and (other := other_file(source)):
        return errors.other_kind_of_file(*other)
    return error.map(lambda each: _with_cause(each) if is_own(each) else each)


def _with_cause(error: ProgramError) -> ProgramError:
    from lambdarho.parsing.hints import remedy_for
    from lambdarho.parsing.syntax_errors import Opener

    assert error.span
    if isinstance(error, Malformed) and (command := _latex_before(error.span)):
        return errors.latex_command(error, command, _LATEX[command.text[1:]])
    if isinstance(error, Malformed) and (matrix := _matrix_around(error.span)):
        return errors.other_notation(error, *matrix)
    if habit := remedy_for(error, error.span):
        notes = [note for note in error.notes if not isinstance(note, Opener)]
        return error.amended(remedy=habit, notes=notes)
    if isinstance(error, Malformed | WrongArguments | WrongKind) and (
        remedy := decimal_comma(error.span)
    ):
        return errors.maybe_decimal_comma(error, remedy)
    return error


def _matrix_around(span: Span) -> tuple[Span, str] | None:
    code = span.source.code()
    for system, pattern in _NOTATIONS.items():
        for found in pattern.finditer(code):
            if found.start() <= span.start < found.end():
                return Span(span.source, *found.span()), system
    return None


def _latex_before(span: Span) -> Span | None:
    """A backslash starts a function, so the error comes a little after the command."""
    text = span.source.plain
    start = max(text.rfind("\n", 0, span.start) + 1, span.start - _NEAR)
    found = _COMMAND.search(text, start, span.end + 12)
    if found is None or re.match(r"[\w\s']*[.:]", text[found.end() : found.end() + _NEAR]):
        return None
    return Span(span.source, *found.span())
