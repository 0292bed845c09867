"""From a term to a circuit: an evaluator whose values are wires, bits and closures.

Functions are applied now. Every gate and measurement is emitted, and no state is ever computed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

from lambdarho import limits
from lambdarho.diagnostics import ProgramError
from lambdarho.rho import terms as t
from lambdarho.rho.literals import Amplitudes, Density, Operation
from lambdarho.rho.signature import Signature
from lambdarho.source import Span
from lambdarho.staging.builder import Builder
from lambdarho.staging.control import branch_on, repeat_until
from lambdarho.staging.decisions import decide, toss
from lambdarho.staging.literals import Preparation
from lambdarho.staging.values import Choice, Constant, Function, Result, Value, Wires
from lambdarho_ir import circuit as ir
from lambdarho_ir import synthesis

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
                signals = tuple(Constant(int(digit)) for digit in f"{term.outcome:b}")
                return Result(signals, self._prepare(term.state))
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
        self.fuel.burn(code.span)
        if isinstance(code, t.Lam):
            return self.value(code.body, {**function.captured, code.binder: argument})
        assert isinstance(argument, Wires)
        return self._primitive(code, argument)

    def _letcase(self, term: t.Letcase, env: Environment) -> Value:
        result = self.value(term.scrutinee, env)
        assert isinstance(result, Result)
        arms = {label: k for k, label in enumerate(term.labels) if label is not None}
        otherwise = term.labels.index(None) if None in term.labels else 0
        inner = {**env, term.binder: Wires(result.wires)}
        decision = decide(result.signals, arms, otherwise)
        return branch_on(self.builder, decision, lambda k: self.value(term.arms[k], inner))

    def _primitive(self, code: t.Primitive, state: Wires) -> Value:
        builder, wires = self.builder, state.wires
        match code:
            case t.Gate():
                for operation in code.unitary.operations:
                    self._operation(operation, wires, code.span)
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

                return repeat_until(builder, state, code.bits, code.outcome, lower_round)
            case _:
                assert_never(code)

    def _operation(self, op: Operation, wires: Sequence[ir.Wire], span: Span) -> None:
        used = tuple([wires[k] for k in op.controls + op.targets])
        if not isinstance(op.base, str):
            _limit_synthesis(len(op.targets), span)
            synthesize = synthesis.lean_matrix if self.lean else synthesis.control_matrix
            self.builder.follow(synthesize(op.matrix(), len(op.controls)), used)
        elif op.controls or op.adjoint:
            recipe = synthesis.control_gate(op.base, op.angles, len(op.controls), op.adjoint)
            self.builder.follow(recipe, used)
        else:
            self.builder.ops.append(ir.Gate(op.base, used, op.angles))

    def _prepare(self, state: t.State) -> tuple[ir.Wire, ...]:
        wires: list[ir.Wire] = []
        for factor in state.factors:
            if factor not in self.preparations:
                if isinstance(factor, Amplitudes):
                    made = Preparation.of_ket(factor.width, factor.entries, lean=self.lean)
                else:
                    _limit_synthesis(factor.width, state.span)
                    made = Preparation.of_density(factor.matrix, lean=self.lean)
                self.preparations[factor] = made
            wires += self.preparations[factor].emit(self.builder)
        return tuple(wires)


def _wires(value: Value) -> tuple[ir.Wire, ...]:
    assert isinstance(value, Wires)
    return value.wires


def _limit_synthesis(width: int, span: Span) -> None:
    if width > limits.SYNTHESIS_QUBITS:
        message = (
            f"a matrix on {width} qubits is too wide to turn into gates; "
            f"the limit is {limits.SYNTHESIS_QUBITS}"
        )
        remedy = "write it as a tensor product of smaller matrices, or build it from gates"
        raise ProgramError("too-large", message, span, remedy)
