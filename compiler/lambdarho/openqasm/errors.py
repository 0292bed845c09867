"""Why a file of OpenQASM is invalid, has no meaning as a circuit, or is too large."""

from collections.abc import Iterable

from lambdarho.base import limits
from lambdarho.base.diagnostics import Note, ProgramError, count, did_you_mean
from lambdarho.base.source import Span, span_of


def _invalid(span: Span, message: str, remedy: str, *notes: Note) -> ProgramError:
    return ProgramError("unreadable-qasm", message, span, remedy, notes)


def _unsupported(span: Span, message: str, remedy: str, *notes: Note) -> ProgramError:
    return ProgramError("unsupported-qasm", message, span, remedy, notes)


def unknown_name(span: Span, name: str, known: Iterable[str]) -> ProgramError:
    remedy = did_you_mean(name, known) or "declare it before it is used"
    return _invalid(span, f"`{name}` is not declared", remedy)


def unknown_gate(span: Span, known: Iterable[str], subroutine: bool) -> ProgramError:
    remedy = did_you_mean(span.text, sorted(known)) or "define it with `gate` before it is used"
    if subroutine:
        remedy = f"a subroutine takes its qubits as arguments: `{span.text}(q);`"
    return _invalid(span, f"there is no gate `{span.text}`", remedy)


def declared_twice(span: Span, first: Span) -> ProgramError:
    note = Note(first, "it is first declared here")
    return _invalid(span, f"`{span.text}` is declared twice", "rename one of the two", note)


def defined_after_use(span: Span, used: Span) -> ProgramError:
    note = Note(used, "the standard one is used here")
    message = f"`{span.text}` is defined after it is used"
    return _invalid(span, message, "move the definition up, or rename it", note)


def not_visible(span: Span, declared: Span) -> ProgramError:
    message = f"`{span.text}` cannot be seen from inside a definition"
    remedy = "pass it as an argument, or declare it `const`"
    return _invalid(span, message, remedy, Note(declared, "it is declared here"))


def recursive_gate(span: Span) -> ProgramError:
    return _invalid(span, f"the gate `{span.text}` uses itself", "use only gates defined earlier")


def misplaced(span: Span, what: str, where: str) -> ProgramError:
    return _invalid(span, f"{what} cannot stand here", f"it belongs {where}")


def miscounted(span: Span, name: str, needed: int, noun: str, given: int) -> ProgramError:
    message = f"`{name}` takes {count(needed, noun)} here, but is given {given}"
    return _invalid(span, message, f"give it {count(needed, noun)}")


def wrong_return(span: Span, name: str, missing: bool) -> ProgramError:
    if missing:
        return _invalid(span, f"`{name}` returns no value here", "give `return` a value")
    return _invalid(span, f"`{name}` has no type to return", "declare one, as in `-> bit`")


def wrong_kind(span: Span, wanted: str, found: str) -> ProgramError:
    return _invalid(span, f"expected {wanted}, but this is {found}", f"put {wanted} here")


def not_assignable(span: Span, role: str) -> ProgramError:
    what = "a qubit" if role == "qubit" else f"`{role}`"
    return _invalid(span, f"this is {what}, and cannot be assigned", "assign to a variable")


def not_indexable(span: Span) -> ProgramError:
    remedy = "index a register, an array or a whole number, with one index for each dimension"
    return _invalid(span, "this has no such parts", remedy)


def no_cast(span: Span, source: str, to: str) -> ProgramError:
    return _invalid(span, f"`{source}` cannot be cast to `{to}`", f"give a value of type `{to}`")


def no_operator(span: Span, sign: str, *types: str) -> ProgramError:
    message = f"`{sign}` is not defined on {' and '.join(f'`{kind}`' for kind in types)}"
    return _invalid(
        span, message, "a power is written `**`" if sign == "^" else "cast the operands"
    )


def not_finite(span: Span) -> ProgramError:
    remedy = "look for a division by zero, an overflow, or a time that only a device knows"
    return _invalid(span, "this has no finite value", remedy)


def not_constant(span: Span, what: str) -> ProgramError:
    message = f"{what} cannot depend on a measurement"
    return _invalid(span, message, "use a value that is known before the circuit runs")


def out_of_range(span: Span, what: str, value: float, low: float, high: float) -> ProgramError:
    shown = f"{value:,}" if abs(value) < 1e30 else "huge"
    return _invalid(
        span, f"{what} is out of range: it is {shown}", f"keep it from {low:,} to {high:,}"
    )


def empty_range(span: Span) -> ProgramError:
    return _invalid(span, "this range is empty", "a range downwards needs its step: `[2:-1:0]`")


def open_range(span: Span) -> ProgramError:
    return _invalid(span, "the range of a loop needs both its ends", "write it as in `[0:3]`")


