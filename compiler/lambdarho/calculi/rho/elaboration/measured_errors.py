"""Refusals of measured values and of patterns."""

from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.base.measured import Leaf
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho.elaboration.kind_errors import wrong_kind
from lambdarho.calculi.rho.elaboration.values import Bits, Item, Quantity, is_measured, kind_of
from lambdarho.calculi.rho.terms import Var


def known_too_late(what: str, span: Span) -> ProgramError:
    message = f"{what} cannot be a measured value, which is known only at run time"
    remedy = "use it in an angle or in `pow`, or branch on it: `if b == 1 then … else …`"
    return ProgramError("measured-value", message, span, remedy)


def not_a_term(item: Item) -> ProgramError:
    remedy = "bits go in a pair, `(b, y)`, or to a parameter, `def f(b) = …`"
    if isinstance(item.value, Bits) and isinstance(item.value.reading, Leaf):
        remedy += "; if this was meant as part of a state, split that with `let a & b = …`"
    return wrong_kind(item, "a state or a function", remedy)


def not_a_number(item: Item) -> ProgramError:
    remedy = "only numbers and measured values can stand here"
    if isinstance(item.value, Var):
        remedy = "a state has no value until it is measured: `let (b, y) = π^1 t in …`"
    return wrong_kind(item, "a number", remedy)


def not_a_string(item: Item) -> ProgramError:
    remedy = "measure a state and name the outcome: `let (b, y) = π^1 t in …`"
    if isinstance(item.value, int | float | complex | Quantity):
        remedy = "say how many bits the number has: `bits(v, m)`"
    return wrong_kind(item, "a string of bits", remedy)


def not_a_condition(item: Item) -> ProgramError:
    remedy = (
        "measure first, as in `let (b, y) = π^1 t in if b …`; "
        "for a gate under the control of a qubit, use `ctrl(G)`"
    )
    if is_measured(item.value) or isinstance(item.value, int | float | complex):
        remedy = "compare it, as in `if v != 0 …`"
    return wrong_kind(item, "one bit as the condition", remedy)


def sides_differ(then: Item, otherwise: Item) -> ProgramError:
    remedy = "make both sides numbers, both strings of bits, or both terms of one type"
    return wrong_kind(otherwise, f"{kind_of(then.value)}, as after `then`", remedy)


def maybe_not_whole(what: str, span: Span) -> ProgramError:
    message = f"{what} is a whole number, which this need not be"
    return ProgramError("wrong-number", message, span, "round it with `floor(…)`")


def no_such_bit(position: int, length: int, span: Span) -> ProgramError:
    message = f"this value has {count(length, 'bit')}, but the position needs {position + 1}"
    return ProgramError("width-mismatch", message, span, "positions count from 0")


def lengths_differ(one: int | None, other: int | None, span: Span) -> ProgramError:
    lengths = "different lengths" if None in (one, other) else f"{one} and {other} bits"
    message = f"these strings must have one length, but have {lengths}"
    remedy = "pick bits with `b[…]`, or set a length with `bits(b, m)`"
    return ProgramError("width-mismatch", message, span, remedy)


def number_too_long(number: int, length: int, span: Span) -> ProgramError:
    message = f"the strings have {count(length, 'bit')}, but the number needs {number.bit_length()}"
    return ProgramError("width-mismatch", message, span, "cut it to length with `bits(v, m)`")


def empty_outcome(span: Span) -> ProgramError:
    remedy = "measure at least one qubit, or leave the state without an outcome"
    return ProgramError("width-mismatch", "an outcome has at least one bit", span, remedy)


def stated_length(span: Span) -> ProgramError:
    remedy = "write `(b, t)`, or set the length with `(bits(b, m), t)`"
    return ProgramError("measured-value", "a measured outcome takes no `^m`", span, remedy)


def power_of_power(span: Span) -> ProgramError:
    message = "the gate and its exponent cannot both depend on measured values here"
    remedy = "apply the gate under each bit of the exponent: `if b[0] { pow(G, 2) } >> …`"
    return ProgramError("measured-value", message, span, remedy)


def outcome_pattern(span: Span) -> ProgramError:
    remedy = "name the whole outcome, and take its bits with `b[0]` or `b[1..3]`"
    return ProgramError("pattern", "an outcome is bound by one name, or by `_`", span, remedy)


def result_in_state(span: Span) -> ProgramError:
    remedy = "split a state with `&`, as in `(b, c & d)`"
    return ProgramError("pattern", "this part is a state, and has no outcome", span, remedy)


def part_without_width(span: Span) -> ProgramError:
    remedy = "give its number of qubits, as in `(a : 3) & b`"
    return ProgramError("pattern", "the type of a part of a state is a width", span, remedy)


def bound_twice(name: s.Name) -> ProgramError:
    message = f"this pattern binds `{name.text}` twice"
    return ProgramError("name-clash", message, name.span, "rename one of them, or write `_`")
