"""From a term to a circuit: an evaluator whose values are wires, bits and closures.

Functions are applied now. Every gate and measurement is emitted, and no state is ever computed.

An operation's origin is the innermost term that gives rise to it in the program's own file. So what
comes from an import is put down to the name that uses it. `at` is that place for the term in hand.
"""

from dataclasses import dataclass
from typing import assert_never

from lambdarho.base import limits
from lambdarho.base.literals import Amplitudes, Density
from lambdarho.base.signature import Signature
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.control import branch_on, loop
from lambdarho.lowering.decisions import decide, toss
from lambdarho.lowering.literals import Preparation, apply_operation, limit_synthesis
from lambdarho.lowering.values import Choice, Function, Result, Value, Wires, constant
from lambdarho_ir import circuit as ir

Environment = dict[t.Binder, Value]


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
        self.source = span.source
        self.lean = lean
        self.builder = Builder(span)
        self.fuel = limits.Fuel()
        self.preparations: dict[Amplitudes | Density, Preparation] = {}

    def value(self, term: t.Term, env: Environment, at: Span) -> Value:
        if term.span.source is self.source:
            at = term.span
        match term:
            case t.Var():
                return env[term.binder]
            case t.Pipe():
                value = self.value(term.start, env, at)
                for step in term.steps:
                    if isinstance(step, t.Primitive):
                        own = step.span.source is self.source
                        value = self._primitive(step, value, step.span if own else at)
                    else:
                        value = self.apply(self.value(step, env, at), value, at)
                return value
            case t.Gate() | t.Measure() | t.Discard() | t.Reset() | t.Repeat():
                return Closure(term, {}, at)
            case t.Lam():
                return Closure(term, {binder: env[binder] for binder in term.free}, at)
            case t.App():
                function = self.value(term.function, env, at)
                return self.apply(function, self.value(term.argument, env, at), at)
            case t.Ref():
                return self.value(term.definition.body, {}, at)
            case t.Annotated():
                return self.value(term.body, env, at)
            case t.State():
                return Wires(self._prepare(term, at))
            case t.Known():
                return Result(constant(term.outcome), self._prepare(term.state, at))
            case t.Tensor():
                parts = [self.value(part, env, at) for part in term.parts]
                return Wires(tuple([wire for part in parts for wire in _wires(part)]))
            case t.Letcase():
                return self._letcase(term, env, at)
            case t.Sum():
                self.builder.origin = at
                decision = toss(self.builder, term.weights)
                return branch_on(
                    self.builder, decision, lambda k: self.value(term.parts[k], env, at)
                )
            case _:
                assert_never(term)

    def apply(self, function: Value, argument: Value, at: Span) -> Value:
        if isinstance(function, Choice):
            options = function.options
            self.builder.origin = at
            return branch_on(
                self.builder, function.decision, lambda k: self.apply(options[k], argument, at)
            )
        assert isinstance(function, Closure)
        code = function.code
        if isinstance(code, t.Lam):
            self.fuel.burn(code.span)
            env = {**function.captured, code.binder: argument}
            return self.value(code.body, env, function.origin)
        return self._primitive(code, argument, function.origin)

    def _letcase(self, term: t.Letcase, env: Environment, at: Span) -> Value:
        result = self.value(term.scrutinee, env, at)
        assert isinstance(result, Result)
        arms = {label: k for k, label in enumerate(term.labels) if label is not None}
        otherwise = term.labels.index(None) if None in term.labels else 0
        inner = {**env, term.binder: Wires(result.wires)}
        decision = decide(result.signals, arms, otherwise)
        self.builder.origin = at
        return branch_on(self.builder, decision, lambda k: self.value(term.arms[k], inner, at))

    def _primitive(self, code: t.Primitive, state: Value, at: Span) -> Value:
        assert isinstance(state, Wires)
        self.fuel.burn(code.span)
        builder, wires = self.builder, state.wires
        builder.origin = at
        match code:
            case t.Gate():
                for operation in code.unitary.operations:
                    apply_operation(builder, operation, wires, code.span, lean=self.lean)
                return state
            case t.Measure():
                return Result(tuple(builder.measure(wires[k]) for k in code.positions), wires)
            case t.Discard():
                dropped = set(code.positions)
                return Wires(tuple(wire for k, wire in enumerate(wires) if k not in dropped))
            case t.Reset():
                builder.ops += (ir.Reset(wires[k], at) for k in code.positions)
                return state
            case t.Repeat():

                def lower_round() -> Result:
                    result = self.apply(self.value(code.body, {}, at), state, at)
                    assert isinstance(result, Result)
                    return result

                return Wires(loop(builder, wires, lower_round, code.outcome, goes_on=False).wires)
            case _:
                assert_never(code)

    def _prepare(self, state: t.State, at: Span) -> tuple[ir.Wire, ...]:
        self.builder.origin = at
        wires: list[ir.Wire] = []
        for factor in state.factors:
            if factor not in self.preparations:
                if isinstance(factor, Amplitudes):
                    made = Preparation.of_ket(factor.width, factor.entries, lean=self.lean)
                else:
                    limit_synthesis(factor.width, state.span)
                    made = Preparation.of_density(factor.matrix, lean=self.lean)
                self.preparations[factor] = made
            self.builder.spend(len(self.preparations[factor].builder.ops), state.span)
            wires += self.preparations[factor].emit(self.builder)
        return tuple(wires)


def _wires(value: Value) -> tuple[ir.Wire, ...]:
    assert isinstance(value, Wires)
    return value.wires
