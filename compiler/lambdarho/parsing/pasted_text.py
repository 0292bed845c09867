"""Causes of a refusal that lie in how the text came about, and not in the program."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span

T = TypeVar("T")

_AGAINST = "to check a circuit against a program, run `lrho verify PROGRAM --against THIS`"
_OTHER_FILES = (
    (r'^[ \t]*(OPENQASM\s+\d|include\s+"\w+\.inc"|qreg\s+\w+\s*\[)', "OpenQASM", _AGAINST),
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
            raise raised_point(Span(source, *found.span()), "syntax")
    # `\lambda x. t` takes two arguments, of which the first is called lambda.
    if (latex := _LAMBDA.search(code)) and not re.search(r"(?<![\w'\\])lambda(?![\w'])", code):
        message, remedy = "`\\lambda` is LaTeX, which is not read here", "write `\\x. t` or `λx. t`"
        raise ProgramError("syntax", message, Span(source, *latex.span()), remedy)


def raised_point(span: Span, code: str) -> ProgramError:
    remedy = f"write it with a point: `{span.typed.replace('·', '.')}`"
    return ProgramError(code, f"`{span.typed}` may be a decimal or a product", span, remedy)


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
    from lambdarho.parsing.hints import remedy_for

    own = [each for each in error.errors if each.span and each.span.source.text is source.text]
    if any(each.code == "syntax" for each in own) and (other := other_file(source)):
        span, kind, remedy = other
        return ProgramError("syntax", f"this is {kind}, and not a program for lrho", span, remedy)
    for each in own:
        assert each.span
        if each.code == "syntax" and (command := _latex_before(each.span)):
            each.span, each.notes = command, []
            each.message = f"`{command.text}` is LaTeX, which is not read here"
            each.remedy = f"write it as in `{_LATEX[command.text[1:]]}`, or paste the typeset signs"
        elif habit := remedy_for(each, each.span):
            each.remedy = habit
            each.notes = [note for note in each.notes if note.text != "opened here"]
        elif each.code in ("syntax", "wrong-arguments", "wrong-kind") and (
            remedy_ := decimal_comma(each.span)
        ):
            each.message += ", which may be due to a decimal comma"
            each.remedy = remedy_ if each.span.text == "," else f"{remedy_}; if not, {each.remedy}"
    return error


def _latex_before(span: Span) -> Span | None:
    """A backslash starts a function, so the error comes a little after the command."""
    text = span.source.plain
    start = max(text.rfind("\n", 0, span.start) + 1, span.start - _NEAR)
    found = _COMMAND.search(text, start, span.end + 12)
    if found is None or re.match(r"[\w\s']*[.:]", text[found.end() : found.end() + _NEAR]):
        return None
    return Span(span.source, *found.span())
