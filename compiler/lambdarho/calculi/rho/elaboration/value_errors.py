"""Refusals of kets, matrices, gates and sums, and of how many are made."""

from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import Note, ProgramError, count
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration.validity import Invalid
from lambdarho.calculi.rho.elaboration.values import Number, show_number

_NEARLY = 0.02
_EXACT = "write three decimals or more, or exact entries such as `1/sqrt(2)` and `1/3`"
PAIR = "a pair is an outcome with a state, as in `(2^2, |10>)` or `(a & b, y)`"


def scaled_gate(weight: Number, span: Span) -> ProgramError:
    message = f"this is not a gate: it is {abs(weight):.9g} times a unitary"
    return ProgramError("invalid-matrix", message, span, "scale it, or put it in a sum")


def has_positions(purpose: str, span: Span) -> ProgramError:
    remedy = "give the positions last, as in `ctrl(X)[2, 0]`, or pad with `I`, as in `I & X`"
    return ProgramError("positions", f"a gate with positions cannot {purpose}", span, remedy)


def not_a_gate(invalid: Invalid, hint: str | None, span: Span) -> ProgramError:
    remedy = _EXACT if invalid.off_by < _NEARLY else "only a unitary matrix can be applied"
    message = f"this matrix is not a gate: {invalid.problem}"
    return ProgramError("invalid-matrix", message, span, hint or remedy)


def not_a_channel(invalid: Invalid, span: Span) -> ProgramError:
    remedy = "a channel keeps the trace; add the operator that is missing, or scale these"
    message = f"this is not a channel: {invalid.problem}"
    remedy = _EXACT if invalid.off_by < _NEARLY else remedy
    return ProgramError("invalid-matrix", message, span, remedy)


def no_positions(span: Span) -> ProgramError:
    remedy = "name at least one qubit; the range `a..b` leaves out b"
    return ProgramError("positions", "this list of positions is empty", span, remedy)


def list_outside_positions(span: Span) -> ProgramError:
    message = "`for` gives a list only inside `[…]`; here its body is one function"
    return ProgramError("syntax", message, span, "join functions with `>>`")


def lone_weight(weight: Number, span: Span) -> ProgramError:
    message = f"this term has the weight {show_number(weight)} and stands alone"
    remedy = "weights belong in a sum and add up to 1; to measure, write `π^1 t`"
    return ProgramError("invalid-weights", message, span, remedy)


def needs_positions(name: str, span: Span) -> ProgramError:
    remedy = f"name the qubits, as in `{name}[0, 2]`"
    return ProgramError("positions", f"`{name}` needs positions", span, remedy)


def not_a_state(invalid: Invalid, span: Span) -> ProgramError:
    remedy = "divide by the norm, as in `(|0> + |1>)/sqrt(2)`; a mixture sums `|0><0|`s"
    message = f"this ket is not a state: {invalid.problem}"
    remedy = _EXACT if invalid.off_by < _NEARLY else remedy
    return ProgramError("invalid-ket", message, span, remedy)


def neither_state_nor_gate(
    no_state: Invalid, no_gate: Invalid, hint: str | None, span: Span
) -> ProgramError:
    message = f"this matrix is no state, as {no_state.problem}, and no gate, as {no_gate.problem}"
    remedy = "a state is Hermitian and positive with trace 1, and a gate is unitary"
    remedy = _EXACT if min(no_state.off_by, no_gate.off_by) < _NEARLY else remedy
    return ProgramError("invalid-matrix", message, span, hint or remedy)


def too_many_calls(span: Span) -> ProgramError:
    message = f"the program expands to more than {limits.current().expansion:,} calls and rounds"
    remedy = "use a smaller range, and check that each recursion has an end"
    return limits.exceeded("expansion", message, span, remedy)


def too_many_parts(most: int, span: Span) -> ProgramError:
    message = f"working out the program takes more than {most:,} gates and kets"
    return limits.exceeded("size", message, span, "build large literals less often")


def abridged(span: Span) -> ProgramError:
    remedy = "print all of it, after `np.set_printoptions(threshold=sys.maxsize)`, or use `bind=`"
    return ProgramError("syntax", "numpy has left out entries here, as `...`", span, remedy)


def not_an_entry(word: str, span: Span) -> ProgramError:
    remedy = "entries are plain numbers here, as in `[0.6 -0.8j]` or `[0.5+0.5j, 0.707]`"
    return ProgramError("syntax", f"`{word[:40]}` is not a number", span, remedy)


