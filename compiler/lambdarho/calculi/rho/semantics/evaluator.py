"""The interpretation ⟨·⟩ of §2.2 of λρ, by call-by-value with closures, on a store.

A state is a list of handles, so its parts stay entangled wherever they go. A variable is used at
most once on any path, so the arms of a branch can join, and what follows is evaluated once.

`at` is the innermost place in the program's own file, to which the store's work is put down.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, assert_never

from lambdarho.base import limits, measured
from lambdarho.base.signature import Signature
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.density.formulas import is_string
from lambdarho.density.store import (
    Bits,
    Choice,
    Formula,
    Held,
    Labels,
    Qubits,
    Store,
    digits,
    possible,
)
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True, eq=False)
class Closure:
    code: t.Lam | t.Primitive
    captured: Environment
    origin: Span
    branches: int = 0
    """How many branches on picked functions one call of it may take."""


@dataclass(frozen=True, slots=True, eq=False)
class Picked:
    """A function that bits pick. Applying it branches again on the same bits."""

    bits: Bits
    labels: Labels
    options: Sequence[Value]
    branches: int


Value: TypeAlias = Held | Closure | Picked
Environment: TypeAlias = dict[t.Binder, Any]
"""A `Value` or a `Formula` for each binder. A call has one, in which its own binders are bound."""

_CLOSED = (t.Gate, t.Measure, t.Discard, t.Reset, t.Kraus)
_BRANCH_FUEL = 250
"""Choices that wrap each other double the branches, which are dear, so these are counted first."""


def run(term: t.Term, signature: Signature, store: Store) -> tuple[Qubits, Held]:
    """Do on the store what a program does. The result comes after the qubits of its arguments."""
    evaluator = Evaluator(store, term.span)
    arguments = [store.inputs(width) for width in signature.arguments]
    value = evaluator.value(term, {}, term.span)
    for qubits in arguments:
        value = evaluator.apply(value, Held((), qubits), term.span)
    store.origin, held = term.span, _held(value)
    inputs = tuple([qubit for qubits in arguments for qubit in qubits])
    return inputs, Held(held.padded(signature.bits or 0), held.qubits)


class Evaluator:
    def __init__(self, store: Store, span: Span) -> None:
        self.store = store
        self.source = span.source
        self.fuel = limits.Fuel()
        self.recorded = False
        """Whether the program has put an outcome together from measured values."""

    def value(self, term: t.Term, env: Environment, at: Span) -> Value:
        if term.span.source is self.source:
            at = term.span
        match term:
            case t.Var():
                value: Value = env[term.binder]
                return value
            case t.Pipe():
                return self._pipe(term, env, at)
            case _ if isinstance(term, _CLOSED):
                return Closure(term, {}, at)
            case t.Lam():
                captured = {binder: env[binder] for binder in term.free}
                return Closure(term, captured, at, _branches(captured.values()))
            case t.App(function=t.Lam() as function):
                self.fuel.burn(function.span)
                env[function.binder] = self.value(term.argument, env, at)
                return self.value(function.body, env, at)
            case t.App():
                callee = self.value(term.function, env, at)
                return self.apply(callee, self.value(term.argument, env, at), at)
            case t.Ref(definition=definition):
                return self.value(definition.body, {b: env[b] for b in definition.reads}, at)
            case t.Annotated():
                return self.value(term.body, env, at)
            case t.State():
                self.store.origin = at
                return Held((), self.store.prepare(term.factors))
            case t.Tensor():
                qubits: list[int] = []
                for part in term.parts:
                    qubits += _held(self.value(part, env, at)).qubits
                return Held((), tuple(qubits))
            case t.Letcase():
                bits, state = _held(self.value(term.scrutinee, env, at))
                env[term.binder] = Held((), state)
                return self._cases(bits, term.labels, term.arms, env, at)
            case t.Sum():
                parts = [part for part, p in zip(term.parts, term.weights, strict=True) if p > 0]
                self.store.origin = at
                bits, labels = self.store.toss([p for p in term.weights if p > 0])
                return self._cases(bits, labels, parts, env, at)
            case t.Known():
                bits = digits(term.outcome, term.bits or term.outcome.bit_length())
                return Held(bits, _held(self.value(term.state, env, at)).qubits)
            case t.Repeat() | t.Rotation() | t.Power():
                return Closure(term, {b: env[b] for b in t.free_variables(term)}, at)
            case _:
                return self._dynamic(term, env, at)

    def _dynamic(self, term: t.Dynamic, env: Environment, at: Span) -> Value:
        match term:
            case t.If():
                bit = self._string(term.condition, env, at)
                return self._cases(bit, (0, 1), (term.otherwise, term.then), env, at)
            case t.Split():
                qubits, start = _held(self.value(term.state, env, at)).qubits, 0
                rest = len(qubits) - sum([width or 0 for width in term.widths])
                for binder, width in zip(term.binders, term.widths, strict=True):
                    stop = start + (rest if width is None else width)
                    env[binder], start = Held((), qubits[start:stop]), stop
                return self.value(term.body, env, at)
            case t.Open():
                bits, qubits = _held(self.value(term.result, env, at))
                env[term.outcome], env[term.state] = measured.Leaf(bits), Held((), qubits)
                return self.value(term.body, env, at)
            case t.Name():
                formula, outer = _formula(term.value, env), env.get(term.binder)
                if is_string(formula):
                    self.store.origin = at
                    formula = measured.Leaf(self.store.compute(formula))
                env[term.binder] = formula
                value = self.value(term.body, env, at)
                env[term.binder] = outer  # All the calls of a definition bind one binder.
                return value
            case t.Record():
                self.recorded = True
                bits = self._string(term.outcome, env, at)
                return Held(bits, _held(self.value(term.state, env, at)).qubits)
            case t.At():
                function = self.value(term.function, env, at)
                whole = _held(self.value(term.state, env, at)).qubits
                part = tuple([whole[k] for k in term.positions])
                bits, qubits = _held(self.apply(function, Held((), part), at))
                if qubits == part:
                    return Held(bits, whole)
                placed = list(whole)
                for k, qubit in zip(term.positions, qubits, strict=True):
                    placed[k] = qubit
                return Held(bits, tuple(placed))
            case _:
                assert_never(term)

    def apply(self, function: Value, argument: Value, at: Span) -> Value:
        if isinstance(function, Picked):
            limits.Fuel().burn(at, _BRANCH_FUEL * function.branches)
            options = function.options
            return self._branch(
                function.bits, function.labels, lambda k: self.apply(options[k], argument, at), at
            )
        assert isinstance(function, Closure)
        code = function.code
        self.fuel.burn(code.span)
        if isinstance(code, t.Lam):
            env = {**function.captured, code.binder: argument}
            return self.value(code.body, env, function.origin)
        return self._primitive(code, function.captured, _held(argument), function.origin)

    def _primitive(self, code: t.Primitive, env: Environment, state: Held, at: Span) -> Held:
        store, qubits = self.store, state.qubits
        store.origin = at
        match code:
            case t.Gate():
                store.apply([(at, [(1.0, code.unitary.operations)])], qubits)
            case t.Measure():
                return Held(store.measure(tuple([qubits[k] for k in code.positions])), qubits)
            case t.Discard():
                kept = list(qubits)
                for k in sorted(code.positions, reverse=True):
                    del kept[k]
                return Held((), tuple(kept))
            case t.Reset():
                store.reset(tuple([qubits[k] for k in code.positions]))
            case t.Kraus():
                store.channel(code.operators, tuple([qubits[k] for k in code.positions]))
            case t.Rotation():
                store.rotate(code.operation, _formula(code.angle, env), qubits)
            case t.Power():
                store.power(code.unitary, _formula(code.exponent, env), qubits)
            case t.Repeat():

                def one_round() -> Held:
                    return _held(self.apply(self.value(code.body, dict(env), at), state, at))

                store.loop(qubits, code.outcome, one_round)
            case _:
                assert_never(code)
        return state

    def _pipe(self, term: t.Pipe, env: Environment, at: Span) -> Value:
        """Each `f >> g` among the steps is opened, so that runs of gates grow long."""
        value = self.value(term.start, env, at)
        gates: list[tuple[Span, Choice]] = []
        pending = [(step, at) for step in reversed(term.steps)]
        while pending:
            step, place = pending.pop()
            if step.span.source is self.source:
                place = step.span
            if isinstance(step, t.Gate):
                gates.append((place, [(1.0, step.unitary.operations)]))
            elif isinstance(step, t.Ref):
                pending.append((step.definition.body, place))
            elif isinstance(step, t.Annotated):
                pending.append((step.body, place))
            elif isinstance(step, t.Lam) and step.chain and isinstance(step.body, t.Pipe):
                self.fuel.burn(step.span)
                pending += [(inner, place) for inner in reversed(step.body.steps)]
            elif isinstance(step, t.Sum) and (choice := _random_gates(step)):
                gates.append((place, choice))
            else:
                self._flush(gates, value, at)
                value = self.apply(self.value(step, env, place), value, place)
        self._flush(gates, value, at)
        return value

    def _flush(self, gates: list[tuple[Span, Choice]], value: Value, at: Span) -> None:
        if gates:
            self.fuel.burn(at, len(gates))
            self.store.origin = at
            self.store.apply(gates, _held(value).qubits)
            gates.clear()

    def _cases(
        self, bits: Bits, labels: Labels, arms: Sequence[t.Term], env: Environment, at: Span
    ) -> Value:
        return self._branch(bits, labels, lambda k: self.value(arms[k], env, at), at)

    def _branch(self, bits: Bits, labels: Labels, arm: Callable[[int], Value], at: Span) -> Value:
        bits, reached = possible(bits, labels)
        arms, labels = list(reached), list(reached.values())
        if len(arms) == 1:
            return arm(arms[0])
        values: list[Value] = []

        def take(k: int) -> Held:
            values.append(value := arm(arms[k]))
            return value if isinstance(value, Held) else Held((), ())

        self.store.origin = at
        joined = self.store.branch(bits, labels, take)
        if isinstance(values[0], Held):
            return joined
        same = all([value is values[0] for value in values])
        return values[0] if same else Picked(bits, labels, values, 1 + _branches(values))

    def _string(self, reading: t.Reading, env: Environment, at: Span) -> Bits:
        self.store.origin = at
        return self.store.compute(_formula(reading, env))


def _branches(values: Iterable[object]) -> int:
    return sum([value.branches for value in values if isinstance(value, Closure | Picked)])


def _formula(reading: t.Reading, env: Environment) -> Formula:
    formula: Any = measured.substitute(reading, lambda leaf: env[leaf.name])
    return formula  # type: ignore[no-any-return]


def _random_gates(step: t.Sum) -> Choice | None:
    gates = [part.unitary.operations for part in step.parts if isinstance(part, t.Gate)]
    if len(gates) < len(step.parts):
        return None
    return [(p, own) for p, own in zip(step.weights, gates, strict=True) if p > 0]


def _held(value: Value) -> Held:
    assert isinstance(value, Held)
    return value