def no_step(span: Span) -> ProgramError:
    return _invalid(span, "the step of this range is 0", "a range is `start:step:stop`")


def unequal_sizes(span: Span, one: int, other: int) -> ProgramError:
    return _invalid(span, f"the sizes {one} and {other} do not match", "make them equal")


def unequal_shapes(span: Span, one: tuple[int, ...], other: tuple[int, ...]) -> ProgramError:
    first, second = (
        f"an array of shape {list(each)}" if each else "one value" for each in (one, other)
    )
    return wrong_kind(span, first, second)


def repeated_qubit(span: Span) -> ProgramError:
    return _invalid(span, "one qubit is used twice here", "give distinct qubits")


def repeated_bit(span: Span) -> ProgramError:
    return _invalid(span, "one bit is assigned twice here", "give distinct bits")


def repeated_case(span: Span, first: Span) -> ProgramError:
    return _invalid(span, "two cases have this value", "drop one", Note(first, "this is the first"))


def physical_and_declared(span: Span, declared: Span) -> ProgramError:
    message = "physical qubits cannot be counted among declared ones"
    note = Note(declared, "qubits are declared here")
    return _unsupported(span, message, "use only one of the two kinds", note)


def no_input(span: Span, name: str) -> ProgramError:
    return _unsupported(
        span, f"the input `{name}` has no value", f"give it one: `--define {name}=…`"
    )


def extern_call(span: Span, name: str, declared: Span) -> ProgramError:
    message = f"`{name}` is `extern`, so what it computes is not known"
    return _unsupported(
        span, message, "define it with `def`", Note(declared, "it is declared here")
    )


def opaque_gate(span: Span, name: str, declared: Span) -> ProgramError:
    message = f"`{name}` is opaque, so what it does is not known"
    return _unsupported(
        span, message, "define it with `gate`", Note(declared, "it is declared here")
    )


def unknown_pragma(span: Span) -> ProgramError:
    remedy = "take it out, if it does not change what the circuit does"
    return _unsupported(span, "this pragma is not known", remedy)


def bad_unitary(span: Span, reason: str) -> ProgramError:
    remedy = "write it as in `#pragma braket unitary([[0, -1im], [1im, 0]]) q[0]`"
    return _invalid(span, f"this pragma cannot be read: {reason}", remedy)


def end_in_expression(span: Span) -> ProgramError:
    message = "`end` is not read in a subroutine that has to return a value"
    return _unsupported(span, message, "return a flag, and let the caller end")


def changes_at_run_time(span: Span, kind: str) -> ProgramError:
    message = f"measurements decide how a `{kind}` changes here, and bits cannot hold that"
    return _unsupported(span, message, "keep it in an `angle[n]` or in an `int[n]`")


def needed_too_early(span: Span) -> ProgramError:
    message = "this needs a value that is measured in the same statement"
    return _unsupported(span, message, "store the value in a variable first")


def too_many_cases(span: Span, most: int) -> ProgramError:
    message = f"this is read once for each value of the measured bits, and has more than {most}"
    remedy = "give its variables narrow types, such as `uint[4]`; a sum in a rotation has no limit"
    return _unsupported(span, message, remedy)


def in_gate(error: ProgramError, call: Span, standard: bool) -> ProgramError:
    """The user cannot see the definition of a standard gate, so its error moves to the call."""
    return error.amended(span=call) if standard else error.noted(Note(call, "in this gate"))


def too_wide(span: Span, what: str) -> ProgramError:
    message = f"{what} is wider than {limits.current().width:,}"
    return limits.exceeded("width", message, span, "make it smaller")


def too_wide_a_matrix(span: Span, qubits: int) -> ProgramError:
    message = f"this needs the matrix of a gate on {qubits} qubits"
    return limits.exceeded("synthesis", message, span, "write the gate out in smaller ones")


def too_long_a_gate(span: Span) -> ProgramError:
    message = f"this gate is made of more than {limits.current().expansion:,} others"
    return limits.exceeded("expansion", message, span, "make it smaller")


def too_many_rounds(span: Span) -> ProgramError:
    message = f"the file has more than {limits.current().expansion:,} rounds, calls and cases"
    return limits.exceeded("expansion", message, span, "check that its loops end")


def too_deep_a_recursion(span: Span) -> ProgramError:
    message = f"calls or includes go on more than {limits.current().recursion:,} times"
    remedy = "a recursion must end whatever is measured"
    return limits.exceeded("recursion", message, span, remedy, "endless-expansion")


def too_many_operations(origin: object) -> ProgramError:
    message = f"the circuit has more than {limits.current().circuit:,} operations"
    return limits.exceeded("circuit", message, span_of(origin), "make it smaller")