def positions_after_a_number(span: Span) -> ProgramError:
    message = "brackets after a value hold positions, and a number has none"
    remedy = "to scale a ket, write it as a sum: `(|0> - |1>) / sqrt(2)`"
    return ProgramError("wrong-kind", message, span, remedy)


def vector_length(length: int, span: Span) -> ProgramError:
    remedy = "a ket on n qubits has 2^n numbers; positions follow a gate, as in `CNOT[0, 2]`"
    if "," not in span.text and "j" in span.text:
        remedy = "`a -bj` is one complex number; put commas between the entries"
    message = f"this vector has {count(length, 'number')}"
    return ProgramError("invalid-ket", message, span, remedy)


def matrix_shape(rows: Sequence[int], span: Span) -> ProgramError:
    lengths = " or ".join(map(str, sorted(set(rows))))
    message = f"this matrix has {count(len(rows), 'row')}, of length {lengths}"
    remedy = "a matrix on n qubits has 2^n rows of 2^n numbers; decimals take a point: 0.5"
    return ProgramError("invalid-matrix", message, span, remedy)


def no_tuples(span: Span) -> ProgramError:
    return ProgramError("syntax", "there are no tuples in this language", span, PAIR)


def outcome_too_wide(outcome: int, bits: int, span: Span) -> ProgramError:
    message = f"the outcome {outcome} does not fit in {count(bits, 'bit')}"
    remedy = "in `(b^m, ρ)`, b is decimal and below 2^m"
    return ProgramError("wrong-number", message, span, remedy)


def bra_length(ket: int, bra: int, span: Span) -> ProgramError:
    message = f"the ket has {count(ket, 'qubit')} and the bra has {bra}"
    return ProgramError("invalid-matrix", message, span, "give both the same length")


def position_count(width: int, given: int, span: Span, what: str = "gate") -> ProgramError:
    message = f"this {what} acts on {count(width, 'qubit')}, but has {count(given, 'position')}"
    return ProgramError("positions", message, span, "give one position for each of its qubits")


def power_too_high(span: Span) -> ProgramError:
    message = "rounding would spoil so high a power of this gate"
    return ProgramError("too-large", message, span, "keep the exponent within 2^20")


def too_many_gates(span: Span) -> ProgramError:
    message = f"this gate is made of more than {limits.current().expansion:,} gates"
    return limits.exceeded("expansion", message, span, "use fewer repetitions")


def too_many_amplitudes(span: Span) -> ProgramError:
    message = f"this sum of kets has more than {limits.current().amplitudes:,} amplitudes"
    remedy = "move common factors out of the sum with `&`, or prepare the state with gates"
    return limits.exceeded("amplitudes", message, span, remedy)


def matrix_too_wide(width: int, span: Span) -> ProgramError:
    message = (
        f"this needs a full matrix on {count(width, 'qubit')}, "
        f"and the limit is {limits.current().matrix}"
    )
    remedy = "write it as a tensor product of smaller matrices, or build it from gates"
    return limits.exceeded("matrix", message, span, remedy)


def literal_too_wide(span: Span) -> ProgramError:
    message = f"this literal has more than {limits.current().width:,} qubits"
    return limits.exceeded("width", message, span, "use fewer qubits")


def invalid_weights(invalid: Invalid, span: Span) -> ProgramError:
    remedy = "give each term a weight from 0 up, with a total of exactly 1: `1/3 a + 2/3 b`"
    message = f"this is not a probabilistic sum: {invalid.problem}"
    return ProgramError("invalid-weights", message, span, remedy)


def widths_differ(verb: str, width: int, span: Span, first_width: int, first: Span) -> ProgramError:
    message = f"{count(width, 'qubit')} cannot be {verb} with {count(first_width, 'qubit')}"
    note = Note(first, f"this has {count(first_width, 'qubit')}")
    remedy = "give them one width, padding with `& I` or `& |0>`"
    return ProgramError("width-mismatch", message, span, remedy, [note])


def wrong_arity(base: Span, arity: Number, width: int, is_gate: bool, span: Span) -> ProgramError:
    arity_text = show_number(arity)
    message = f"a superscript states the arity, which here is {width}, not {arity_text}"
    remedy = "for copies, use `&`"
    if is_gate and not isinstance(arity, int):
        remedy = "a gate has only whole powers; for a root, use a rotation, `SX`, `S` or `T`"
    elif is_gate:
        remedy = f"for a power, write `pow({base.text[:30]}, {arity_text})`; {remedy}"
    return ProgramError("arity", message, span, remedy)


def position_twice(position: int, span: Span) -> ProgramError:
    message = f"position {position} is named twice"
    return ProgramError("positions", message, span, "name each qubit at most once")
