"""A unitary operation of Qiskit's, as gates of the table and matrices, with its global phase.

A definition that Qiskit finds numerically can be far off, so such an operation is read from the
matrix that it stands for.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator

from lambdarho_ir.gates import GATES, Array
from lambdarho_targets import reading_errors as errors

_PHASE = "gphase"
_STANDARD = library.get_standard_gate_name_mapping()
_IDLE = (qc.Barrier, qc.Delay, library.IGate)
_EXACTLY_DEFINED = (library.QFTGate, library.PauliGate, library.DiagonalGate, qc.ControlledGate)
_MAX_FACTORS = 5_000_000


class Factor(NamedTuple):
    """A gate of the table, a matrix whose top bit is its first target, or a phase on none."""

    base: str | Array
    targets: tuple[int, ...]
    angles: tuple[float, ...] = ()
    controls: tuple[int, ...] = ()
    adjoint: bool = False

    def as_gate(self) -> "Factor | None":
        """A phase is a `p` on the last of its controls, and no gate if it has none."""
        if self.targets:
            return self
        moved = self._replace(base="p", targets=self.controls[-1:], controls=self.controls[:-1])
        return moved if self.controls else None


class NotUnitary(Exception):
    """An operation measures, resets or depends on bits."""


def factors_of(op: Any, on: Sequence[int], widest: int) -> list[Factor]:
    """A circuit or an operation on these wires. No matrix has more than `widest` qubits."""
    on = tuple(on)
    if isinstance(op, QuantumCircuit):
        wire_of = dict(zip(op.qubits, on, strict=True))
        factors = [Factor(_PHASE, (), _angles([op.global_phase]))] if op.global_phase else []
        for step in op.data:
            factors += factors_of(step.operation, [wire_of[q] for q in step.qubits], widest)
            _limit(len(factors))
        return factors
    if isinstance(op, _IDLE):
        return []
    if isinstance(op, qc.ForLoopOp | qc.BoxOp):
        return [factor for body in rounds_of(op) for factor in factors_of(body, on, widest)]
    if isinstance(op, qc.AnnotatedOperation):
        return _annotated(op.base_op, op.modifiers, on, widest)
    if isinstance(op, Clifford):
        return factors_of(op.to_circuit(), on, widest)
    if isinstance(op, qc.ControlFlowOp | qc.Measure | qc.Reset | qc.Store):
        raise NotUnitary
    if isinstance(op, library.GlobalPhaseGate):
        return [Factor(_PHASE, (), _angles(op.params))]
    if not isinstance(op, qc.Instruction):
        raise errors.unsupported(f"`{op.name}`")
    standard = op.name in _STANDARD and op.base_class is _STANDARD[op.name].base_class
    if standard and op.name in GATES:
        return [Factor(op.name, on, _angles(op.params))]
    if any(isinstance(p, qc.ParameterExpression) and p.parameters for p in op.params):
        raise errors.unbound_parameter()
    if _is_only_controlled(op):
        inner = factors_of(op.base_gate, on[op.num_ctrl_qubits :], widest)
        return _controlled(inner, on[: op.num_ctrl_qubits], op.ctrl_state)
    if isinstance(op, library.PermutationGate):
        return list(_swaps(list(op.pattern), on))
    if not standard and (matrix := _matrix(op, widest)) is not None:
        return [Factor(matrix, on[::-1])]
    if op.definition is None:
        raise errors.unsupported(f"`{op.name}`")
    return factors_of(op.definition, on, widest)


def rounds_of(op: Any) -> Iterator[QuantumCircuit]:
    """The body of a box, or that of a `for` loop for each of its values."""
    if isinstance(op, qc.BoxOp):
        yield op.body
        return
    indices, parameter, body = op.params
    _limit(len(indices) * max(1, len(body.data)))
    for index in indices:
        used = parameter is not None and parameter in body.parameters
        yield body.assign_parameters({parameter: index}) if used else body


def _limit(factors: int) -> None:
    if factors > _MAX_FACTORS:
        raise errors.too_many_gates(_MAX_FACTORS)


def _angles(parameters: Sequence[Any]) -> tuple[float, ...]:
    try:
        angles = tuple(map(float, parameters))
    except (TypeError, RuntimeError):
        raise errors.unbound_parameter() from None
    if not all(map(math.isfinite, angles)):
        raise errors.unsupported("a gate whose angle is not finite")
    return angles


def _is_only_controlled(op: Any) -> bool:
    """Others have spare qubits or several targets, or a phase that their base gate lacks."""
    if not isinstance(op, qc.ControlledGate):
        return False
    base = op.base_gate
    phased = base.name == "u" and len(op.params) != 3
    return not phased and op.num_ctrl_qubits + base.num_qubits == op.num_qubits


def _controlled(factors: Sequence[Factor], controls: tuple[int, ...], state: int) -> list[Factor]:
    flips = [Factor("x", (wire,)) for k, wire in enumerate(controls) if not state >> k & 1]
    return [*flips, *[f._replace(controls=controls + f.controls) for f in factors], *flips]


def _annotated(base: Any, modifiers: list[Any], on: tuple[int, ...], widest: int) -> list[Factor]:
    if not modifiers:
        return factors_of(base, on, widest)
    *inner, last = modifiers
    if isinstance(last, qc.ControlModifier):
        factors = _annotated(base, inner, on[last.num_ctrl_qubits :], widest)
        return _controlled(factors, on[: last.num_ctrl_qubits], last.ctrl_state)
    (power,) = _angles([last.power if isinstance(last, qc.PowerModifier) else -1])
    if not power.is_integer():
        _allow("annotated", len(on), widest)
        return [Factor(Operator(qc.AnnotatedOperation(base, modifiers)).data, on[::-1])]
    factors = _annotated(base, inner, on, widest)
    _limit(max(1, len(factors)) * abs(int(power)))
    if power < 0:
        factors = [factor._replace(adjoint=not factor.adjoint) for factor in reversed(factors)]
    return factors * abs(int(power))


def _swaps(sources: list[int], on: tuple[int, ...]) -> Iterator[Factor]:
    for k in range(len(sources)):
        if (source := sources[k]) != k:
            yield Factor("swap", (on[k], on[source]))
            sources[sources.index(k, k)] = source


def _matrix(op: Any, widest: int) -> Array | None:
    """In Qiskit's order, if the operation is given by entries and not by gates."""
    size, entries = 1 << op.num_qubits, op.params
    if isinstance(op, library.StatePreparation):
        if len(entries) != size or isinstance(entries[0], str):
            return None
        _allow(op.name, op.num_qubits, widest)
        backwards = op.name.endswith("_dg")
        matrix = _completed(op.inverse() if backwards else op, np.array([entries], complex).T)
        return matrix.conj().T if backwards else matrix
    if isinstance(op, library.Isometry) and len(entries[0]) == size:
        _allow(op.name, op.num_qubits, widest)
        return _completed(op, entries[0])
    if isinstance(op, library.UCGate) and 2 * len(entries) == size and not op.up_to_diagonal:
        _allow(op.name, op.num_qubits, widest)
        blocks: Array = np.einsum("ab,aij->aibj", np.eye(size // 2), np.array(entries, complex))
        return blocks.reshape(size, size)
    own = hasattr(op, "__array__") or isinstance(op, library.PauliEvolutionGate)
    if not own or isinstance(op, _EXACTLY_DEFINED):
        return None
    _allow(op.name, op.num_qubits, widest)
    found = np.array(op.to_matrix(), dtype=np.complex128)
    if not np.allclose(found.conj().T @ found, np.eye(size), rtol=0, atol=1e-6):
        raise errors.unsupported(f"`{op.name}`, whose matrix is not unitary")
    return _nearest_unitary(found)


def _completed(op: Any, columns: Array) -> Array:
    """The unitary that starts with these columns, and is otherwise nearest to Qiskit's."""
    try:
        guess = Operator(op).data
    except (QiskitError, ValueError):
        guess = np.eye(len(columns))
    given = _nearest_unitary(columns)
    rest = guess[:, given.shape[1] :]
    return _nearest_unitary(np.hstack([given, rest - given @ (given.conj().T @ rest)]))


def _nearest_unitary(matrix: Array) -> Array:
    if np.abs(matrix.conj().T @ matrix - np.eye(matrix.shape[1])).max() < 1e-14:
        return matrix
    left, _, right = np.linalg.svd(matrix, full_matrices=False)
    nearest: Array = left @ right
    return nearest


def _allow(name: str, qubits: int, widest: int) -> None:
    if qubits > widest:
        raise errors.MatrixTooWide(name, qubits)
