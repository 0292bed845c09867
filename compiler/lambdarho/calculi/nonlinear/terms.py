"""What is particular to the terms of Λ(U): unitaries, locations and values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lambdarho.base.literals import Unitary
from lambdarho.calculi.debruijn.terms import Term, node
from lambdarho.calculi.nonlinear.types import Basis, Type

STAR = node("unit")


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


class _Notes(NamedTuple):
    is_value: bool
    locations: tuple[Location, ...]


def location(number: int, type_: Type) -> Term:
    return node("location", data=Location(number, type_))


def inj(tag: int, value: Term, *, is_bit: bool = False) -> Term:
    """`is_bit` marks the sugar 0 and 1, whose type is known to be `bit`."""
    return node(f"inj{tag}", value, data=is_bit)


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
        if term.kind == "location":
            return location(numbers[term.data], term.data.type)
        if term not in done:
            done[term] = term.over([visit(c) for c in term.children]) if locations(term) else term
        return done[term]

    return visit(term)


def basis_value(term: Term, store: Mapping[Location, Basis]) -> Basis:
    """A tree of basis values and locations, with the locations looked up."""
    if term.kind == "location":
        return store[term.data]
    inner = [basis_value(child, store) for child in term.children]
    return (None if term.kind == "pair" else int(term.kind[-1]), *inner) if inner else ()


def term_of(value: Basis) -> Term:
    if not value:
        return STAR
    inner = [term_of(part) for part in value[1:]]
    return node("pair", *inner) if value[0] is None else inj(value[0], *inner)


def _notes(term: Term) -> _Notes:
    if not isinstance(term.notes, _Notes):
        inner = [_notes(child) for child in term.children]
        found = [term.data] if term.kind == "location" else [p for n in inner for p in n.locations]
        built = term.kind in ("pair", "inj0", "inj1") and all([notes.is_value for notes in inner])
        atomic = term.kind in ("unit", "lam", "gate", "location")
        term.notes = _Notes(built or atomic, tuple(dict.fromkeys(found)))
    return term.notes
