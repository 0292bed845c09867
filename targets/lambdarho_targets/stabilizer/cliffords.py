"""Recognising Clifford gates, whatever their names and angles. All is up to a global phase."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache

from lambdarho_ir.arrays import Array, np
from lambdarho_ir.circuit import Block, Branch, Circuit, Gate, Loop, Op, walk
from lambdarho_ir.gates import GATES
from lambdarho_targets.gate_sets import in_gates

PAULIS = ("x", "y", "z")
NAMED = tuple(name for name, kind in GATES.items() if kind.clifford)
_SINGLE = tuple(name for name, kind in GATES.items() if kind.qubits == 1)
_TOLERANCE = 1e-13
"""On an entry of a matrix. It allows for the rounding of an angle, and for no more."""

Word = tuple[tuple[str, tuple[float, ...]], ...]
"""Gates on one qubit, by name and angles, in the order in which they act."""


def word_of(gates: Iterable[Gate]) -> Word:
    return tuple((gate.name, gate.angles) for gate in gates)


def matrix_of(word: Word) -> Array:
    matrix = np.eye(2, dtype=np.complex128)
    for name, angles in word:
        matrix = GATES[name].matrix(*angles) @ matrix
    return matrix


@lru_cache(maxsize=4096)
def spelling(word: Word, undone: Word = ()) -> tuple[str, ...] | None:
    """The fewest named gates that turn `undone` into `word`, if any do."""
    return _found(matrix_of(word) @ matrix_of(undone).conj().T, _group())


def is_pauli(names: tuple[str, ...] | None) -> bool:
    return names is not None and len(names) < 2 and all(name in PAULIS for name in names)


def with_cliffords_named(circuit: Circuit) -> Circuit:
    """The same channel, with each Clifford gate written in those of `NAMED`."""
    return replace(circuit, body=_named(circuit.body))


def first_not_clifford(block: Block) -> Gate | None:
    gates = (op for op in walk(block) if type(op) is Gate)
    return next((gate for gate in gates if gate.name not in NAMED), None)


def _named(block: Block) -> Block:
    ops: list[Op] = []
    for op in block:
        match op:
            case Gate() if type(op) is Gate and op.name not in NAMED:
                ops += _respelt(op)
            case Branch(test, zero, one):
                arms = _named(zero), _named(one)
                ops += [Branch(test, *arms, op.origin)] if any(arms) else []
            case Loop():
                ops.append(replace(op, body=_named(op.body)))
            case _:
                ops.append(op)
    return tuple(ops)


def _respelt(gate: Gate) -> Block:
    if len(gate.wires) > 1:
        parts = _named(in_gates(Circuit(0, 0, (gate,)), {*NAMED, *_SINGLE}).body)
        return (gate,) if first_not_clifford(parts) else parts
    names = spelling(word_of([gate]))
    if names is None:
        return (gate,)
    return tuple(Gate(name, gate.wires, (), gate.origin) for name in names)


@cache
def _group() -> dict[tuple[str, ...], Array]:
    """The 24 Clifford gates on one qubit, each under a shortest spelling."""
    group: dict[tuple[str, ...], Array] = {(): matrix_of(())}
    for names in (queue := list(group)):
        for name in _SINGLE:
            if name in NAMED:
                matrix = GATES[name].matrix() @ group[names]
                if _found(matrix, group) is None:
                    group[*names, name] = matrix
                    queue.append((*names, name))
    return group


def _found(matrix: Array, group: dict[tuple[str, ...], Array]) -> tuple[str, ...] | None:
    for names, member in group.items():
        phase = np.vdot(member, matrix) / 2
        if abs(phase) > 0.9 and np.abs(matrix - phase * member).max() < _TOLERANCE:
            return names
    return None
