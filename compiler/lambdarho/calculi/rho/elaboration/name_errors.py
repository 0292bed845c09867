"""Refusals of names, definitions, imports and annotations."""

from collections.abc import Collection, Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import Note, ProgramError, UnknownValue, count, did_you_mean
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration.values import Callee, Value, kind_of


def measures_too_many(bits: int, width: int, span: Span) -> ProgramError:
    message = f"{bits} qubits cannot be measured out of {width}"
    remedy = "in `(m, n)`, m is at most n"
    return ProgramError("invalid-type", message, span, remedy)


def not_a_width(span: Span) -> ProgramError:
    remedy = "only numbers can stand in `(m, n)` or in a sum of widths"
    return ProgramError("invalid-type", "expected a width here", span, remedy)


def hides_bound_value(name: str, span: Span) -> ProgramError:
    message = f"`{name}` is bound from Python, and defined here as well"
    remedy = "remove the definition; in this calculus only a number can be replaced"
    return ProgramError("name-clash", message, span, remedy)


def bound_with_parameters(name: s.Name) -> ProgramError:
    message = f"`{name.text}` has parameters, so a value cannot be bound to it"
    return ProgramError("name-clash", message, name.span, "bind the value to another name")


def parameter_twice(parameter: s.Name) -> ProgramError:
    message = f"two parameters are called `{parameter.text}`"
    return ProgramError("name-clash", message, parameter.span, "rename one of them")


def endless_expansion(name: str, most: int, span: Span) -> ProgramError:
    message = f"`{name}` still expands {most:,} calls deep"
    remedy = "give the recursion an end, as in `if n == 0 then … else …`"
    return limits.exceeded("recursion", message, span, remedy, "endless-expansion")


def argument_count(callee: Callee, given: int, span: Span) -> ProgramError:
    wanted = count(len(callee.parameters), "argument")
    message = f"`{callee.name}` takes {wanted}, but is given {given}"
    remedy = f"write `{callee.name}({', '.join(callee.parameters)})`"
    return ProgramError("wrong-arguments", message, span, remedy)


def not_closed(what: str, use: t.Var) -> ProgramError:
    message = f"{what} may run many times, so it cannot use the variable `{use.binder.name}`"
    remedy = "pass the variable in as an ordinary argument"
    return ProgramError("not-closed", message, use.span, remedy)


def overrides_no_number(name: str, default: Value, span: Span) -> ProgramError:
    message = f"only a number can be overridden, and `{name}` is {kind_of(default)}"
    return ProgramError("wrong-kind", message, span, "override a definition such as `n = 3`")


def override_is_no_number(name: str) -> ProgramError:
    message = f"the value given for `{name}` is not a number"
    return ProgramError("wrong-kind", message, None, f"give a number, as in `{name}=20`")


def nothing_to_override(name: str, known: Collection[str]) -> ProgramError:
    message = f"there is no number `{name}` to override"
    remedy = did_you_mean(name, known) or f"add `def {name} = …` with a default value"
    return ProgramError("unknown-name", message, None, remedy)


def import_cycle(names: Sequence[str], span: Span) -> ProgramError:
    message = f"these files import each other: {' → '.join([*names, names[0]])}"
    remedy = "move what they share into a file that imports neither"
    return ProgramError("import-cycle", message, span, remedy)


def defined_twice(name: str, first: Span, defined_at: Span, blame: Span) -> ProgramError:
    notes = [Note(first, "first defined here")]
    if blame != defined_at:
        notes.append(Note(defined_at, "and again here"))
    message = f"`{name}` is defined twice"
    return ProgramError("name-clash", message, blame, "rename one of them", notes)


def unknown_value(name: s.Name, close: str | None, *, in_std: bool) -> ProgramError:
    remedy = close or "define it above this place; a definition sees only those above it"
    if in_std:
        remedy = 'it is in the standard library; write `import "std"` above this place'
    elif name.text in ("i", "j"):
        remedy = "the imaginary unit is written `1i`, as in `1i * sin(x)`"
    return UnknownValue("unknown-name", f"unknown name `{name.text}`", name.span, remedy)


def unknown_type(name: s.Name, close: str | None) -> ProgramError:
    remedy = f"declare it with `type {name.text} = …`, or bind it with `forall {name.text}. …`"
    return ProgramError("unknown-name", f"unknown type `{name.text}`", name.span, close or remedy)
