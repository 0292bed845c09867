"""Why a text is not OpenQASM, and the causes that lie in how it came about."""

import re

from lambdarho.base.diagnostics import PastLimit, ProgramError
from lambdarho.base.source import Source, Span
from lambdarho.parsing.grammars import Tables
from lambdarho.parsing.pasted_text import decimal_comma, other_file

_CODE = "unreadable-qasm"
_PROSE = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_LRHO = re.compile(r"\|[-01+]+[>⟩]|\bdef \w+ *=|\bletcase\b|^ *calculus ", re.MULTILINE)
_LATEX = re.compile(r"\\[A-Za-z]+")
_TOKEN = re.compile(r"\w+|/\*|\S|")
_WANTED = {"_QREG": "a statement", "UNARY": "an expression", "NAME": "a name", "STRING": "a path"}


def without_comments(source: Source) -> str:
    """The text with spaces in their place, and in that of invisible characters."""
    code = _PROSE.sub(lambda found: found[1] or " " * len(found[0]), source.plain)
    return code if code.isascii() else re.sub("[\u200b-\u200d\u2060\ufeff]", " ", code)


def unexpected(rest: Span, expected: set[str], tables: Tables) -> ProgramError:
    source, text = rest.source, rest.source.plain
    blank = re.compile(tables.blank).match(text, rest.start)
    token = _TOKEN.match(text, blank.end() if blank else rest.start)
    assert token
    span, last = Span(source, *token.span()), Span(source, max(rest.start - 1, 0), rest.start)
    if "/*" in (token[0], text[last.start : last.end + 1]):
        return ProgramError(_CODE, "this comment never ends", span, "close it with `*/`")
    if "SEMICOLON" in expected and (not token[0] or "\n" in text[rest.start : span.start]):
        return ProgramError(_CODE, "this statement does not end", last, "put `;` after it")
    wanted = [words for name, words in _WANTED.items() if name in expected][:1]
    signs = ("SEMICOLON", "COMMA", "RPAR", "RSQB", "RBRACE", "EQUAL", "AT", "LBRACE", "LPAR")
    closers = signs[:5] if wanted or "BINARY" in expected else signs
    wanted += [f"`{tables.spellings[name]}`" for name in closers if name in expected]
    remedy = f"expected {' or '.join(wanted)}" if wanted else "compare it with docs/openqasm.md"
    if "NAME" in expected and "UNARY" not in expected and token[0].isidentifier():
        remedy = f"`{token[0]}` is a reserved word, so choose another name"
    if not token[0]:
        return ProgramError(_CODE, "the file ends too early", last, remedy)
    return ProgramError(_CODE, f"unexpected `{span.typed[:40]}`", span, remedy)


def with_cause(error: ProgramError, source: Source) -> ProgramError:
    """The error, or a better one if the text is of another kind or has a slip of typing."""
    if error.code != _CODE or isinstance(error, PastLimit) or error.span is None:
        return error
    code = without_comments(source)
    if not re.match(r"\s*OPENQASM", code):
        if found := _LRHO.search(code):
            remedy = "the program comes first: `lrho verify PROGRAM --against CIRCUIT`"
            message = "this is a program for lrho, and not OpenQASM"
            return ProgramError(_CODE, message, Span(source, *found.span()), remedy)
        if (other := other_file(source)) and other[1] != "OpenQASM":
            remedy = "write the circuit out as OpenQASM, as `qiskit.qasm3.dump` does"
            return ProgramError(_CODE, f"this is {other[1]}, and not OpenQASM", other[0], remedy)
    at = error.span
    if found := _LATEX.match(at.source.plain, at.start):
        message = f"`{found[0]}` is LaTeX, which is not read here"
        return ProgramError(_CODE, message, Span(at.source, *found.span()), "write it as in `pi/2`")
    return error.amended(remedy=decimal_comma(at))


def no_circuit(source: Source) -> ProgramError:
    message = f"`{source.name}` holds no circuit: it is empty, or has only comments"
    return ProgramError(_CODE, message, None, "give a file of OpenQASM 2 or 3")


def unknown_version(span: Span) -> ProgramError:
    message = "this version of OpenQASM is not known"
    return ProgramError("unsupported-qasm", message, span, "versions 2 and 3 are read")


def circular_include(span: Span) -> ProgramError:
    return ProgramError(_CODE, "this file includes itself", span, "take out one `include`")


def long_number(span: Span) -> ProgramError:
    return ProgramError(_CODE, "this number has too many digits", span, "write a smaller one")


def no_bit_string(span: Span) -> ProgramError:
    return ProgramError(_CODE, "this is no string of bits", span, 'write it as in `"0110"`')


def no_gate(span: Span) -> ProgramError:
    remedy = "write a gate as in `rz(pi/2) q[0];`, and end each statement with `;`"
    return ProgramError(_CODE, "qubits follow this, but it is no gate", span, remedy)


def no_variable(span: Span) -> ProgramError:
    return ProgramError(_CODE, "this is no variable", span, "assign to a name, or to a part of one")


def no_such_update(span: Span) -> ProgramError:
    return ProgramError(
        _CODE, "`~` takes one operand, so `~=` has no meaning", span, "write `a = ~b`"
    )


def calibration(span: Span) -> ProgramError:
    message = f"`{span.text}` is about pulses, which have no meaning as a circuit"
    return ProgramError("unsupported-qasm", message, span, "define the gate with `gate`")
