"""Syntax errors, told in the user's words and not the grammar's."""

import re
import unicodedata

from lambdarho.base.diagnostics import Malformed, Note, ProgramError, Unfinished
from lambdarho.base.source import Source, Span
from lambdarho.parsing.grammars import Tables

_END = "the end of the program"
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BRACKETS = re.compile(r'(?:#|//)[^\n]*|"[^"\n]*"|[][(){}]')

# Each line stands for all its terminals. Those that merely continue an expression are left out.
_PHRASES = (
    (
        "an expression",
        "_NUMBER _NAME ROOT PI LPAR _KET _LAMBDA _LET _IF LETCASE _FOR _REPEAT _OUTER _MATRIX BANG "
        "LBRACE",
    ),
    ("a type", "_WIDTH _FORALL _NAME LPAR"),
    ("a name", "_NAME"),
    ("a number", "_NUMBER"),
    ("the name of a calculus", "DIALECT"),
    ("a path in double quotes", "STRING"),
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
    (r"\.\.\.", "if numpy left entries out, use `np.set_printoptions(threshold=sys.maxsize)`"),
    (r";", "nothing ends a definition but the next `def`; remove the `;`"),
    (r"=", "a definition starts with `def`, and a local one with `let`"),
    (r"\x1b", "this is a colour code, copied from a terminal; remove it and those like it"),
    (r"\ufffd|\0", "this does not look like text; save the file as UTF-8"),
)


class Opener(Note):
    """The bracket that a remedy says to close."""

    __slots__ = ()


def explain(rest: Span, accepted: set[str], tables: Tables) -> ProgramError:
    """The error for a text that should have gone on with one of the accepted terminals."""
    span, found = _found(rest, tables)
    expected = _expected(accepted, tables)
    message = f"expected {expected}, but found {found}"
    kind = Malformed if span.text else Unfinished
    if accepted == {"_LEFT"}:
        remedy = "Q has only `let <x, y> = M in N`; for one variable, write `(\\x. N) M`"
        return kind("syntax", f"expected `<`, but found {found}", span, remedy)
    if not expected or {"$END", "_NUMBER"} <= accepted:
        kind, message = Malformed, f"unexpected {found}"
    if span.text == "|" and "_KET" not in tables.patterns:
        return kind("syntax", message, span, "this calculus has no kets and no `|>`")
    if span.text == "[" and {"_KET", "_VECTOR"} <= accepted:
        remedy = "a vector holds plain numbers, as in `[0.6, 0.8j]`; or write `a |0> + b |1>`"
        return kind("syntax", message, span, remedy)
    opener = _unclosed(span.source, span.start)
    if opener and _CLOSERS[opener.text] in expected and not _hint(span):
        remedy = f"close the `{opener.text}` with `{_CLOSERS[opener.text]}`"
        return kind("syntax", message, span, remedy, [Opener(opener, "opened here")])
    if span.text in _KEYWORDS and expected.startswith("a name"):
        remedy = f"`{span.text}` is a keyword; pick another name"
    elif span.text in ("def", "type", "import") and "$END" in accepted:
        remedy = "in a file with declarations the program is one too: write `def main = …`"
    else:
        remedy = _hint(span) or (
            f"write {expected} here"
            if message.startswith("expected") and expected != _END
            else "remove it"
        )
    return kind("syntax", message, span, remedy)


def _found(rest: Span, tables: Tables) -> tuple[Span, str]:
    source, start, stop = rest
    if blank := re.compile(tables.blank).match(source.plain, start, stop):
        start = blank.end()
    if start == stop:
        return Span(source, rest.start, rest.start), _END
    for name, pattern in tables.patterns.items():
        token = re.compile(r"\w+" if name == "DIALECT" else pattern).match(
            source.plain, start, stop
        )
        if token:
            return Span(source, start, token.end()), f"`{source.text[start : token.end()][:40]}`"
    span = Span(source, start, start + 1)
    if span.text.isascii() and span.text.isprintable():
        return span, f"`{span.text}`"
    name = unicodedata.name(span.text, "a control character").lower()
    return span, f"`{span.text}` (U+{ord(span.text):04X}, {name})"


def _expected(accepted: set[str], tables: Tables) -> str:
    may_go_on = "_NUMBER" in accepted and not accepted.isdisjoint(_FOLLOWERS)
    rest = accepted - {"MINUS", "CARET", "DAGGER", "LSQB"}
    phrases: list[str] = []
    for phrase, terminals in _PHRASES:
        if terminals.split()[0] in rest and (phrase != "an expression" or "_NAME" in rest):
            rest -= set(terminals.split())
            if not (may_go_on and phrase == "an expression"):
                phrases.append(phrase)
    phrases += sorted(f"`{text}`" for name, text in tables.spellings.items() if name in rest)
    if accepted == {"LSQB"}:
        phrases.append("`[`")
    if "$END" in accepted:
        phrases.append(_END)
    return " or ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def _hint(span: Span) -> str | None:
    rest = span.source.plain[span.start : span.start + 80]
    return next((hint for pattern, hint in _HINTS if re.match(pattern, rest)), None)


def _unclosed(source: Source, before: int) -> Span | None:
    """The innermost bracket that is still open at this place."""
    opened: list[int] = []
    for match in _BRACKETS.finditer(source.plain, 0, before):
        if match.group() in _CLOSERS:
            opened.append(match.start())
        elif match.group() in _CLOSERS.values() and opened:
            opened.pop()
    return Span(source, opened[-1], opened[-1] + 1) if opened else None
