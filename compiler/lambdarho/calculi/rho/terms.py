"""Core terms: what is left once names, numbers, literals and parameters are resolved.

Nodes compare by identity. A variable points at its binder, so no name can be captured.

A binder holds either a value of the calculus, which `Var` uses at most once, or a measured value,
which the leaves of a `Reading` use freely. `Open` and `Name` bind those of the second kind.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import field, fields, replace
from typing import Any, TypeAlias

from lambdarho.base import measured
from lambdarho.base.diagnostics import Note
from lambdarho.base.literals import Operation, StateFactors, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho.types import Type
from lambdarho_ir.gates import Array
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True, eq=False)
class Binder:
    span: Span
    name: str


Reading: TypeAlias = measured.Expr[Binder]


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
    chain: bool = False
    """Whether it stands for `f >> g >> …`."""
    _free: frozenset[Binder] | None = field(default=None, init=False)

    @property
    def free(self) -> frozenset[Binder]:
        """What a closure captures, of both kinds.

        It is found on demand. To ask it of each λ in a chain of `let`s can take quadratic time,
        so the binder of an `App(Lam, …)` is best bound in place.
        """
        return _captured(self)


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
    """`(b^m, t)`: a result whose outcome is known. Nothing is measured.

    The m is None if it is left to inference. In a program that has an `Open`, `Entry.term` has
    filled in every m, so that each result that is opened carries exactly the bits of its type.
    """

    span: Span
    outcome: int
    bits: int | None
    state: Term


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
class Split:
    """`let a & b = state in body`: the binders take the qubits from the left, still entangled.

    At most one width is None. That part has all the other qubits, which are at least one.
    """

    span: Span
    state: Term
    binders: tuple[Binder, ...]
    widths: tuple[int | None, ...]
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class Open:
    """`let (outcome, state) = result in body`. The outcome is a measured string."""

    span: Span
    result: Term
    outcome: Binder
    state: Binder
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class Name:
    """`let binder = value in body`, for a measured string or number."""

    span: Span
    binder: Binder
    value: Reading
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class Record:
    """`(outcome, state)`: a result whose outcome is a measured string. Nothing is measured."""

    span: Span
    outcome: Reading
    state: Term


@dataclass(frozen=True, slots=True, eq=False)
class If:
    """A branch on one bit, which takes `then` on 1. The sides have one type, which may be any.

    `if c { f }` is `λx. if c then f x else x`.
    """

    span: Span
    condition: Reading
    then: Term
    otherwise: Term


@dataclass(frozen=True, slots=True, eq=False)
class At:
    """`function[positions] state`

    The function gets the k qubits at these positions, in this order, and gives k qubits, which take
    the same places. If it gives a result, so does the whole: that outcome, with the whole state.
    """

    span: Span
    function: Term
    positions: tuple[int, ...]
    state: Term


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
    """A term that is typed once and copied afresh at each use. It is closed but for `reads`."""

    span: Span
    name: str
    body: Term
    size: int
    calls: Calls | None = None
    reads: tuple[Binder, ...] = ()
    """The measured values that the body takes from wherever a `Ref` to it stands.

    A call `f(3, a & b)` is `Name(p, a & b, Ref(f₃))`, where f₃ reads p. All calls share f₃ and p.
    """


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
    """The body is closed, but that it may read measured values."""

    span: Span
    body: Term
    bits: int
    outcome: int


@dataclass(frozen=True, slots=True, eq=False)
class Rotation:
    """An `rx`, `ry`, `rz` or `p` by a measured number.

    `operation` has the target and the controls. It has no angles, and is not an adjoint.
    """

    span: Span
    operation: Operation
    angle: Reading


@dataclass(frozen=True, slots=True, eq=False)
class Power:
    """A gate to the power of a measured whole number, which may be negative."""

    span: Span
    unitary: Unitary
    exponent: Reading


@dataclass(frozen=True, slots=True, eq=False)
class Kraus:
    """ρ ↦ Σ K ρ K†, where Σ K†K = 1. The first position is the top bit of a matrix's index."""

    span: Span
    operators: tuple[Array, ...]
    positions: tuple[int, ...]


