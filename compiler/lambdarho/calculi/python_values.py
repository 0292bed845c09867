"""Python's numbers, arrays and Qiskit objects, as the literals that a program could have written.

Only the form is checked here. As with a literal, the place of use decides whether a matrix has to
be a gate or a state.
"""

import cmath
import inspect
import math
import numbers
import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from traceback import walk_stack
from typing import Any

import numpy as np

from lambdarho.base import limits
from lambdarho.base.cautions import UnusedBinding, warn
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.literals import Amplitudes, Unitary
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Bound, Earlier, Given
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.rho import binding_errors
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho.elaboration import channels, gates, validity
from lambdarho.calculi.rho.elaboration.modules import LIBRARY
from lambdarho.calculi.rho.elaboration.values import Item, Matrix, Number
from lambdarho.calculi.rho.parser import parse
from lambdarho.calculi.rho.terms import Term
from lambdarho_ir.circuit import Bit, Wire
from lambdarho_ir.gates import Array
from lambdarho_targets.errors import TargetError
from lambdarho_targets.reading_errors import MatrixTooWide

_ROUNDING = 1e-15
_LARGEST = 1e307

_Term = Callable[[Span], Term]


def with_bound(define: Given, bind: Mapping[str, object]) -> Given:
    """The overrides, together with a copy of each value that is bound."""
    given = dict(define)
    for key, value in bind.items():
        if (name := _name(key)) in given:
            raise binding_errors.two_values(name)
        given[name] = value if isinstance(value, Earlier) else Bound(name, _literal(name, value))
    return given


def warn_of_unused(given: Given, calculus: Calculus) -> None:
    """Warn, also in Python's way, of each bound name that no file of the program mentions."""
    own = calculus.source
    bound = [name for name, value in given.items() if isinstance(value, Bound)]
    if not (names := _missing([name for name in bound if name != calculus.entry], [own])):
        return
    imported = [path for path in calculus.files if path != LIBRARY.resolve() and path.is_file()]
    sources = [own, *map(read_source, imported)]
    words = {word for source in sources for word in re.findall(r"[^\W\d][\w']*", source.code())}
    for name in _missing(names, sources):
        warn(caution := binding_errors.unused(name, sorted(words - given.keys())))
        warnings.warn(f"{caution.message}; {caution.remedy}", UnusedBinding, _callers_level())


def _callers_level() -> int:
    """The `stacklevel` of the first frame outside this package."""
    names = [frame.f_globals.get("__name__", "") for frame, _ in walk_stack(inspect.currentframe())]
    return next((k for k, name in enumerate(names) if not name.startswith("lambdarho.")), 1)


def _missing(names: Collection[str], sources: Collection[Source]) -> list[str]:
    text = " ".join(each.name_for(f"{each.code()} {each.as_seen().code()}") for each in sources)
    word = r"(?<![A-Za-z_]){}(?![A-Za-z0-9_'])"
    return [name for name in names if not re.search(word.format(re.escape(name)), text)]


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
    raise binding_errors.not_a_name(key)


def _literal(name: str, value: object) -> Number | Amplitudes | Array | Unitary | _Term:
    if isinstance(value, type):
        raise binding_errors.a_class(name, value)
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
    if isinstance(value, numbers.Complex):
        return _number(name, value)
    if any(str(kind.__module__).startswith("qiskit") for kind in type(value).__mro__):
        if (circuit := _as_circuit(name, value)) is not None:
            return circuit
        if (channel := _as_channel(name, value)) is not None:
            return channel
        value = _from_qiskit(name, value)
    array = _array(name, value)
    width = len(array).bit_length() - 1
    if array.ndim == 2:
        _limit_matrix(name, width)
    copy = _finite(name, array)
    if array.ndim == 2:
        return copy
    sizes = np.abs(copy)
    kept = np.flatnonzero(sizes > _ROUNDING * sizes.max())
    if len(kept) > limits.current().amplitudes:
        raise binding_errors.too_many_amplitudes(name, len(kept))
    return Amplitudes(width, dict(zip(kept.tolist(), copy[kept].tolist(), strict=True)))


def _number(name: str, value: Any) -> Number:
    if not abs(value.real) < _LARGEST or not abs(value.imag) < _LARGEST:
        raise binding_errors.number_not_finite(name)
    if isinstance(value, numbers.Integral):
        return int(value)
    return complex(value) if value.imag else float(value.real)


