"""Syntax errors, told in the user's words and not the grammar's."""

import re
import unicodedata
from typing import Any

from lark import Lark, UnexpectedInput, UnexpectedToken

from lambdarho.diagnostics import Note, ProgramError
from lambdarho.source import Source, Span

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BRACKETS = re.compile(r'(?:#|//)[^\n]*|"[^"\n]*"|[][(){}]')

# Each line stands for all its terminals. Those that merely continue an expression are left out.
_PHRASES = (
    (
        "an expression",
        "NUMBER NAME PI LPAR KET LAMBDA LET IF LETCASE FOR REPEAT OUTER MATRIX BANG LBRACE",
    ),
    ("a type", "WIDTH FORALL NAME LPAR"),
    ("a name", "NAME"),
    ("a number", "NUMBER"),
    ("the name of a calculus", "DIALECT"),
    ("a path in double quotes", "STRING"),
    ("a comparison such as `==` or `<`", "COMPARISON"),
    ("`in`", "_IN"),
    ("`then`", "_THEN"),
    ("`else`", "_ELSE"),
    ("`until`", "_UNTIL"),
    ("`def`", "_DEF"),
    ("`>`", "_RIGHT"),
    ("`<->`", "_BOTH"),
)
_FOLLOWERS = {"OPERATOR", "$END", "RPAR", "COMMA", "_IN", "_THEN", "_ELSE", "_BOTH", "VBAR", "RSQB"}
_KEYWORDS = {"calculus", "def", "type", "import", "in", "then", "else", "until", "let", "if"}
_KEYWORDS |= {"for", "repeat", "letcase", "forall"}

_HINTS = (
    (r"\|(?!>)", "a ket is written `|01+->` with no spaces, a matrix `|0><1|`, and a pipe `|>`"),
    (r"[<⟨][-01+]+\|", "a bra follows a ket directly, as in `|0><1|`"),
    (r"[-=]>", "a function is written `\\x. t`, and its type `A -o B`"),
    (r"[λπ]", "a name cannot start with `λ` or `π`"),
    (r"\.[0-9]", "write a digit before the point, as in `0.5`"),
    (r";", "nothing ends a definition but the next `def`; remove the `;`"),
    (r"=", "a definition starts with `def`, and a local one with `let`"),
    (r"\ufffd|\0", "this does not look like text; save the file as UTF-8"),
)


def explain(error: UnexpectedInput, source: Source, parser: Lark) -> ProgramError:
    span, found = _found(error, source)
    state: Any = error.interactive_parser
    accepted = set(state.accepts()) if state else set()
    expected = _expected(accepted, parser)
    message = f"expected {expected}, but found {found}"
    if accepted == {"_LEFT"}:
        remedy = "Q has only `let <x, y> = M in N`; for one variable, write `(\\x. N) M`"
        return ProgramError("syntax", f"expected `<`, but found {found}", span, remedy)
    if not expected or {"$END", "NUMBER"} <= accepted:
        message = f"unexpected {found}"
    if span.text == "|" and all(terminal.name != "KET" for terminal in parser.terminals):
        return ProgramError("syntax", message, span, "this calculus has no kets and no `|>`")
    opener = _unclosed(source, span.start)
    if opener and _CLOSERS[opener.text] in expected and not _hint(span):
        remedy = f"close the `{opener.text}` with `{_CLOSERS[opener.text]}`"
        return ProgramError("syntax", message, span, remedy, [Note(opener, "opened here")])
    if span.text in _KEYWORDS and expected.startswith("a name"):
        remedy = f"`{span.text}` is a keyword; pick another name"
    elif span.text in ("def", "type", "import") and "$END" in accepted:
        remedy = "in a file with declarations the program is one too: write `def main = …`"
    else:
        remedy = _hint(span) or (
            f"write {expected} here" if message.startswith("expected") else "remove it"
        )
    return ProgramError("syntax", message, span, remedy)


def _found(error: UnexpectedInput, source: Source) -> tuple[Span, str]:
    if isinstance(error, UnexpectedToken):
        start, end = error.token.start_pos or 0, error.token.end_pos or 0
        if error.token.type == "$END":
            return Span(source, end, end), "the end of the program"
        word = re.match(r"\w+|.", error.token, re.DOTALL) if error.token.type == "DIALECT" else None
        span = Span(source, start, start + word.end() if word else end)
        return span, f"`{span.text[:40]}`"
    span = Span(source, start := error.pos_in_stream or 0, start + 1)
    if span.text.isascii() and span.text.isprintable():
        return span, f"`{span.text}`"
    name = unicodedata.name(span.text, "a control character").lower()
    return span, f"`{span.text}` (U+{ord(span.text):04X}, {name})"


def _expected(accepted: set[str], parser: Lark) -> str:
    may_go_on = "NUMBER" in accepted and not accepted.isdisjoint(_FOLLOWERS)
    rest = accepted - {"MINUS", "CARET", "DAGGER", "LSQB"}
    phrases: list[str] = []
    for phrase, terminals in _PHRASES:
        if terminals.split()[0] in rest and (phrase != "an expression" or "NAME" in rest):
            rest -= set(terminals.split())
            if not (may_go_on and phrase == "an expression"):
                phrases.append(phrase)
    for terminal in parser.terminals:
        if terminal.name in rest and terminal.pattern.type == "str":
            phrases.append(f"`{terminal.pattern.value}`")
    if accepted == {"LSQB"}:
        phrases.append("`[`")
    if "$END" in accepted:
        phrases.append("the end of the program")
    return " or ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def _hint(span: Span) -> str | None:
    rest = span.source.text[span.start : span.start + 80]
    return next((hint for pattern, hint in _HINTS if re.match(pattern, rest)), None)


def _unclosed(source: Source, before: int) -> Span | None:
    """The innermost bracket that is still open at this place."""
    opened: list[int] = []
    for match in _BRACKETS.finditer(source.text, 0, before):
        if match.group() in _CLOSERS:
            opened.append(match.start())
        elif match.group() in _CLOSERS.values() and opened:
            opened.pop()
    return Span(source, opened[-1], opened[-1] + 1) if opened else None
