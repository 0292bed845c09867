"""The reduction of Figures 2 and 3, on terms alone. A step says what happens to the store."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from lambdarho.calculi.debruijn.contexts import TOP, Top, enter, leave
from lambdarho.calculi.debruijn.terms import App, Lam, substitute
from lambdarho.calculi.nonlinear.terms import (
    Gate,
    Inj,
    Join,
    Loc,
    Location,
    Match,
    Open,
    Operator,
    Pair,
    Term,
    Unpair,
    is_value,
    locations,
    whole,
)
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
    term, context = (term.focus, term.context) if isinstance(term, Open) else (term, TOP)
    while True:
        evaluated = term.children[:1] if isinstance(term, (Unpair, Match)) else term.children
        if is_value(term):
            if isinstance(context, Top):
                return None
            term, context = leave(term, context)
        elif waiting := [k for k, child in enumerate(evaluated) if not is_value(child)]:
            term, context = enter(term, waiting[0], context)
        else:
            break
    found = _contract(term, fresh, joins)
    cases = tuple(case._replace(term=Open(case.term, context)) for case in found.cases)
    # A reduction that runs away goes deep, and so is cut off sooner than a long, flat one.
    return replace(found, cases=cases, cost=min(1 + context.depth, _DEPTH_COST))


def taken(found: Step, case: Case, *, live: bool) -> set[Location]:
    """The locations that the step moves out of the store. It works on copies of all others."""
    if not (live and found.source):
        return set()
    return set(locations(found.source)) - set(locations(case.term))


def _contract(term: Term, fresh: int, joins: bool) -> Step:
    def new(type_: Type, offset: int = 0) -> Loc:
        return Loc(Location(fresh + offset, type_))

    match term:
        case App(Lam(body), value):
            return Step("β-lam", (Case(substitute(body, value)),))
        case Unpair(Pair(left, right), body):
            return Step("β-pair", (Case(substitute(substitute(body, right), left)),))
        case Match(Inj(value, tag), zero, one):
            return Step(f"β-inj{tag}", (Case(substitute(one if tag else zero, value)),))
        case App(Gate(operator), Loc() as source):
            result = new(operator.result)
            return Step("Q-Evolve", (Case(result, (result.place,)),), source, operator)
        case App(Gate(operator) as gate, tree):
            held = new(operator.argument)
            return Step("Q-Prep", (Case(App(gate, held), (held.place,)),), tree)
        case Unpair(Loc(place) as source, body):
            first, second = (new(type_, k) for k, type_ in enumerate(sides(place.type)))
            after = substitute(substitute(body, second), first)
            return Step("Q-Destr", (Case(after, (first.place, second.place)),), source)
        case Match(Loc(place) as source, zero, one):
            cases = []
            for tag, type_ in enumerate(sides(place.type)):
                arm = substitute(one if tag else zero, held := new(type_))
                cases.append(Case(Join(arm) if joins else arm, (held.place,), tag))
            return Step("Q-Meas", tuple(cases), source)
        case Join(value):
            if stored := _store_a_bit(value, held := new(BIT)):
                return Step("Q-Prep", (Case(Join(stored[0]), (held.place,)),), stored[1])
            return Step("join", (Case(value),))
        case _:
            raise AssertionError("a well-typed term is never stuck")


def _store_a_bit(value: Term, held: Loc) -> tuple[Term, Term] | None:
    """The value with its first constant bit replaced by a location, and that bit."""
    if isinstance(value, Inj) and value.is_bit:
        return held, value
    for k, child in enumerate(value.children if isinstance(value, Pair) else ()):
        if found := _store_a_bit(child, held):
            return value.at(k, found[0]), found[1]
    return None
