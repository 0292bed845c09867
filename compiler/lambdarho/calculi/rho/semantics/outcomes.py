"""The interpretation ⟦·⟧ of Table 5 of λρ: a set of probabilities, outcomes and states."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias, assert_never

import numpy as np

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.semantics import results
from lambdarho.density import states
from lambdarho.density.states import State
from lambdarho_ir.gates import Array

_SAME = 1e-10
_ROUNDS = 2000


@dataclass(frozen=True, slots=True, eq=False)
class Member:
    """(b, ρ), where b is None for the paper's ε."""

    outcome: int | None
    state: State


@dataclass(frozen=True, slots=True, eq=False)
class Closure:
    code: t.Lam | t.Primitive
    captured: Environment


Element: TypeAlias = Member | Closure
Environment: TypeAlias = dict[t.Binder, Element]
Set: TypeAlias = dict[Element, float]


class Interpreter:
    def __init__(self) -> None:
        self.fuel = limits.Fuel()

    def set_of(self, term: t.Term, env: Environment) -> Set:
        span = term.span
        match term:
            case t.Var():
                return {env[term.binder]: 1.0}
            case t.Lam():
                return {Closure(term, {binder: env[binder] for binder in term.free}): 1.0}
            case t.Gate() | t.Measure() | t.Discard() | t.Reset() | t.Repeat():
                return {Closure(term, {}): 1.0}
            case t.App():
                return self._apply(
                    self.set_of(term.function, env), self.set_of(term.argument, env), span
                )
            case t.Pipe():
                found = self.set_of(term.start, env)
                for step in term.steps:
                    found = self._apply(self.set_of(step, env), found, step.span)
                return found
            case t.Ref():
                return self.set_of(term.definition.body, {})
            case t.Annotated():
                return self.set_of(term.body, env)
            case t.State():
                return _just(states.of_literal(term.factors))
            case t.Known():
                return {Member(term.outcome, states.of_literal(term.state.factors)): 1.0}
            case t.Tensor():
                found = self.set_of(term.parts[0], env)
                for part in term.parts[1:]:
                    found = _pairwise(found, self.set_of(part, env), _beside, span)
                return found
            case t.Letcase():
                arms = dict(zip(term.labels, term.arms, strict=True))
                taken = []
                for element, p in self.set_of(term.scrutinee, env).items():
                    member = as_member(element)
                    arm = arms[member.outcome if member.outcome in arms else None]
                    taken.append(
                        (p, self.set_of(arm, {**env, term.binder: Member(None, member.state)}))
                    )
                return _union(taken, span)
            case t.Sum():
                summands = zip(term.weights, term.parts, strict=True)
                return _union([(p, self.set_of(part, env)) for p, part in summands if p], span)
            case _:
                assert_never(term)

    def _apply(self, functions: Set, arguments: Set, span: Span) -> Set:
        return _pairwise(functions, arguments, self._call, span)

    def _call(self, function: Element, argument: Element) -> Set:
        assert isinstance(function, Closure)
        code = function.code
        self.fuel.burn(code.span)
        if isinstance(code, t.Lam):
            return self.set_of(code.body, {**function.captured, code.binder: argument})
        state = as_member(argument).state
        match code:
            case t.Gate():
                return _just(states.evolve(state, code.unitary.operations))
            case t.Measure():
                found: Set = {}
                pending = {results.Observation(0, code.positions, state): 1.0}
                for outcome, seen, p in results.split(pending, None):
                    found[Member(outcome, seen.state)] = p
                    _limit(len(found), code.span)
                return found
            case t.Discard():
                return _just(states.discard(state, code.positions))
            case t.Reset():
                return _just(states.reset(state, code.positions))
            case t.Repeat():
                return self._repeat(code, state)
            case _:
                assert_never(code)

    def _repeat(self, loop: t.Repeat, state: State) -> Set:
        """The set may be infinite, so rounds are followed until next to nothing is left."""
        active = _just(state)
        done: list[tuple[float, Set]] = []
        for _ in range(_ROUNDS):
            again: list[tuple[float, Set]] = []
            for element, p in self._apply(self.set_of(loop.body, {}), active, loop.span).items():
                member = as_member(element)
                (done if member.outcome == loop.outcome else again).append((p, _just(member.state)))
            active = _union(again, loop.span)
            if sum(active.values()) < 1e-14:
                break
        return _union(done, loop.span)


def as_member(element: Element) -> Member:
    assert isinstance(element, Member)
    return element


def _just(state: State) -> Set:
    return {Member(None, state): 1.0}


def _beside(left: Element, right: Element) -> Set:
    return _just(states.tensor([as_member(left).state, as_member(right).state]))


def _pairwise(left: Set, right: Set, combine: Callable[[Element, Element], Set], span: Span) -> Set:
    _limit(len(left) * len(right), span)
    return _union([(p * q, combine(a, b)) for a, p in left.items() for b, q in right.items()], span)


def _union(weighted: Iterable[tuple[float, Set]], span: Span) -> Set:
    """The sets together, where {(p, b, ρ), (q, b, ρ)} is {(p + q, b, ρ)}."""
    entries = [(element, p * q) for p, members in weighted for element, q in members.items()]
    merged: Set = {}
    near: dict[Hashable, list[Member]] = {}
    for element, p in entries:
        if isinstance(element, Member) and len(entries) > 1:
            element = _representative(element, near)
        merged[element] = merged.get(element, 0.0) + p
        _limit(len(merged), span)
    return merged


def _representative(member: Member, near: dict[Hashable, list[Member]]) -> Member:
    """An earlier member that is equal, found by a number that equal states nearly share."""
    density = states.density(member.state)
    probe = _probe(len(density))
    mark = round(np.vdot(probe, density @ probe).real * 1e6)
    for neighbour in (mark, mark - 1, mark + 1):
        for other in near.get((member.outcome, neighbour), ()):
            if np.abs(states.density(other.state) - density).max() < _SAME:
                return other
    near.setdefault((member.outcome, mark), []).append(member)
    return member


@cache
def _probe(size: int) -> Array:
    steps = np.arange(1, size + 1)
    return np.asarray(np.exp(1j * steps**2) * np.sqrt(steps / size), dtype=np.complex128)


def _limit(members: int, span: Span) -> None:
    if members > limits.current().outcomes:
        raise errors.too_many_outcomes(span)
