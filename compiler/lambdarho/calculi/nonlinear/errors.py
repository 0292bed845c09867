"""The refusals of Λ(U): ill-typed terms, tables that are no bijection, and what has no circuit."""

from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span
from lambdarho.calculi.nonlinear.types import Type, show


def unknown_sharing(mode: str, span: Span) -> ProgramError:
    return ProgramError("syntax", f"there is no `sharing {mode}`", span, "write `always` or `live`")


def type_mismatch(found: Type, expected: Type, span: Span) -> ProgramError:
    wanted, given = show(expected, found)
    message = f"expected the type `{wanted}`, but this has the type `{given}`"
    remedy = "a gate takes bits, in a pair if there are several, and a variable has one type"
    return ProgramError("type-mismatch", message, span, remedy)


def unknown_type(name: str, span: Span) -> ProgramError:
    remedy = "a type is made of `bit`, `unit`, `&`, `+`, `->` and variables such as `A`"
    return ProgramError("unknown-name", f"unknown type `{name}`", span, remedy)


def too_general(name: str, needed: str, span: Span) -> ProgramError:
    message = f"`{name}` stands for any type, but here it has to be `{needed}`"
    return ProgramError("type-mismatch", message, span, "write that type in its place")


def too_large_to_derive(entry: str, span: Span) -> ProgramError:
    limit = limits.current().written
    message = f"with each definition written out, `{entry}` has more than {limit:,} terms"
    return limits.exceeded("written", message, span, "make it smaller")


def pattern_is_no_value(span: Span) -> ProgramError:
    return _no_bijection("a pattern is not made of `*`, `0`, `1`, `inj0`, `inj1` and pairs", span)


def patterns_differ(side: str, span: Span) -> ProgramError:
    return _no_bijection(f"the patterns on the {side} have different types", span)


def pattern_repeated(side: str, span: Span) -> ProgramError:
    return _no_bijection(f"a value stands twice on the {side}", span)


def patterns_missing(side: str, type_: Type, span: Span) -> ProgramError:
    return _no_bijection(f"the {side} side leaves out values of `{show(type_)[0]}`", span)


def _no_bijection(problem: str, span: Span) -> ProgramError:
    remedy = "each side must list every value of its type exactly once"
    return ProgramError("not-a-bijection", f"this is no unitary: {problem}", span, remedy)


def unreadable_result(entry: str, type_: Type, span: Span) -> ProgramError:
    message = f"`{entry}` has the type `{show(type_)[0]}`, which has no circuit"
    remedy = "apply it, or match on it, so that the result is made of `bit`, `unit` and `&`"
    return ProgramError("no-circuit", message, span, remedy)


def types_differ(names: Sequence[str], types: Sequence[str], span: Span) -> ProgramError:
    shown = " and ".join(f"`{name} : {type_}`" for name, type_ in zip(names, types, strict=True))
    remedy = "only terms of one type can be the same"
    return ProgramError("type-mismatch", f"the types of {shown} differ", span, remedy)


def not_comparable(name: str, type_: str, span: Span) -> ProgramError:
    message = f"`{name}` has the type `{type_}`, and functions of Λ(U) cannot be compared"
    return ProgramError("no-circuit", message, span, "apply both to an argument, such as `(H 0)`")


def too_many_measurements(span: Span) -> ProgramError:
    limit = limits.current().configurations
    message = f"the program unfolds to more than {limit:,} different measurements"
    remedy = "let the arms of a `match` give bits, which join, and not functions, which do not"
    return limits.exceeded("configurations", message, span, remedy)


def unitary_too_wide(width: int, span: Span) -> ProgramError:
    message = f"a unitary on {width} qubits is too wide to turn into gates"
    return limits.exceeded("matrix", message, span, "use a type with fewer nested sums")
