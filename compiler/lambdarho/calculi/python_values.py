"""Python's numbers, arrays and Qiskit objects, as the literals that a program could have written.

Only the form is checked here. As with a literal, the place of use decides whether a matrix has to
be a gate or a state.
"""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.base.literals import Amplitudes
from lambdarho.base.source import Source
from lambdarho.calculi.given import Bound, Earlier, Given
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho.elaboration.values import Number
from lambdarho.calculi.rho.parser import parse
from lambdarho_ir.gates import Array

_KINDS = "bind a number, a numpy array, or a Qiskit Operator, Statevector or DensityMatrix"
_ROUNDING = 1e-15
_LARGEST = 1e307


def with_bound(define: Given, bind: Mapping[str, object]) -> Given:
    """The overrides, together with a copy of each value that is bound."""
    given = dict(define)
    for key, value in bind.items():
        if (name := _name(key)) in given:
            message = f"`{name}` is given two values"
            raise ProgramError("name-clash", message, None, "either define it or bind it, once")
        given[name] = value if isinstance(value, Earlier) else Bound(name, _literal(name, value))
    return given


def _name(key: object) -> str:
    """The parser has the last word on what a name is, and on how it is normalised."""
    if isinstance(key, str):
        source = Source.of(key, "<name>")
        try:
            match parse(source).declarations:
                case [s.Definition(_, [], None, s.Name(span, text))] if span.typed == source.text:
                    return text
        except ProgramError:
            pass
    remedy = "use letters, digits and `_`, with no digit, `λ` or `π` first, and no keyword"
    raise ProgramError("syntax", f"{key!r} is not a name that a program can use", None, remedy)


def _literal(name: str, value: object) -> Number | Amplitudes | Array:
    if isinstance(value, type):
        message = f"the value bound to `{name}` is the class `{value.__name__}`"
        raise ProgramError("wrong-kind", message, None, f"call it, as in `{value.__name__}()`")
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
    if isinstance(value, numbers.Complex):
        return _number(name, value)
    if any(str(kind.__module__).startswith("qiskit") for kind in type(value).__mro__):
        value = _from_qiskit(name, value)
    array = _array(name, value)
    width = len(array).bit_length() - 1
    if array.ndim == 2:
        _limit_matrix(name, width)
    copy: Array = np.array(array, dtype=np.complex128, order="C")
    if not (sizes := np.abs(copy)).max() < _LARGEST:
        place = ", ".join(map(str, np.argwhere(~(sizes < _LARGEST))[0]))
        message = f"entry [{place}] of the array bound to `{name}` is not a finite number"
        code = "invalid-matrix" if array.ndim == 2 else "invalid-ket"
        raise ProgramError(code, message, None, "look for a NaN or an overflow in what made it")
    if array.ndim == 2:
        return copy
    kept = np.flatnonzero(sizes > _ROUNDING * sizes.max())
    if len(kept) > limits.current().amplitudes:
        message = f"the ket bound to `{name}` has {len(kept):,} non-zero amplitudes"
        raise limits.exceeded("amplitudes", message, None, "bind its factors one by one")
    return Amplitudes(width, dict(zip(kept.tolist(), copy[kept].tolist(), strict=True)))


def _number(name: str, value: Any) -> Number:
    if not abs(value.real) < _LARGEST or not abs(value.imag) < _LARGEST:
        message = f"the number bound to `{name}` is not finite, or is too large"
        raise ProgramError("number-too-large", message, None, "keep numbers below 1e307")
    if isinstance(value, numbers.Integral):
        return int(value)
    return complex(value) if value.imag else float(value.real)


def _array(name: str, value: object) -> Any:
    """A numeric array that has the shape of a ket or a matrix."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        message = f"the value bound to `{name}` is not a regular array"
        raise ProgramError("wrong-kind", message, None, "give all rows one length") from None
    if array.dtype.kind not in "biufc" or not array.ndim:
        what = "holds something other than numbers" if array.ndim else _of_type(value)
        raise ProgramError("wrong-kind", f"the value bound to `{name}` {what}", None, _KINDS)
    size = len(array)
    if size < 2 or size.bit_count() != 1 or array.shape not in ((size,), (size, size)):
        message = f"the array bound to `{name}` has the shape {array.shape}"
        remedy = "a ket on n qubits has the shape (2^n,), and a matrix (2^n, 2^n)"
        remedy += "; `.ravel()` makes a ket of a column" * (array.shape[1:] == (1,))
        code = "invalid-ket" if array.ndim == 1 else "invalid-matrix"
        raise ProgramError(code, message, None, remedy)
    return array


def _from_qiskit(name: str, value: Any) -> Any:
    """The entries with qubit 0 first. A Pauli or a gate would pass for an array, in reverse."""
    from qiskit import quantum_info
    from qiskit.exceptions import QiskitError

    if not hasattr(value, "num_qubits"):
        message = f"the value bound to `{name}` {_of_type(value)}"
        raise ProgramError("wrong-kind", message, None, _KINDS)
    if not value.num_qubits:
        message = f"the {type(value).__name__} bound to `{name}` is not one on qubits"
        raise ProgramError("wrong-kind", message, None, "give it the dimensions (2, 2, …)")
    if not isinstance(value, quantum_info.Statevector):
        _limit_matrix(name, value.num_qubits)
    if not isinstance(value, quantum_info.Statevector | quantum_info.DensityMatrix):
        try:
            # `Operator` would take the stabilisers of a state for the Clifford that prepares it.
            if isinstance(value, quantum_info.StabilizerState):
                raise TypeError("it is a state")
            value = quantum_info.Operator(value)
        except (QiskitError, TypeError) as error:
            message = f"the {type(value).__name__} bound to `{name}` is no operator: {error}"
            raise ProgramError("wrong-kind", message, None, _KINDS) from None
    return value.reverse_qargs().data


def _limit_matrix(name: str, width: int) -> None:
    if width > limits.current().matrix:
        message = f"the matrix bound to `{name}` is on {count(width, 'qubit')}"
        raise limits.exceeded("matrix", message, None, "bind its factors one by one")


def _of_type(value: object) -> str:
    return f"has the Python type `{type(value).__name__}`"
