"""Braket's pragmas. Any other may change what a circuit does, so it is refused."""

import re

from lambdarho.base import limits
from lambdarho.openqasm import errors, unitaries
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.gates import Gates
from lambdarho.openqasm.places import Qubits, Scope, broadcast, picked
from lambdarho_ir.arrays import Array, np

_HARMLESS = re.compile(r"braket\s+(result|verbatim)\b")
_UNITARY = re.compile(r"braket\s+unitary\s*\(\s*\[(.*)\]\s*\)(.*)")
_OPERAND = re.compile(r"\s*(\w+)(?:\[([0-9]{1,9})\])?\s*")
_UNITARY_WITHIN = 1e-6


def obey(node: s.Directive, gates: Gates, scope: Scope) -> None:
    if _HARMLESS.match(node.text):
        return
    if not (found := _UNITARY.fullmatch(node.text)):
        raise errors.unknown_pragma(node.span)
    operands = []
    for text in found[2].split(","):
        operand = _OPERAND.fullmatch(text)
        if not operand or not isinstance(register := scope.names.get(operand[1]), Qubits):
            raise errors.bad_unitary(node.span, "its operands are not declared qubits")
        index = operand[2]
        wires = picked(register.wires, int(index), node.span) if index else register.wires
        operands += [Qubits([wire], True) for wire in wires]
    if len(operands) > limits.current().synthesis:
        raise errors.too_wide_a_matrix(node.span, len(operands))
    matrix = _matrix(found[1], 1 << len(operands))
    if matrix is None:
        raise errors.bad_unitary(node.span, "it has no square matrix of the size of its qubits")
    left, sizes, right = np.linalg.svd(matrix)
    if (error := float(np.abs(sizes - 1).max())) > _UNITARY_WITHIN:
        raise errors.bad_unitary(node.span, "its matrix is not unitary")
    (wires,) = broadcast(operands, node.span)
    gates.emit(unitaries.placed(unitaries.of_matrix(left @ right, 0.0), wires), node.span)
    gates.rounding += error


def _matrix(text: str, size: int) -> Array | None:
    rows = re.findall(r"\[([^][]*)\]", re.sub(r"\s", "", text).replace("im", "j"))
    try:
        matrix = np.array([[complex(entry) for entry in row.split(",")] for row in rows])
    except ValueError:
        return None
    return matrix if matrix.shape == (size, size) and np.isfinite(matrix).all() else None
