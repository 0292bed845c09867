"""The refusals that reading a file of Q or Λ(U) can give alike."""

from collections.abc import Iterable

from lambdarho.base.diagnostics import Note, ProgramError, UnknownValue, did_you_mean
from lambdarho.base.source import Source, Span


def entry_is_a_number(name: str, source: Source) -> ProgramError:
    message, remedy = f"`{name}` is a number, and not a term", "use it in an angle: `Ry(a)`"
    return ProgramError("wrong-kind", message, Span(source, 0, 0), remedy)


def no_entry(name: str, defined: Iterable[str], source: Source) -> ProgramError:
    remedy = did_you_mean(name, defined) or f"add `def {name} = …`"
    return ProgramError("no-entry", f"there is no definition `{name}`", Span(source, 0, 0), remedy)


def defined_twice(name: str, span: Span, first: Span) -> ProgramError:
    message, note = f"`{name}` is defined twice", Note(first, "first defined here")
    return ProgramError("name-clash", message, span, "rename one of them", [note])


def pair_in_parentheses(span: Span) -> ProgramError:
    return ProgramError("syntax", "unexpected `,`", span, "a pair is written `<a, b>`")


def not_a_term(text: str, span: Span) -> ProgramError:
    remedy = "numbers belong in a gate's parentheses, as in `Ry(pi/3)`"
    return ProgramError("syntax", f"`{text}` is not a term", span, remedy)


def unknown_name(name: str, known: Iterable[str], span: Span) -> ProgramError:
    remedy = did_you_mean(name, known) or "define it above this place"
    return UnknownValue("unknown-name", f"unknown name `{name}`", span, remedy)


def term_in_a_gate(name: str, span: Span) -> ProgramError:
    message = f"`{name}` is a term here, and a gate is made of gates and numbers only"
    return ProgramError("wrong-kind", message, span, "write the gate out, or rename it")