Primitive: TypeAlias = Gate | Measure | Discard | Reset | Repeat | Rotation | Power | Kraus
Dynamic: TypeAlias = Split | Open | Name | Record | If | At
Term: TypeAlias = (
    (Var | Lam | App | Pipe | State | Known | Tensor | Letcase | Sum | Annotated | Ref)
    | Dynamic
    | Primitive
)


def children(term: Term) -> Sequence[Term]:
    """The direct subterms, in the order of evaluation. A definition's body is not one."""
    match term:
        case Gate() | Var() | State() | Ref():
            return ()
        case Pipe():
            return (term.start, *term.steps)
        case Lam() | Annotated() | Repeat() | Name():
            return (term.body,)
        case App():
            return (term.function, term.argument)
        case Tensor() | Sum():
            return term.parts
        case Letcase():
            return (term.scrutinee, *term.arms)
        case Known() | Record():
            return (term.state,)
        case Split():
            return (term.state, term.body)
        case Open():
            return (term.result, term.body)
        case If():
            return (term.then, term.otherwise)
        case At():
            return (term.function, term.state)
        case _:
            return ()


def with_children(term: Term, change: Callable[[Term], Term]) -> Term:
    """The term with what this function makes of each direct subterm."""
    changes: dict[str, Any] = {}
    for name in [each.name for each in fields(term)] if children(term) else ():
        held = getattr(term, name)
        if isinstance(held, Term):
            changes[name] = change(held)
        elif type(held) is tuple and held and isinstance(held[0], Term):
            changes[name] = tuple([change(child) for child in held])
    return replace(term, **changes) if changes else term


def reading_in(term: Term) -> Reading | None:
    """The measured value that this node itself works out."""
    match term:
        case Name(value=found) | Record(outcome=found) | If(condition=found):
            return found
        case Rotation(angle=found) | Power(exponent=found):
            return found
        case _:
            return None


def binders_of(term: Term) -> Sequence[Binder]:
    """What this node itself binds."""
    match term:
        case Lam() | Letcase() | Name():
            return (term.binder,)
        case Split():
            return term.binders
        case Open():
            return (term.outcome, term.state)
        case _:
            return ()


def subterms(term: Term) -> Iterator[Term]:
    """The term and all within it, each before its own subterms."""
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if type(term) is not Gate:
            pending += reversed(children(term))


def free_variables(term: Term) -> frozenset[Binder]:
    """The binders of both kinds that the term uses and does not bind."""
    used: set[Binder] = set()
    bound: set[Binder] = set()
    pending = [term]
    while pending:
        term = pending.pop()
        if isinstance(term, Gate):
            continue
        if isinstance(term, Var):
            used.add(term.binder)
        elif isinstance(term, Lam):
            used |= _captured(term)
        elif isinstance(term, Ref):
            used.update(term.definition.reads)
        elif isinstance(term, App) and isinstance(term.function, Lam):
            bound.add(term.function.binder)
            pending += (term.function.body, term.argument)
        else:
            pending += children(term)
            bound.update(binders_of(term))
            if reading := reading_in(term):
                used.update(measured.leaves(reading))
    return frozenset(used - bound)


def _captured(function: Lam) -> frozenset[Binder]:
    """Apart from the property, since recursion through one would use the C stack."""
    if (found := function._free) is None:
        found = free_variables(function.body) - {function.binder}
        object.__setattr__(function, "_free", found)
    return found


def compose(span: Span, steps: Sequence[Term]) -> Lam:
    """`f >> g >> …`, which is the identity if there are no steps."""
    binder = Binder(span, "x")
    start = Var(span, binder)
    return Lam(span, binder, None, Pipe(span, start, tuple(steps)) if steps else start, chain=True)


def define(
    span: Span, name: str, body: Term, calls: Calls | None = None, reads: Sequence[Binder] = ()
) -> Definition:
    size = 0
    for term in subterms(body):
        if isinstance(term, Ref):
            size += term.definition.size
        elif isinstance(term, (Gate, Power)):
            size += 1 + len(term.unitary.operations)
        else:
            size += len(term.factors) if isinstance(term, State) else 1
    return Definition(span, name, body, size, calls, tuple(reads))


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
