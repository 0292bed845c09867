"""Core terms: what is left once names, numbers, literals and parameters are resolved.

Nodes compare by identity. A variable points at its binder, so no name can be captured.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lambdarho.base.diagnostics import Note
from lambdarho.base.literals import StateFactors, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho.types import Type


@dataclass(frozen=True, slots=True, eq=False)
class Binder:
    span: Span
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Var:
    span: Span
    binder: Binder


@dataclass(frozen=True, slots=True, eq=False)
class Lam:
    span: Span
    binder: Binder
    annotation: Type | None
    body: Term
    free: frozenset[Binder]
    chain: bool = False
    """Whether it stands for `f >> g >> …`."""


@dataclass(frozen=True, slots=True, eq=False)
class App:
    span: Span
    function: Term
    argument: Term


@dataclass(frozen=True, slots=True, eq=False)
class Pipe:
    """Functions applied one after the other. A chain of any length is one node."""

    span: Span
    start: Term
    steps: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class State:
    span: Span
    factors: StateFactors

    @property
    def width(self) -> int:
        return sum(factor.width for factor in self.factors)


@dataclass(frozen=True, slots=True, eq=False)
class Known:
    """`(b^m, ρ)`. The m is None if it is left to inference."""

    span: Span
    outcome: int
    bits: int | None
    state: State


@dataclass(frozen=True, slots=True, eq=False)
class Tensor:
    span: Span
    parts: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Letcase:
    """`arms[k]` is taken on outcome `labels[k]`, where None stands for all other outcomes."""

    span: Span
    mixing: bool
    binder: Binder
    scrutinee: Term
    bits: int | None
    labels: tuple[int | None, ...]
    arms: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Sum:
    span: Span
    weights: tuple[float, ...]
    parts: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Annotated:
    span: Span
    body: Term
    type: Type


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    """A closed term that is typed once and copied afresh at each use."""

    span: Span
    name: str
    body: Term
    size: int
    calls: Calls | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Calls:
    """The calls that led to an expansion of a definition with parameters, innermost first."""

    note: Note
    outer: Calls | None


@dataclass(frozen=True, slots=True, eq=False)
class Ref:
    span: Span
    definition: Definition


# The primitives are functions on states. `H t` is the pipe from t through `Gate(H)`.


@dataclass(frozen=True, slots=True, eq=False)
class Gate:
    span: Span
    unitary: Unitary


@dataclass(frozen=True, slots=True, eq=False)
class Measure:
    span: Span
    positions: tuple[int, ...]
    named: bool
    """Whether it was written `measure[…]`, which the papers lack, and not `π^m`."""


@dataclass(frozen=True, slots=True, eq=False)
class Discard:
    span: Span
    positions: tuple[int, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Reset:
    span: Span
    positions: tuple[int, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    span: Span
    body: Term
    bits: int
    outcome: int


Primitive: TypeAlias = Gate | Measure | Discard | Reset | Repeat
Term: TypeAlias = (
    Var | Lam | App | Pipe | State | Known | Tensor | Letcase | Sum | Annotated | Ref | Primitive
)


def children(term: Term) -> Sequence[Term]:
    """The direct subterms, in the order of evaluation. A definition's body is not one."""
    match term:
        case Gate():
            return ()
        case Pipe():
            return (term.start, *term.steps)
        case Lam() | Annotated() | Repeat():
            return (term.body,)
        case App():
            return (term.function, term.argument)
        case Tensor() | Sum():
            return term.parts
        case Letcase():
            return (term.scrutinee, *term.arms)
        case _:
            return ()


def subterms(term: Term) -> Iterator[Term]:
    """The term and all within it, each before its own subterms."""
    pending = [term]
    while pending:
        yield (term := pending.pop())
        pending += reversed(children(term))


def free_variables(term: Term) -> frozenset[Binder]:
    used: set[Binder] = set()
    bound: set[Binder] = set()
    pending = [term]
    while pending:
        term = pending.pop()
        if isinstance(term, Var):
            used.add(term.binder)
        elif isinstance(term, Lam):
            used |= term.free
        else:
            pending += children(term)
            if isinstance(term, Letcase):
                bound.add(term.binder)
    return frozenset(used - bound)


def lam(span: Span, binder: Binder, annotation: Type | None, body: Term) -> Lam:
    return Lam(span, binder, annotation, body, free_variables(body) - {binder})


def compose(span: Span, steps: Sequence[Term]) -> Lam:
    """`f >> g >> …`, which is the identity if there are no steps."""
    binder = Binder(span, "x")
    start = Var(span, binder)
    body = Pipe(span, start, tuple(steps)) if steps else start
    return Lam(span, binder, None, body, free_variables(body) - {binder}, chain=True)


def define(span: Span, name: str, body: Term, calls: Calls | None = None) -> Definition:
    size = 0
    for term in subterms(body):
        if isinstance(term, Ref):
            size += term.definition.size
        elif isinstance(term, Gate):
            size += 1 + len(term.unitary.operations)
        else:
            size += len(term.factors) if isinstance(term, State) else 1
    return Definition(span, name, body, size, calls)


def call_notes(calls: Calls | None) -> list[Note]:
    notes = []
    while calls:
        notes.append(calls.note)
        calls = calls.outer
    return notes


def reachable(roots: Sequence[Term]) -> Iterator[Term]:
    """Every subterm of these terms, and of each definition that they use."""
    seen: set[Definition] = set()
    pending = list(reversed(roots))
    while pending:
        for term in subterms(pending.pop()):
            yield term
            if isinstance(term, Ref) and term.definition not in seen:
                seen.add(term.definition)
                pending.append(term.definition.body)
