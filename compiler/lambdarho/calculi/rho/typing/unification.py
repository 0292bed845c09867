"""Making two types equal."""

from collections.abc import Iterable

from lambdarho.base.source import Span
from lambdarho.calculi.rho.types import (
    Arrow,
    Forall,
    Measured,
    Qubits,
    Type,
    TypeVariable,
    Unknown,
    opened,
    parts,
    resolve,
)
from lambdarho.calculi.rho.typing.constraints import Constraints


def unify(left: Type, right: Type, constraints: Constraints, span: Span) -> bool:
    """Solve unknowns and widths so that the types are equal, or return False."""
    left, right = resolve(left), resolve(right)
    if left is right:
        return True
    match left, right:
        case Qubits(n), Qubits(k):
            return constraints.equate(n, k, span)
        case Unknown() as unknown, _:
            return _solve(unknown, right)
        case _, Unknown() as unknown:
            return _solve(unknown, left)
        case Measured(m, n), Measured(j, k):
            return constraints.equate(m, j, span) and constraints.equate(n, k, span)
        case Arrow(a, b), Arrow(c, d):
            return unify(a, c, constraints, span) and unify(b, d, constraints, span)
        case Forall() as one, Forall() as other:
            shared = TypeVariable(one.variable.name)
            alike = unify(opened(one, shared), opened(other, shared), constraints, span)
            return alike and not occurs(shared, [left, right])
        case _:
            return False


def occurs(variable: TypeVariable | Unknown, types: Iterable[Type]) -> bool:
    return any(part is variable for type_ in types for part in parts(type_))


def _solve(unknown: Unknown, type_: Type) -> bool:
    if occurs(unknown, [type_]):
        return False
    unknown.solution = type_
    return True
