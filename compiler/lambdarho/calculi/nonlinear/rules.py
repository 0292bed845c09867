"""The reduction of Figures 2 and 3, on terms alone. A step says what happens to the store."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from lambdarho.calculi.debruijn.contexts import TOP, depth_of, enter, leave, plugged
from lambdarho.calculi.debruijn.terms import Term, node, substitute
from lambdarho.calculi.nonlinear.terms import Location, Operator, is_value, location, locations
from lambdarho.calculi.nonlinear.types import BIT, Type, sides

_DEPTH_COST = 32


class Case(NamedTuple):
    term: Term
    new: tuple[Location, ...] = ()
    """The locations that the step fills."""
    tag: int | None = None
    """The outcome, if the step is a measurement."""


@dataclass(frozen=True, slots=True)
class Step:
    rule: str
    cases: tuple[Case, ...]
    source: Term | None = None
    """The location, or the tree of locations and basis values, that a quantum rule reads."""
    operator: Operator | None = None
    cost: int = 1


def step(term: Term, fresh: int, *, joins: bool = False) -> Step | None:
    """The next step, by value from left to right. New locations are numbered from `fresh`.

    With `joins`, the bits that a measured `match` gives are put in the store. That changes no
    result, and makes the terms after its two arms equal, so that a compiler can join them.
    """
    if (found := step_in_place(term, fresh, joins=joins)) is None:
        return None
    return replace(found, cases=tuple(case._replace(term=whole(case.term)) for case in found.cases))


def step_in_place(term: Term, fresh: int, *, joins: bool) -> Step | None:
    """`step`, with each term left open at its redex, where the next step starts to look."""
    term, context = term.children if term.kind == "open" else (term, TOP)
    while True:
        evaluated = term.children[:1] if term.kind in ("unpair", "match") else term.children
        if is_value(term):
            if context is TOP:
                return None
            term, context = leave(term, context)
        elif waiting := [k for k, child in enumerate(evaluated) if not is_value(child)]:
            term, context = enter(term, waiting[0], context)
        else:
            break
    found = _contract(term, fresh, joins)
    cases = tuple(case._replace(term=node("open", case.term, context)) for case in found.cases)
    # A reduction that runs away goes deep, and so is cut off sooner than a long, flat one.
    return replace(found, cases=cases, cost=min(1 + depth_of(context), _DEPTH_COST))


def whole(term: Term) -> Term:
    """The term that `step_in_place` may have left open."""
    return plugged(*term.children) if term.kind == "open" else term


def taken(found: Step, case: Case, *, live: bool) -> set[Location]:
    """The locations that the step moves out of the store. It works on copies of all others."""
    if not (live and found.source):
        return set()
    return set(locations(found.source)) - set(locations(case.term))


def _contract(term: Term, fresh: int, joins: bool) -> Step:
    def new(type_: Type, offset: int = 0) -> Term:
        return location(fresh + offset, type_)

    match term:
        case Term("app", (Term("lam", (body,)), value)):
            return Step("β-lam", (Case(substitute(body, value)),))
        case Term("unpair", (Term("pair", (left, right)), body)):
            return Step("β-pair", (Case(substitute(substitute(body, right), left)),))
        case Term("match", (Term("inj0" | "inj1" as kind, (value,)), *arms)):
            return Step(f"β-{kind}", (Case(substitute(arms[int(kind[-1])], value)),))
        case Term("app", (Term("gate") as gate, Term("location") as source)):
            result = new(gate.data.result)
            return Step("Q-Evolve", (Case(result, (result.data,)),), source, gate.data)
        case Term("app", (Term("gate") as gate, tree)):
            place = new(gate.data.argument)
            return Step("Q-Prep", (Case(node("app", gate, place), (place.data,)),), tree)
        case Term("unpair", (source, body)):
            left, right = (new(type_, k) for k, type_ in enumerate(sides(source.data.type)))
            after = substitute(substitute(body, right), left)
            return Step("Q-Destr", (Case(after, (left.data, right.data)),), source)
        case Term("match", (source, *arms)):
            cases = []
            for tag, type_ in enumerate(sides(source.data.type)):
                arm = substitute(arms[tag], place := new(type_))
                cases.append(Case(node("join", arm) if joins else arm, (place.data,), tag))
            return Step("Q-Meas", tuple(cases), source)
        case _:
            assert term.kind == "join", "a well-typed term is never stuck"
            if stored := _store_a_bit(term.children[0], place := new(BIT)):
                return Step("Q-Prep", (Case(node("join", stored[0]), (place.data,)),), stored[1])
            return Step("join", (Case(term.children[0]),))


def _store_a_bit(value: Term, place: Term) -> tuple[Term, Term] | None:
    """The value with its first constant bit replaced by a location, and that bit."""
    if value.kind in ("inj0", "inj1") and value.data:
        return place, value
    for k, child in enumerate(value.children if value.kind == "pair" else ()):
        if found := _store_a_bit(child, place):
            return value.at(k, found[0]), found[1]
    return None
