"""The terms of Λ(U), with their unitaries, locations and values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lambdarho.base.literals import Unitary
from lambdarho.calculi.debruijn.contexts import Context, plugged
from lambdarho.calculi.debruijn.terms import App, Lam, Node, Var, form
from lambdarho.calculi.nonlinear.types import Basis, Type


@dataclass(frozen=True, slots=True, eq=False)
class Operator:
    """A unitary from one basis type to another: a gate, or a bijection given by patterns."""

    text: str
    argument: Type
    result: Type
    action: Unitary | Mapping[Basis, Basis]


class Location(NamedTuple):
    number: int
    type: Type


@form
class Star(Node["Term"]):
    """`*`, the value of type `unit`."""


@form
class Pair(Node["Term"]):
    binds = (0, 0)
    left: Term
    right: Term


@form
class Unpair(Node["Term"]):
    """`let ⟨x, y⟩ = pair in body`."""

    binds = (0, 2)
    pair: Term
    body: Term
    x: str
    y: str


@form
class Inj(Node["Term"]):
    binds = (0,)
    value: Term
    tag: int
    is_bit: bool
    """Marks the sugar 0 and 1, whose type is known to be `bit`."""


@form
class Match(Node["Term"]):
    """`match scrutinee [x => zero | y => one]`. An `if` has empty names."""

    binds = (0, 1, 1)
    scrutinee: Term
    zero: Term
    one: Term
    x: str
    y: str


@form
class Gate(Node["Term"]):
    operator: Operator


@form
class Loc(Node["Term"]):
    place: Location


@form
class Join(Node["Term"]):
    """An arm of a measured `match`, whose constant bits are to be put in the store."""

    binds = (0,)
    arm: Term


@form
class Open(Node["Term"]):
    """A whole term, taken apart where it was last reduced. It is never inside another."""

    binds = (0, 0)
    focus: Term
    context: Context[Term]


Term: TypeAlias = (
    Var["Term"]
    | Lam["Term"]
    | App["Term"]
    | Star
    | Pair
    | Unpair
    | Inj
    | Match
    | Gate
    | Loc
    | Join
    | Open
)

STAR = Star()


class _Notes(NamedTuple):
    is_value: bool
    locations: tuple[Location, ...]


def whole(term: Term) -> Term:
    """The term, put together if it is open."""
    return plugged(term.focus, term.context) if isinstance(term, Open) else term


def is_value(term: Term) -> bool:
    return _notes(term).is_value


def locations(term: Term) -> tuple[Location, ...]:
    """Each location that occurs, in the order of its first occurrence."""
    return _notes(term).locations


def renumbered(term: Term) -> Term:
    """The same term with its locations numbered from 0 in order, so that like terms are equal."""
    numbers = {place: k for k, place in enumerate(locations(term))}
    done: dict[Term, Term] = {}

    def visit(term: Term) -> Term:
        if isinstance(term, Loc):
            return Loc(Location(numbers[term.place], term.place.type))
        if term not in done:
            done[term] = term.over([visit(c) for c in term.children]) if locations(term) else term
        return done[term]

    return visit(term)


def basis_value(term: Term, store: Mapping[Location, Basis]) -> Basis:
    """A tree of basis values and locations, with the locations looked up."""
    match term:
        case Loc(place):
            return store[place]
        case Pair(left, right):
            return None, basis_value(left, store), basis_value(right, store)
        case Inj(value, tag):
            return tag, basis_value(value, store)
        case _:
            assert term is STAR, "a value of a basis type holds no function"
            return ()


def term_of(value: Basis) -> Term:
    if not value:
        return STAR
    inner = [term_of(part) for part in value[1:]]
    return Pair(*inner) if value[0] is None else Inj(inner[0], value[0], False)


def _notes(term: Term) -> _Notes:
    if not isinstance(term.notes, _Notes):
        inner = [_notes(child) for child in term.children]
        found = [term.place] if isinstance(term, Loc) else [p for n in inner for p in n.locations]
        built = isinstance(term, (Pair, Inj)) and all([notes.is_value for notes in inner])
        atomic = isinstance(term, (Star, Lam, Gate, Loc))
        term.notes = _Notes(built or atomic, tuple(dict.fromkeys(found)))
    return term.notes