def _array(name: str, value: object) -> Any:
    """A numeric array that has the shape of a ket or a matrix."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        raise binding_errors.ragged(name) from None
    if array.dtype.kind not in "biufc" or not array.ndim:
        raise binding_errors.not_numbers(name, value, array.ndim)
    size = len(array)
    if size < 2 or size.bit_count() != 1 or array.shape not in ((size,), (size, size)):
        raise binding_errors.wrong_shape(name, array.shape)
    return array


def _as_circuit(name: str, value: Any) -> Unitary | _Term | None:
    """A circuit or an instruction, gate by gate."""
    from qiskit.circuit import AnnotatedOperation, Instruction, QuantumCircuit
    from qiskit.exceptions import QiskitError

    from lambdarho_targets.qiskit_gates import NotUnitary

    if not isinstance(value, QuantumCircuit | Instruction | AnnotatedOperation):
        return None
    if not value.num_qubits:
        raise binding_errors.not_on_qubits(name, value)
    if value.num_qubits > limits.current().width:
        raise binding_errors.circuit_too_wide(name, value.num_qubits)
    limit = "matrix"
    try:
        try:
            return _gate(name, value)
        except NotUnitary:
            limit = "synthesis"
            return _dynamic(value)
    except MatrixTooWide as error:
        raise binding_errors.holds_wide_matrix(name, error, limit) from None
    except TargetError as error:
        raise binding_errors.unreadable_circuit(name, value, error) from None
    except QiskitError as error:
        raise binding_errors.no_operator(name, value, error) from None


def _gate(name: str, value: Any) -> Unitary:
    from lambdarho_targets.qiskit_gates import factors_of

    factors = factors_of(value, range(value.num_qubits), limits.current().matrix)
    if len(factors) > limits.current().expansion:
        raise binding_errors.circuit_too_long(name, len(factors))
    operations, phase = [], 0.0
    for factor in factors:
        if (gate := factor.as_gate()) is None:
            phase += -factor.angles[0] if factor.adjoint else factor.angles[0]
        else:
            operations.append(gates.operation(*gate))
    return Unitary(value.num_qubits, tuple(operations), cmath.exp(1j * phase))


def _dynamic(value: Any) -> _Term:
    """All the qubits are inputs and outputs, and all the clbits are the outcome."""
    from qiskit import QuantumCircuit

    from lambdarho.calculi.rho.elaboration.circuits import term_of
    from lambdarho_targets.qiskit_reading import from_qiskit

    if not isinstance(value, QuantumCircuit):
        operation, value = value, QuantumCircuit(value.num_qubits, value.num_clbits)
        value.append(operation, value.qubits, value.clbits)
    qubits, bits = tuple(map(Wire, range(value.num_qubits))), map(Bit, range(value.num_clbits))
    circuit = from_qiskit(value, limits.current().synthesis)
    return partial(term_of, replace(circuit, inputs=qubits, outputs=qubits, outcome=tuple(bits)))


def _as_channel(name: str, value: Any) -> _Term | Array | None:
    """Any of Qiskit's forms of a channel, or an error of Aer's. One that is unitary is a matrix."""
    from qiskit.quantum_info import Choi, Kraus, Operator
    from qiskit.quantum_info.operators.channel.quantum_channel import QuantumChannel

    is_error = hasattr(value, "to_quantumchannel")
    if not (is_error or isinstance(value, QuantumChannel)):
        return None
    if not value.num_qubits:
        raise binding_errors.not_on_qubits(name, value)
    if isinstance(value, Kraus) and isinstance(value.data, list):
        _limit_matrix(name, value.num_qubits)
        operators = value.data
    else:
        if 2 * value.num_qubits > limits.current().matrix:
            raise binding_errors.channel_too_wide(name, value)
        choi = Choi(value.to_quantumchannel() if is_error else value)
        operators = _operators_of(name, value, _finite(name, choi.data))
    ordered = [_finite(name, Operator(each).reverse_qargs().data) for each in operators]
    if len(ordered) > 1:
        return partial(_channel, ordered)
    return ordered[0] if is_error else None


def _operators_of(name: str, value: object, choi: Array) -> list[Array]:
    """Qiskit's own conversion drops each operator whose weight is below 1e-8."""
    weights, vectors = np.linalg.eigh(choi)
    if max(-weights[0], np.abs(choi - choi.conj().T).max()) > validity.TOLERANCE:
        raise binding_errors.not_positive(name, value)
    if weights[-1] <= 0:
        raise binding_errors.no_trace(name, value)
    size = math.isqrt(len(choi))
    kept = np.flatnonzero(weights > len(choi) * _ROUNDING * weights[-1])[::-1]
    return [math.sqrt(weights[k]) * vectors[:, k].reshape(size, size).T for k in kept]


def _channel(operators: list[Array], span: Span) -> Term:
    return channels.kraus([Item(Matrix((operator,)), span) for operator in operators], span)


def _finite(name: str, array: Any) -> Array:
    copy: Array = np.array(array, dtype=np.complex128, order="C")
    if not (sizes := np.abs(copy)).max() < _LARGEST:
        place = ", ".join(map(str, np.argwhere(~(sizes < _LARGEST))[0]))
        raise binding_errors.entry_not_finite(name, place, array.ndim)
    return copy


def _from_qiskit(name: str, value: Any) -> Any:
    """The entries with qubit 0 first. A Pauli would pass for an array, in reverse."""
    from qiskit import quantum_info
    from qiskit.exceptions import QiskitError

    if not hasattr(value, "num_qubits"):
        raise binding_errors.wrong_type(name, value)
    if not value.num_qubits:
        raise binding_errors.not_on_qubits(name, value)
    if not isinstance(value, quantum_info.Statevector):
        _limit_matrix(name, value.num_qubits)
    if not isinstance(value, quantum_info.Statevector | quantum_info.DensityMatrix):
        try:
            # `Operator` would take the stabilisers of a state for the Clifford that prepares it.
            if isinstance(value, quantum_info.StabilizerState):
                raise TypeError("it is a state")
            value = quantum_info.Operator(value)
        except (QiskitError, TypeError) as error:
            raise binding_errors.no_operator(name, value, error) from None
    return value.reverse_qargs().data


def _limit_matrix(name: str, width: int) -> None:
    if width > limits.current().matrix:
        raise binding_errors.matrix_too_wide(name, width)
