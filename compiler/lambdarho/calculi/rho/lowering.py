"""From a term to a circuit: an evaluator whose values are wires, bits and closures.

Functions are applied now. Every gate and measurement is emitted, and no state is ever computed.

An operation's origin is the innermost term that gives rise to it in the program's own file. So what
comes from an import is put down to the name that uses it. `at` is that place for the term in hand.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias, assert_never

from lambdarho.base import limits
from lambdarho.base.literals import Amplitudes, Density, Operation
from lambdarho.base.signature import Signature
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration.gates import power
from lambdarho.lowering import errors
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.conjugations import with_fewer_controls
from lambdarho.lowering.control import Control
from lambdarho.lowering.decisions import decide, toss
from lambdarho.lowering.literals import (
    apply_channel,
    apply_operation,
    density_template,
    ket_template,
    limit_synthesis,
)
from lambdarho.lowering.signals import Signal
from lambdarho.lowering.templates import Calls, Template
from lambdarho.lowering.values import Choice, Function, Result, Value, Wires, constant
from lambdarho_ir import circuit as ir
from lambdarho_ir.records import dataclass

if TYPE_CHECKING:
    from lambdarho.lowering.measured.reader import Measured, Reader

Environment: TypeAlias = "dict[t.Binder, Value | Measured]"
"""One for each application. A binder is bound in place, so a closure copies what it captures."""


@dataclass(frozen=True, slots=True, eq=False)
class Closure(Function):
    code: t.Lam | t.Primitive
    captured: Environment
    origin: Span


def lower(term: t.Term, signature: Signature, *, lean: bool = True) -> ir.Circuit:
    """The circuit of a closed, well-typed term, on virtual wires.

    With `lean`, the structure of each literal is looked for and used.
    """
    lowering = _Lowering(term.span, lean)
    builder = lowering.builder
    arguments = [builder.name_wires(width) for width in signature.arguments]
    value = lowering.value(term, {}, term.span)
    for wires in arguments:
        value = lowering.apply(value, Wires(wires), term.span)
    builder.origin = term.span
    assert isinstance(value, Wires | Result)
    outcome = value.padded(signature.bits or 0) if isinstance(value, Result) else ()
    return builder.circuit([wire for wires in arguments for wire in wires], value.wires, outcome)


class _Lowering:
    def __init__(self, span: Span, lean: bool) -> None:
        self.span, self.source = span, span.source
        self.lean = lean
        self.builder = Builder(span)
        self.control = Control(self.builder)
        self.fuel = limits.Fuel()
        self.preparations: dict[Amplitudes | Density, Template] = {}
        self.calls = Calls(self.builder, self.fuel)
        self.applied: set[Choice] = set()
        self.copying = 0
        """How many of the choices that are being applied have been applied before."""
        self.copies_left = limits.current().copies

    @cached_property
    def reader(self) -> Reader[t.Binder]:
        from lambdarho.lowering.measured.reader import Reader

        return Reader(self.control, self.span)

    def value(self, term: t.Term, env: Environment, at: Span) -> Value:
        if term.span.source is self.source:
            at = term.span
        match term:
            case t.Var():
                return _value(env[term.binder])
            case t.Pipe():
                value = self.value(term.start, env, at)
                for step in term.steps:
                    value = self._step(step, value, env, at)
                return value
            case t.Gate() | t.Measure() | t.Discard() | t.Reset() | t.Kraus():
                return Closure(term, {}, at)
            case t.Repeat() | t.Rotation() | t.Power():
                return Closure(term, {binder: env[binder] for binder in t.free_variables(term)}, at)
            case t.Lam():
                return Closure(term, {binder: env[binder] for binder in term.free}, at)
            case t.App(function=t.Lam() as code):
                argument = self.value(term.argument, env, at)
                self._burn(code.span)
                own = code.span if code.span.source is self.source else at
                return self._within(code.body, {code.binder: argument}, env, own)
            case t.App(function=t.Ref() as named):
                return self._step(named, self.value(term.argument, env, at), env, at)
            case t.App():
                function = self.value(term.function, env, at)
                return self.apply(function, self.value(term.argument, env, at), at)
            case t.Ref():
                reads = {binder: env[binder] for binder in term.definition.reads}
                return self.value(term.definition.body, reads, at)
            case t.Annotated():
                return self.value(term.body, env, at)
            case t.State():
                return Wires(self._prepare(term, at))
            case t.Known():
                known = Result(constant(term.outcome), _wires(self.value(term.state, env, at)))
                return replace(known, signals=known.padded(term.bits or 0))
            case t.Tensor():
                parts = [self.value(part, env, at) for part in term.parts]
                return Wires(tuple([wire for part in parts for wire in _wires(part)]))
            case t.Letcase():
                return self._letcase(term, env, at)
            case t.Sum():
                self.builder.origin = at
                decision = toss(self.builder, term.weights)
                return self.control.branch(decision, lambda k: self.value(term.parts[k], env, at))
            case _:
                return self._dynamic(term, env, at)

    def _dynamic(self, term: t.Dynamic, env: Environment, at: Span) -> Value:
        match term:
            case t.Split():
                pieces = _split(_wires(self.value(term.state, env, at)), term.widths)
                return self._within(
                    term.body, dict(zip(term.binders, pieces, strict=True)), env, at
                )
            case t.Open():
                result = _result(self.value(term.result, env, at))
                opened: Environment = {
                    term.outcome: result.signals,
                    term.state: Wires(result.wires),
                }
                return self._within(term.body, opened, env, at)
            case t.Name():
                named = self._read(term.value, env, at)
                return self._within(term.body, {term.binder: named}, env, at)
            case t.Record():
                signals = self._string(term.outcome, env, at)
                return Result(signals, _wires(self.value(term.state, env, at)))
            case t.If():
                decision = decide(self._string(term.condition, env, at), {1: 1}, 0)
                sides = term.otherwise, term.then
                self.builder.origin = at
                return self.control.branch(decision, lambda k: self.value(sides[k], env, at))
            case t.At():
                wires = list(_wires(self.value(term.state, env, at)))
                chosen = Wires(tuple([wires[k] for k in term.positions]))
                value = self._step(term.function, chosen, env, at)
                assert isinstance(value, Wires | Result)
                for k, wire in zip(term.positions, value.wires, strict=True):
                    wires[k] = wire
                return replace(value, wires=tuple(wires))
            case _:
                assert_never(term)

    def _within(self, body: t.Term, bound: Environment, env: Environment, at: Span) -> Value:
        hidden = {binder: env[binder] for binder in bound if binder in env}
        env |= bound
        value = self.value(body, env, at)
        for binder in bound:
            del env[binder]
        env |= hidden
        return value

    def _step(self, function: t.Term, argument: Value, env: Environment, at: Span) -> Value:
        """Apply a term that is yet to be evaluated."""
        if isinstance(function, t.Primitive):
            own = function.span.source is self.source
            return self._primitive(function, argument, env, function.span if own else at)

        def lower() -> Value:
            return self.apply(self.value(function, env, at), argument, at)

        if not isinstance(function, t.Ref):
            return lower()
        definition = function.definition
        if isinstance(argument, Wires) and not (definition.reads or self.control.in_arm):
            return self.calls.apply(definition, argument, (at, function.span), lower)
        key = definition, *[env[binder] for binder in definition.reads]
        return self.control.call(key, argument, lower)

    def apply(self, function: Value, argument: Value, at: Span) -> Value:
        if isinstance(function, Choice):
            self.builder.origin = at
            return self.control.call(function, argument, lambda: self._pick(function, argument, at))
        assert isinstance(function, Closure)
        code = function.code
        if isinstance(code, t.Lam):
            self._burn(code.span)
            env = {**function.captured, code.binder: argument}
            return self.value(code.body, env, function.origin)
        return self._primitive(code, argument, function.captured, function.origin)

    def _pick(self, choice: Choice, argument: Value, at: Span) -> Value:
        again = choice in self.applied
        self.applied.add(choice)
        self.copying += again
        value = self.control.branch(
            choice.decision, lambda k: self.apply(choice.options[k], argument, at)
        )
        self.copying -= again
        return value

    def _burn(self, span: Span) -> None:
        self.fuel.burn(span)
        if self.copying:
            self.copies_left -= 1
            if self.copies_left < 0:
                raise errors.too_many_copies(span)

    def _read(self, reading: t.Reading, env: Environment, at: Span) -> Measured:
        def meaning(binder: t.Binder) -> Measured:
            found = env[binder]
            assert not isinstance(found, Wires | Result | Function)
            return found

        return self.reader.value(reading, meaning, at)

    def _string(self, reading: t.Reading, env: Environment, at: Span) -> tuple[Signal, ...]:
        string = self._read(reading, env, at)
        assert isinstance(string, tuple)
        return string

    def _letcase(self, term: t.Letcase, env: Environment, at: Span) -> Value:
        result = _result(self.value(term.scrutinee, env, at))
        arms = {label: k for k, label in enumerate(term.labels) if label is not None}
        otherwise = term.labels.index(None) if None in term.labels else 0
        bound: Environment = {term.binder: Wires(result.wires)}
        decision = decide(result.signals, arms, otherwise)
        self.builder.origin = at
        return self.control.branch(decision, lambda k: self._within(term.arms[k], bound, env, at))

    def _primitive(self, code: t.Primitive, state: Value, env: Environment, at: Span) -> Value:
        self._burn(code.span)
        builder, wires = self.builder, _wires(state)
        builder.origin = at
        match code:
            case t.Gate():
                self._operate(code.unitary.operations, state, code.span)
            case t.Measure():
                return Result(tuple(builder.measure(wires[k]) for k in code.positions), wires)
            case t.Discard():
                dropped = set(code.positions)
                return Wires(tuple(wire for k, wire in enumerate(wires) if k not in dropped))
            case t.Reset():
                builder.ops += (ir.Reset(wires[k], at) for k in code.positions)
            case t.Repeat():

                def lower_round() -> Result:
                    return _result(self.apply(self.value(code.body, env, at), state, at))

                ended = self.control.loop(wires, lower_round, code.outcome, goes_on=False)
                return Wires(ended.wires)
            case t.Rotation():
                for test, angle in self.reader.angles(self._read(code.angle, env, at), at):
                    self._when(test, [replace(code.operation, angles=(angle,))], state, code.span)
            case t.Power():
                for test, times in self.reader.exponents(self._read(code.exponent, env, at), at):
                    raised = power(code.unitary, times, code.span)
                    self._when(test, raised.operations, state, code.span)
            case t.Kraus():
                apply_channel(
                    builder, code.operators, [wires[k] for k in code.positions], code.span
                )
            case _:
                assert_never(code)
        return state

    def _operate(self, operations: Iterable[Operation], state: Value, span: Span) -> Value:
        wires = _wires(state)
        for operation in with_fewer_controls(operations) if self.lean else operations:
            apply_operation(self.builder, operation, wires, span, lean=self.lean)
        return state

    def _when(
        self, test: Signal, operations: Iterable[Operation], state: Value, span: Span
    ) -> None:
        self.control.branch(
            decide([test], {1: 1}, 0), lambda k: self._operate(operations if k else (), state, span)
        )

    def _prepare(self, state: t.State, at: Span) -> tuple[ir.Wire, ...]:
        self.builder.origin = at
        wires: list[ir.Wire] = []
        for factor in state.factors:
            if factor not in self.preparations:
                if isinstance(factor, Amplitudes):
                    made = ket_template(factor.width, factor.entries, lean=self.lean)
                else:
                    limit_synthesis(factor.width, state.span)
                    made = density_template(factor.matrix, lean=self.lean)
                self.preparations[factor] = made
            self.builder.spend(len(self.preparations[factor].ops), state.span)
            wires += self.preparations[factor].copy(self.builder, (), (at,)).wires
        return tuple(wires)


def _split(wires: tuple[ir.Wire, ...], widths: Sequence[int | None]) -> list[Wires]:
    rest = len(wires) - sum(width or 0 for width in widths)
    pieces, start = [], 0
    for width in widths:
        pieces.append(Wires(wires[start : (start := start + (width or rest))]))
    return pieces


def _value(value: Value | Measured) -> Value:
    assert isinstance(value, Wires | Result | Function)
    return value


def _result(value: Value) -> Result:
    assert isinstance(value, Result)
    return value


def _wires(value: Value) -> tuple[ir.Wire, ...]:
    assert isinstance(value, Wires)
    return value.wires
