"""The terms of Tables 1 and 6, with substitution and equality.

Every binder is its own object, and an affine term is only ever copied into branches that exclude
each other. So a substitution never captures a variable.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from lambdarho.calculi.rho import terms as core
from lambdarho.calculi.rho.types import Type
from lambdarho_ir.gates import Array


@dataclass(frozen=True, slots=True, eq=False)
class Var:
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Lam:
    variable: Var
    annotation: Type | None
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class App:
    function: Term
    argument: Term


@dataclass(frozen=True, slots=True, eq=False)
class Rho:
    matrix: Array


@dataclass(frozen=True, slots=True, eq=False)
class Op:
    """`U t` or `π t`, or an extension such as `discard[0] t`."""

    operator: core.Gate | core.Measure | core.Discard | core.Reset
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    """`(repeat round until outcome) body`"""

    round: Term
    bits: int
    outcome: int
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class Tensor:
    left: Term
    right: Term


@dataclass(frozen=True, slots=True, eq=False)
class Pair:
    outcome: int
    bits: int | None
    state: Rho


@dataclass(frozen=True, slots=True, eq=False)
class Letcase:
    mixing: bool
    variable: Var
    scrutinee: Term
    bits: int | None
    labels: tuple[int | None, ...]
    arms: tuple[Term, ...]

    def arm(self, outcome: int) -> Term:
        return self.arms[self.labels.index(outcome if outcome in self.labels else None)]


@dataclass(frozen=True, slots=True, eq=False)
class Sum:
    weights: tuple[float, ...]
    parts: tuple[Term, ...]


Term: TypeAlias = Var | Lam | App | Rho | Op | Repeat | Tensor | Pair | Letcase | Sum


def sum_of(weighted: Iterable[tuple[float, Term]]) -> Sum:
    """Σ is taken modulo associativity, and its weights are above 0."""
    flat: list[tuple[float, Term]] = []
    for weight, term in weighted:
        inner = zip(term.weights, term.parts, strict=True) if isinstance(term, Sum) else [(1, term)]
        flat += [(weight * share, part) for share, part in inner if weight > 0]
    return Sum(tuple(weight for weight, _ in flat), tuple(part for _, part in flat))


def children(term: Term) -> Sequence[Term]:
    match term:
        case Lam() | Op() | Repeat():
            return (term.body,)
        case App():
            return (term.function, term.argument)
        case Tensor():
            return (term.left, term.right)
        case Letcase():
            return (term.scrutinee, *term.arms)
        case Sum():
            return term.parts
        case _:
            return ()


def with_children(term: Term, new: Sequence[Term]) -> Term:
    match term:
        case Op():
            return Op(term.operator, new[0])
        case Lam() | Repeat():
            return replace(term, body=new[0])
        case App() | Tensor():
            return type(term)(new[0], new[1])
        case Letcase():
            return replace(term, scrutinee=new[0], arms=tuple(new[1:]))
        case Sum():
            return sum_of(zip(term.weights, new, strict=True))
        case _:
            return term


def substitute(term: Term, variable: Var, value: Term) -> Term:
    """t[r/x]"""
    if term is variable:
        return value
    if isinstance(term, Lam) and term.variable is variable:
        return term
    return with_children(term, [substitute(child, variable, value) for child in children(term)])


def alike(one: Term, other: Term, renamed: dict[Var, Var] | None = None) -> bool:
    """Equality up to the names of bound variables, the order of summands, and rounding."""
    renamed = {} if renamed is None else renamed
    pending = [(one, other)]
    while pending:
        one, other = pending.pop()
        if type(one) is not type(other) or len(children(one)) != len(children(other)):
            return False
        if isinstance(one, Lam | Letcase) and isinstance(other, Lam | Letcase):
            renamed[one.variable] = other.variable
        if isinstance(one, Var) and renamed.get(one, one) is not other:
            return False
        if not all(map(_same, _payload(one), _payload(other))):
            return False
        if not (isinstance(one, Sum) and isinstance(other, Sum)):
            pending += zip(children(one), children(other), strict=True)
        elif not _same_summands(one, other, renamed):
            return False
        if isinstance(one, Repeat) and isinstance(other, Repeat):
            pending.append((one.round, other.round))
    return True


def gathered(weighted: Iterable[tuple[float, Term]]) -> list[tuple[float, Term]]:
    """p t + q t is (p + q) t."""
    found: list[tuple[float, Term]] = []
    for weight, term in weighted:
        for k, (earlier, other) in enumerate(found):
            if alike(other, term):
                found[k] = earlier + weight, other
                break
        else:
            found.append((weight, term))
    return found


def _same_summands(one: Sum, other: Sum, renamed: dict[Var, Var]) -> bool:
    rest = list(zip(other.weights, other.parts, strict=True))
    for weight, part in zip(one.weights, one.parts, strict=True):
        for k, (share, candidate) in enumerate(rest):
            if abs(weight - share) < 1e-11 and alike(part, candidate, renamed):
                del rest[k]
                break
        else:
            return False
    return True


def _payload(term: Term) -> list[object]:
    """All that a node holds besides its subterms and variables."""
    match term:
        case Rho(matrix):
            return [matrix]
        case Pair(outcome, _, state):
            return [outcome, state.matrix]
        case Letcase():
            return [term.mixing, term.labels]
        case Repeat():
            return [term.bits, term.outcome]
        case Op(core.Gate(_, gate)):
            places = [(op.controls, op.targets) for op in gate.operations]
            return [places, *(op.matrix() for op in gate.operations)]
        case Op(core.Measure() | core.Discard() | core.Reset() as operator):
            return [(type(operator), operator.positions)]
        case _:
            return []


def _same(one: object, other: object) -> bool:
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return one.shape == other.shape and bool(np.abs(one - other).max() < 1e-11)
    return one == other
