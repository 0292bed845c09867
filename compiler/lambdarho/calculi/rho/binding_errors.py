"""Refusals of values that are bound from Python."""

from collections.abc import Iterable
from typing import Any

from lambdarho.base import limits
from lambdarho.base.cautions import Caution
from lambdarho.base.diagnostics import ProgramError, count, did_you_mean
from lambdarho_targets.errors import TargetError

_CPTP = "bind a channel for which `is_cptp()` holds"
_KINDS = "bind a number, a numpy array, or a Qiskit circuit, operator, channel or state"


def unused(name: str, words: Iterable[str]) -> Caution:
    remedy = did_you_mean(name, words) or "remove it from `bind`"
    return Caution(
        "unused-binding", f"`{name}` is bound, but the program never names it", None, remedy
    )


def two_values(name: str) -> ProgramError:
    message = f"`{name}` is given two values"
    return ProgramError("name-clash", message, None, "either define it or bind it, once")


def not_a_name(key: object) -> ProgramError:
    remedy = "use letters, digits and `_`, with no digit, `λ` or `π` first, and no keyword"
    return ProgramError("syntax", f"{key!r} is not a name that a program can use", None, remedy)


def a_class(name: str, value: type) -> ProgramError:
    message = f"the value bound to `{name}` is the class `{value.__name__}`"
    return ProgramError("wrong-kind", message, None, f"call it, as in `{value.__name__}()`")


def entry_not_finite(name: str, place: str, dimensions: int) -> ProgramError:
    message = f"entry [{place}] of the array bound to `{name}` is not a finite number"
    code = "invalid-matrix" if dimensions == 2 else "invalid-ket"
    return ProgramError(code, message, None, "look for a NaN or an overflow in what made it")


def too_many_amplitudes(name: str, amplitudes: int) -> ProgramError:
    message = f"the ket bound to `{name}` has {amplitudes:,} non-zero amplitudes"
    return limits.exceeded("amplitudes", message, None, "bind its factors one by one")


def number_not_finite(name: str) -> ProgramError:
    message = f"the number bound to `{name}` is not finite, or is too large"
    return ProgramError("number-too-large", message, None, "keep numbers below 1e307")


def ragged(name: str) -> ProgramError:
    message = f"the value bound to `{name}` is not a regular array"
    return ProgramError("wrong-kind", message, None, "give all rows one length")


def not_numbers(name: str, value: object, dimensions: int) -> ProgramError:
    what = "holds something other than numbers" if dimensions else _of_type(value)
    return ProgramError("wrong-kind", f"the value bound to `{name}` {what}", None, _KINDS)


def wrong_shape(name: str, shape: tuple[int, ...]) -> ProgramError:
    message = f"the array bound to `{name}` has the shape {shape}"
    remedy = "a ket on n qubits has the shape (2^n,), and a matrix (2^n, 2^n)"
    remedy += "; `.ravel()` makes a ket of a column" * (shape[1:] == (1,))
    code = "invalid-ket" if len(shape) == 1 else "invalid-matrix"
    return ProgramError(code, message, None, remedy)


def wrong_type(name: str, value: object) -> ProgramError:
    message = f"the value bound to `{name}` {_of_type(value)}"
    return ProgramError("wrong-kind", message, None, _KINDS)


def not_on_qubits(name: str, value: object) -> ProgramError:
    message = f"the {type(value).__name__} bound to `{name}` is not one on qubits"
    return ProgramError("wrong-kind", message, None, "give it the dimensions (2, 2, …)")


def no_operator(name: str, value: object, error: Exception) -> ProgramError:
    message = f"the {type(value).__name__} bound to `{name}` is no operator: {error}"
    return ProgramError("wrong-kind", message, None, _KINDS)


def not_positive(name: str, value: object) -> ProgramError:
    message = f"the {type(value).__name__} bound to `{name}` is not completely positive"
    return ProgramError("invalid-matrix", message, None, _CPTP)


def no_trace(name: str, value: object) -> ProgramError:
    message = f"the {type(value).__name__} bound to `{name}` is not a channel: it is zero"
    return ProgramError("invalid-matrix", message, None, _CPTP)


def channel_too_wide(name: str, value: Any) -> ProgramError:
    width = count(2 * value.num_qubits, "qubit")
    message = f"the {type(value).__name__} bound to `{name}` has a Choi matrix on {width}"
    return limits.exceeded("matrix", message, None, "bind it as a `Kraus`, or factor by factor")


def matrix_too_wide(name: str, width: int) -> ProgramError:
    message = f"the matrix bound to `{name}` is on {count(width, 'qubit')}"
    return limits.exceeded("matrix", message, None, "bind its factors one by one")


def unreadable_circuit(name: str, value: object, error: TargetError) -> ProgramError:
    message = f"the {type(value).__name__} bound to `{name}` is no operator or channel"
    return ProgramError(error.code, f"{message}: {error.message}", None, error.remedy)


def holds_wide_matrix(name: str, error: TargetError, limit: str) -> ProgramError:
    message = f"in the circuit bound to `{name}`, {error.message}"
    return limits.exceeded(limit, message, None, "write it as smaller gates")


def circuit_too_wide(name: str, width: int) -> ProgramError:
    message = f"the circuit bound to `{name}` has {count(width, 'qubit')}"
    return limits.exceeded("width", message, None, "bind its parts one by one")


def circuit_too_long(name: str, gates: int) -> ProgramError:
    message = f"the circuit bound to `{name}` has {count(gates, 'gate')}"
    return limits.exceeded("expansion", message, None, "bind its parts one by one")


def _of_type(value: object) -> str:
    return f"has the Python type `{type(value).__name__}`"
