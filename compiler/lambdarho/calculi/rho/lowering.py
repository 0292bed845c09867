"""From a term to a circuit: an evaluator whose values are wires, bits and closures.

Functions are applied now. Every gate and measurement is emitted, and no state is ever computed.
"""

from dataclasses import dataclass
from typing import assert_never

from lambdarho.base import limits
from lambdarho.base.literals import Amplitudes, Density
from lambdarho.base.signature import Signature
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


def lower(term: t.Term, signature: Signature, *, lean: bool = True) -> ir.Circuit:
    """The circuit of a closed, well-typed term, on virtual wires.

    With `lean`, the structure of each literal is looked for and used.
    """
    lowering = _Lowering(lean)
    builder = lowering.builder
    arguments = [builder.name_wires(width) for width in signature.arguments]
    value = lowering.value(term, {})
    for wires in arguments:
        value = lowering.apply(value, Wires(wires))
    assert isinstance(value, Wires | Result)
    outcome = value.padded(signature.bits or 0) if isinstance(value, Result) else ()
    return builder.circuit([wire for wires in arguments for wire in wires], value.wires, outcome)


class _Lowering:
    def __init__(self, lean: bool) -> None:
        self.lean = lean
        self.builder = Builder()
        self.fuel = limits.Fuel()
        self.preparations: dict[Amplitudes | Density, Preparation] = {}

    def value(self, term: t.Term, env: Environment) -> Value:
        match term:
            case t.Var():
                return env[term.binder]
            case t.Pipe():
                value = self.value(term.start, env)
                for step in term.steps:
                    if isinstance(step, t.Primitive):
                        value = self._primitive(step, value)
                    else:
                        value = self.apply(self.value(step, env), value)
                return value
            case t.Gate() | t.Measure() | t.Discard() | t.Reset() | t.Repeat():
                return Closure(term, {})
            case t.Lam():
                return Closure(term, {binder: env[binder] for binder in term.free})
            case t.App():
                return self.apply(self.value(term.function, env), self.value(term.argument, env))
            case t.Ref():
                return self.value(term.definition.body, {})
            case t.Annotated():
                return self.value(term.body, env)
            case t.State():
                return Wires(self._prepare(term))
            case t.Known():
                return Result(constant(term.outcome), self._prepare(term.state))
            case t.Tensor():
                return Wires(tuple([w for p in term.parts for w in _wires(self.value(p, env))]))
            case t.Letcase():
                return self._letcase(term, env)
            case t.Sum():
                decision = toss(self.builder, term.weights)
                return branch_on(self.builder, decision, lambda k: self.value(term.parts[k], env))
            case _:
                assert_never(term)

    def apply(self, function: Value, argument: Value) -> Value:
        if isinstance(function, Choice):
            options = function.options
            return branch_on(
                self.builder, function.decision, lambda k: self.apply(options[k], argument)
            )
        assert isinstance(function, Closure)
        code = function.code
        if isinstance(code, t.Lam):
            self.fuel.burn(code.span)
            return self.value(code.body, {**function.captured, code.binder: argument})
        return self._primitive(code, argument)

    def _letcase(self, term: t.Letcase, env: Environment) -> Value:
        result = self.value(term.scrutinee, env)
        assert isinstance(result, Result)
        arms = {label: k for k, label in enumerate(term.labels) if label is not None}
        otherwise = term.labels.index(None) if None in term.labels else 0
        inner = {**env, term.binder: Wires(result.wires)}
        decision = decide(result.signals, arms, otherwise)
        return branch_on(self.builder, decision, lambda k: self.value(term.arms[k], inner))

    def _primitive(self, code: t.Primitive, state: Value) -> Value:
        assert isinstance(state, Wires)
        self.fuel.burn(code.span)
        builder, wires = self.builder, state.wires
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
                builder.ops += (ir.Reset(wires[k]) for k in code.positions)
                return state
            case t.Repeat():

                def lower_round() -> Result:
                    result = self.apply(self.value(code.body, {}), state)
                    assert isinstance(result, Result)
                    return result

                return Wires(loop(builder, wires, lower_round, code.outcome, goes_on=False).wires)
            case _:
                assert_never(code)

    def _prepare(self, state: t.State) -> tuple[ir.Wire, ...]:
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
