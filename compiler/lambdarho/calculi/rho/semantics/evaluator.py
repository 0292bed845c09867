"""The interpretation ⟨·⟩ of §2.2 of λρ, by call-by-value with closures.

A variable is used at most once on any path, so every term is linear in each of its variables.
A variable can therefore be bound to a whole mixture, and branches are added up as soon as they end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, TypeAlias, TypeVar, assert_never

import numpy as np

from lambdarho.base import limits
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.semantics import results
from lambdarho.calculi.rho.semantics.results import Observation
from lambdarho.density import groups, loops, states
from lambdarho.density.states import State
from lambdarho_ir.gates import Array


@dataclass(frozen=True, slots=True, eq=False)
class Closure:
    code: t.Lam | t.Primitive
    captured: Environment


Value: TypeAlias = State | dict[Observation, float] | dict[Closure, float]
"""A state, or a probability distribution over observations or over functions."""
Environment: TypeAlias = dict[t.Binder, Value]

_Case = TypeVar("_Case")


class Evaluator:
    """Every value is normalised. What is lost in loops that never end is kept in `mass`."""

    def __init__(self) -> None:
        self.mass = 1.0
        self.fuel = limits.Fuel()
        self.place: Span | None = None
        """The step under way, for an error about its size."""
        self.endless: Span | None = None
        """The first loop that was found not always to end."""

    def value(self, term: t.Term, env: Environment) -> Value:
        match term:
            case t.Var():
                return env[term.binder]
            case t.Pipe():
                return self._pipe(term, env)
            case t.Gate() | t.Measure() | t.Discard() | t.Reset() | t.Repeat():
                return {Closure(term, {}): 1.0}
            case t.Lam():
                return {Closure(term, {binder: env[binder] for binder in term.free}): 1.0}
            case t.App():
                return self.apply(self.value(term.function, env), self.value(term.argument, env))
            case t.Ref():
                return self.value(term.definition.body, {})
            case t.Annotated():
                return self.value(term.body, env)
            case t.State():
                self.place = term.span
                return states.of_literal(term.factors)
            case t.Known():
                return {Observation(term.outcome, (), as_state(self.value(term.state, env))): 1.0}
            case t.Tensor():
                return states.tensor([as_state(self.value(part, env)) for part in term.parts])
            case t.Letcase():
                return self._letcase(term, env)
            case t.Sum():
                cases = zip(term.parts, term.weights, strict=True)
                return self._mix(cases, lambda part: self.value(part, env), term.span)
            case _:
                assert_never(term)

    def apply(self, functions: Value, argument: Value) -> Value:
        closures: Mapping[Closure, float] = as_distribution(functions)
        span = next(iter(closures)).code.span
        if len(closures) == 1:
            return self._call(next(iter(closures)), argument)
        return self._mix(closures.items(), lambda closure: self._call(closure, argument), span)

    def _call(self, closure: Closure, argument: Value) -> Value:
        code = closure.code
        self.fuel.burn(code.span)
        if isinstance(code, t.Lam):
            return self.value(code.body, {**closure.captured, code.binder: argument})
        state, self.place = as_state(argument), code.span
        match code:
            case t.Gate():
                return states.evolve(state, code.unitary.operations)
            case t.Measure():
                return {Observation(0, code.positions, state): 1.0}
            case t.Discard():
                return states.discard(state, code.positions)
            case t.Reset():
                return states.reset(state, code.positions)
            case t.Repeat():
                return self._repeat(code, state)
            case _:
                assert_never(code)

    def _pipe(self, term: t.Pipe, env: Environment) -> Value:
        value = self.value(term.start, env)
        for only_gates, steps in groupby(self._unchained(term.steps), key=_is_gates):
            if only_gates:
                self.place = term.span
                value = states.evolve_at_random(as_state(value), _choices(steps))
                continue
            for step in list(steps):
                value = self.apply(self.value(step, env), value)
        return value

    def _unchained(self, steps: Sequence[t.Term]) -> list[t.Term]:
        """The steps, with each `f >> g` among them opened, so that runs of gates grow long."""
        flat: list[t.Term] = []
        pending = list(reversed(steps))
        while pending:
            match step := pending.pop():
                case t.Ref():
                    pending.append(step.definition.body)
                case t.Annotated():
                    pending.append(step.body)
                case t.Lam(chain=True, body=t.Pipe() as body):
                    self.fuel.burn(step.span)
                    pending += reversed(body.steps)
                case _:
                    flat.append(step)
        return flat

    def _letcase(self, term: t.Letcase, env: Environment) -> Value:
        arms = dict(zip(term.labels, term.arms, strict=True))
        labels = [label for label in term.labels if label is not None]
        found = results.collect(as_distribution(self.value(term.scrutinee, env)), labels)

        def take(label: int | None) -> Value:
            # The rest of a wide measurement can be a large mixture, so it is made only if used.
            if label is None and term.binder not in t.free_variables(arms[label]):
                return self.value(arms[label], env)
            self.place = term.span
            return self.value(arms[label], {**env, term.binder: results.average(found[label])})

        cases = [(label, sum(parts.values())) for label, parts in found.items()]
        return self._mix(cases, take, term.span)

    def _mix(
        self, cases: Iterable[tuple[_Case, float]], run: Callable[[_Case], Value], span: Span
    ) -> Value:
        before, total = self.mass, 0.0
        weighted: list[tuple[Value, float]] = []
        for case, probability in cases:
            if probability > 0:
                self.mass = 1.0
                weighted.append((run(case), probability * self.mass))
                total += probability
        ended = sum(weight for _, weight in weighted)
        self.mass = before * min(1.0, ended / total)
        if not ended:
            return weighted[0][0]
        mixture: dict[Any, float] = {}
        for value, weight in weighted:
            for member, share in ({value: 1.0} if isinstance(value, State) else value).items():
                if share := share * weight / ended:
                    mixture[member] = mixture.get(member, 0.0) + share
        self.place = span
        return states.mix(mixture) if isinstance(weighted[0][0], State) else mixture

    def _repeat(self, loop: t.Repeat, state: State) -> State:
        before, leaks = self.mass, False
        if state.width > limits.current().loop:
            raise groups.TooLarge(state.width, "loop")

        def one_round(density: Array) -> tuple[Array, Array]:
            nonlocal leaks
            self.mass = 1.0
            value = self.apply(self.value(loop.body, {}), states.of_density(density))
            leaks |= self.mass < 1
            parts = {None: np.zeros_like(density), loop.outcome: np.zeros_like(density)}
            for label, seen in results.collect(as_distribution(value), [loop.outcome]).items():
                weight = self.mass * sum(seen.values())
                parts[label] = weight * states.density(results.average(seen))
            return parts[None], parts[loop.outcome]

        done, trapped = loops.limit(one_round, states.density(state))
        ended = float(np.trace(done).real)
        if trapped:
            self.endless = self.endless or loop.span
        if ended <= loops.NEVER:
            self.mass = 0.0
            return state
        self.mass = before * (min(1.0, ended) if trapped or leaks else 1.0)
        return states.of_density(done / ended)


def _is_gates(step: t.Term) -> bool:
    """Whether this is a gate, or a random choice of gates."""
    parts = step.parts if isinstance(step, t.Sum) else (step,)
    return all(isinstance(part, t.Gate) for part in parts)


def _choices(steps: Iterable[t.Term]) -> Iterator[states.Choice]:
    for certain, run in groupby(steps, key=lambda step: isinstance(step, t.Gate)):
        if certain:
            yield [(1.0, [op for gate in run for op in _operations(gate)])]
            continue
        for step in run:
            assert isinstance(step, t.Sum)
            yield list(zip(step.weights, map(_operations, step.parts), strict=True))


def _operations(gate: t.Term) -> Sequence[Operation]:
    assert isinstance(gate, t.Gate)
    return gate.unitary.operations


def as_state(value: Value) -> State:
    assert isinstance(value, State)
    return value


def as_distribution(value: Value) -> dict[Any, float]:
    assert not isinstance(value, State)
    return value
