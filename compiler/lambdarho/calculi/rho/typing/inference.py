"""Bidirectional type inference: Tables 3 and 8 of λρ, with Romero's ∀ and shared branches.

A ∀ is introduced where a term is checked against one, and eliminated where a term is used. An
unknown may be solved to a ∀ type, but one is never guessed. Affinity is `affine.py`'s job.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import assert_never

from lambdarho.base.diagnostics import TypeMismatch
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.types import (
    Arrow,
    Forall,
    Measured,
    Qubits,
    Type,
    TypeVariable,
    Unknown,
    opened,
    parts,
    rebuild,
    resolve,
)
from lambdarho.calculi.rho.typing import errors, schemes
from lambdarho.calculi.rho.typing.constraints import Constraints, Reason
from lambdarho.calculi.rho.typing.lengths import length_of, require_one_bit
from lambdarho.calculi.rho.typing.unification import occurs, unify
from lambdarho.calculi.rho.widths import Width, combine, fresh_width, minus

_WIDER = "use a wider state, as in `x & |0>`, or name other positions; they count from 0"


class Inference:
    """Types the body of one definition."""

    def __init__(
        self,
        known: Mapping[t.Definition, schemes.Scheme],
        found: dict[Hashable, Type] | None = None,
        *,
        records: bool = True,
    ) -> None:
        self.records = records
        """Whether an outcome may be wider than its state."""
        self.known = known
        self.found = found
        """If given, it collects the type of each term, binder and premise, for a derivation."""
        self.constraints = Constraints()
        self.context: dict[t.Binder, Type] = {}
        self.scoped: dict[TypeVariable | Unknown, Type] = {}
        """What each type variable of an enclosing annotation stands for."""
        self.lengths: dict[t.Binder, Width] = defaultdict(fresh_width)
        """Of measured values. One that the definition only reads may have any."""

    def scheme_of(self, definition: t.Definition) -> schemes.Scheme:
        type_ = self.infer(definition.body)
        reads = {binder: self.lengths[binder] for binder in definition.reads}
        return schemes.generalize(type_, self.constraints, reads)

    def infer(self, term: t.Term) -> Type:
        return self._note(term, self.visit(term, None))

    def check(self, term: t.Term, expected: Type) -> None:
        expected = resolve(expected)
        if isinstance(expected, Forall):
            rigid = TypeVariable(expected.variable.name)
            outer, self.scoped = self.scoped, {**self.scoped, expected.variable: rigid}
            self.check(term, opened(expected, rigid))
            self.scoped = outer
            self._confine(rigid, expected, term.span)
        else:
            self._subsume(self._note(term, self.visit(term, expected)), expected, term.span)

    def visit(self, term: t.Term, hint: Type | None) -> Type:
        """The type that the term's own rule gives it. The hint is pushed into binders and arms."""
        match term:
            case t.Var():
                return self.context[term.binder]
            case t.Ref():
                scheme = self.known[term.definition]
                return schemes.instantiate(scheme, self.constraints, term.span, self.lengths)
            case t.State():
                return Qubits(term.width)
            case t.Pipe():
                return self._pipe(term, hint)
            case t.Lam():
                return self._lambda(term, hint)
            case t.App():
                return self._application(term, hint)
            case t.Tensor():
                widths = [self._state(self.infer(part), part.span) for part in term.parts]
                for part, width in zip(term.parts, widths, strict=True):
                    self._note((part, "factor"), Qubits(width))
                return Qubits(combine([(1, width) for width in widths]))
            case t.Known():
                return self._known(term)
            case t.Letcase():
                self.context[term.binder] = self._note(term.binder, Qubits(self._scrutinee(term)))
                result = self._alternatives(term.arms, hint)
                del self.context[term.binder]
                return result
            case t.Sum():
                return self._alternatives(term.parts, hint)
            case t.Annotated():
                type_ = self._written(term.type)
                self.check(term.body, type_)
                return type_
            case t.Split():
                return self._under(self._split(term), term.body, hint)
            case t.Open():
                return self._under({term.state: self._open(term)}, term.body, hint)
            case t.Name():
                self.lengths[term.binder] = self._length(term.value)
                return self._under({}, term.body, hint)
            case t.Record():
                width = self._state(self.infer(term.state), term.state.span)
                return Measured(self._length(term.outcome), width)
            case t.If():
                require_one_bit(self._length(term.condition), term.span, self.constraints)
                return self._alternatives((term.then, term.otherwise), hint)
            case t.At():
                return self._at(term)
            case _:
                width = fresh_width()
                return Arrow(Qubits(width), self._primitive(term, width))

    def _length(self, reading: t.Reading) -> Width:
        return length_of(reading, self.lengths, self.constraints)

    def _under(self, states: Mapping[t.Binder, Width], body: t.Term, hint: Type | None) -> Type:
        for binder, width in states.items():
            self.context[binder] = self._note(binder, Qubits(width))
        if hint is None:
            hint = self.infer(body)
        else:
            self.check(body, hint)
        for binder in states:
            del self.context[binder]
        return hint

    def _split(self, term: t.Split) -> dict[t.Binder, Width]:
        width = self._state(self.infer(term.state), term.state.span)
        stated = sum(part or 0 for part in term.widths)
        if None in term.widths:
            message = "the state has {have}, but this pattern needs {need}"
            reason = Reason(term.span, message, "each part has at least one qubit")
            self.constraints.require(width, stated + 1, reason)
        elif not self.constraints.equate(width, stated, term.span):
            raise errors.parts_do_not_add_up(width, stated, term.span)
        widths = [part or minus(width, stated) for part in term.widths]
        return dict(zip(term.binders, widths, strict=True))

    def _open(self, term: t.Open) -> Width:
        found = self._result(term.result)
        if not isinstance(found, Measured):
            raise errors.not_a_result(found, term.span)
        self.lengths[term.outcome] = found.bits
        return found.width

    def _at(self, term: t.At) -> Type:
        part = Qubits(len(term.positions))
        function = self._instance(self.infer(term.function))
        result: Type = Unknown()
        fits = unify(function, Arrow(part, result), self.constraints, term.span)
        result = self._instance(result)
        kept = Qubits(result.width) if isinstance(result, Measured) else result
        if not (fits and unify(kept, part, self.constraints, term.span)):
            raise errors.not_for_positions(function, len(term.positions), term.span)
        width = self._state(self.infer(term.state), term.state.span)
        reason = Reason(term.span, "the state has {have}, but the function needs {need}", _WIDER)
        self.constraints.require(width, max(term.positions) + 1, reason)
        return Measured(result.bits, width) if isinstance(result, Measured) else Qubits(width)

    def _lambda(self, term: t.Lam, hint: Type | None) -> Type:
        wanted = hint if isinstance(hint, Arrow) else None
        argument = self._written(term.annotation) if term.annotation else Unknown()
        if wanted and not unify(argument, wanted.argument, self.constraints, term.binder.span):
            raise errors.mismatch(argument, wanted.argument, term.binder.span)
        return Arrow(argument, self._body(term, argument, wanted.result if wanted else None))

    def _body(self, function: t.Lam, argument: Type, expected: Type | None) -> Type:
        self.context[function.binder] = self._note(function.binder, argument)
        if expected is None:
            expected = self.infer(function.body)
        else:
            self.check(function.body, self._note((function, "body"), expected))
        del self.context[function.binder]
        return expected

    def _application(self, term: t.App, hint: Type | None) -> Type:
        calls = [term]
        while isinstance(calls[-1].function, t.App):
            calls.append(calls[-1].function)
        head = calls[-1].function
        if isinstance(head, t.Lam) and not head.annotation:
            return self._redex(head, calls, hint)
        return self._spine(self.infer(head), head.span, calls, hint)

    def _redex(self, head: t.Lam, calls: list[t.App], hint: Type | None) -> Type:
        """`(λx. r) t`, which `let` also is: the argument comes first, and gives x its type."""
        argument = self.infer(calls.pop().argument)
        if not calls:
            return self._body(head, argument, hint)
        self.context[head.binder] = self._note(head.binder, argument)
        if isinstance(head.body, t.Lam) and not head.body.annotation:
            result = self._redex(head.body, calls, hint)
        else:
            result = self._spine(self.infer(head.body), head.span, calls, hint)
        del self.context[head.binder]
        return result

    def _spine(self, type_: Type, span: Span, calls: list[t.App], hint: Type | None) -> Type:
        """Apply a function to its arguments, which `calls` holds from the last to the first."""
        pending: list[tuple[t.Term, Type]] = []
        for call in reversed(calls):
            type_ = self._instance(type_)
            if isinstance(type_, Unknown):
                self._arguments(pending)
                pending = []
            arrow = self._function(type_, span)
            self._note((call, "function"), arrow)
            pending.append((call.argument, arrow.argument))
            type_, span = arrow.result, call.span
        if hint and any(isinstance(part, Forall) for part in parts(hint)):
            self._arguments(pending, (type_, hint, span))
            return hint
        self._arguments(pending)
        return type_

    def _arguments(
        self, pending: list[tuple[t.Term, Type]], result: tuple[Type, Type, Span] | None = None
    ) -> None:
        """Check first what may reveal that an unknown stands for a ∀ type."""
        later = []
        for argument, parameter in pending:
            if isinstance(argument, t.Lam) or isinstance(resolve(parameter), Unknown):
                later.append((argument, parameter))
            else:
                self.check(argument, parameter)
        if result:
            self._subsume(*result)
        for argument, parameter in later:
            self.check(argument, parameter)

    def _pipe(self, term: t.Pipe, hint: Type | None) -> Type:
        first, span = term.steps[0], term.start.span
        is_let = isinstance(first, t.Lam) and not first.annotation
        if isinstance(term.start, t.Lam | t.Letcase | t.Sum | t.If) and not (
            is_let or isinstance(first, t.Primitive)
        ):
            # These need their expected type, as they would get it in `f t`.
            arrow = self._function(self.infer(first), first.span)
            self._note((first, "step"), arrow)
            self.check(term.start, arrow.argument)
            type_, steps, span = arrow.result, term.steps[1:], first.span
        else:
            type_, steps = self.infer(term.start), term.steps
        allowed = 0  # The widest gate that has been found to fit the current type.
        for step in steps:
            needed = step.unitary.width * (not step.unitary.signed) if type(step) is t.Gate else 0
            if 0 < needed <= allowed and self.found is None:
                span = step.span
                continue
            allowed = needed
            if isinstance(step, t.Primitive):
                width = self._state(type_, span)
                type_ = self._primitive(step, width)
                self._note((step, "step"), Arrow(Qubits(width), type_))
            elif isinstance(step, t.Lam) and not step.annotation:
                type_ = self._body(step, type_, hint if step is steps[-1] else None)
            else:
                arrow = self._function(self.infer(step), step.span)
                self._note((step, "step"), arrow)
                self._subsume(type_, arrow.argument, step.span, piped=True)
                type_ = arrow.result
            span = step.span
        return type_

    def _primitive(self, term: t.Primitive, width: Width) -> Type:
        """The result of a primitive on this many qubits."""

        def needs(least: Width, what: str, remedy: str = _WIDER) -> None:
            message = f"the state has {{have}}, but {what} needs {{need}}"
            self.constraints.require(width, least, Reason(term.span, message, remedy))

        match term:
            case t.Gate() | t.Power():
                if isinstance(term, t.Power):
                    self._length(term.exponent)
                for signed in term.unitary.signed:
                    self._subsume(Qubits(width), Qubits(signed), term.span, piped=True)
                needs(term.unitary.width, "the gate")
            case t.Rotation():
                self._length(term.angle)
                needs(max(term.operation.controls + term.operation.targets) + 1, "the gate")
            case t.Kraus():
                needs(max(term.positions) + 1, "the channel")
            case t.Measure():
                needs(max(term.positions) + 1, "the measurement")
                return Measured(len(term.positions), width)
            case t.Reset():
                needs(max(term.positions) + 1, "`reset`")
            case t.Discard():
                needs(max(term.positions) + 1, "`discard`")
                remedy = "at least one qubit must be left; to drop a whole state, leave it unused"
                needs(len(term.positions) + 1, "`discard`", remedy)
                return Qubits(minus(width, len(term.positions)))
            case t.Repeat():
                self.constraints.require(width, term.bits, Reason(term.span, "", "", soft=True))
                round_ = Arrow(Qubits(width), Measured(term.bits, width))
                try:
                    self.check(term.body, self._note((term, "round"), round_))
                except TypeMismatch as error:
                    raise errors.not_a_round(error) from None
            case _:
                assert_never(term)
        return Qubits(width)

    def _known(self, term: t.Known) -> Type:
        bits = term.bits or fresh_width()
        width = self._state(self.infer(term.state), term.state.span)
        if isinstance(term.state, t.State):
            remedy = "in `(b^m, ρ)`, b is below 2^m, and m is at most the width of ρ"
            message = "the state has {have}, but this outcome needs {need}"
            too_wide = Reason(term.span, message, remedy, soft=self.records)
            self.constraints.require(width, term.outcome.bit_length(), too_wide)
            self.constraints.require(width, bits, too_wide)
        message = "this outcome is of {have}, but its number needs {need}"
        too_few = Reason(term.span, message, "in `(b^m, t)`, b is below 2^m")
        self.constraints.require(bits, term.outcome.bit_length(), too_few)
        return Measured(bits, width)

    def _result(self, term: t.Term) -> Type:
        found = self._instance(self.infer(term))
        if isinstance(found, Unknown):
            return _solve(found, Measured(fresh_width(), fresh_width()))
        return found

    def _scrutinee(self, term: t.Letcase) -> Width:
        found = self._result(term.scrutinee)
        if not isinstance(found, Measured):
            raise errors.not_measured(found, term.scrutinee.span)
        self._note((term, "scrutinee"), found)
        if term.bits and not self.constraints.equate(found.bits, term.bits, term.span):
            raise errors.branch_count(found, term)
        message = "the state has {have}, but these branches need {need}"
        reason = Reason(term.span, message, _WIDER, soft=self.records)
        self.constraints.require(found.width, found.bits, reason)
        return found.width

    def _alternatives(self, terms: Sequence[t.Term], hint: Type | None) -> Type:
        result = hint or Unknown()
        free = isinstance(resolve(result), Unknown)
        for term in terms:
            try:
                self.check(term, result)
            except TypeMismatch as error:
                if free and term is not terms[0] and error.span == term.span:
                    raise errors.unlike_the_first(error, terms[0].span, result) from None
                raise
        return result

    def _state(self, type_: Type, span: Span) -> Width:
        found = self._instance(type_)
        if isinstance(found, Unknown):
            found = _solve(found, Qubits(fresh_width()))
        if not isinstance(found, Qubits):
            raise errors.not_a_state(found, span)
        return found.width

    def _function(self, type_: Type, span: Span) -> Arrow:
        found = self._instance(type_)
        if isinstance(found, Unknown):
            found = _solve(found, Arrow(Unknown(), Unknown()))
        if not isinstance(found, Arrow):
            raise errors.not_a_function(found, span)
        return found

    def _instance(self, type_: Type) -> Type:
        """∀e, for each quantifier at the top."""
        while isinstance(type_ := resolve(type_), Forall):
            type_ = opened(type_, Unknown())
        return type_

    def _subsume(self, found: Type, expected: Type, span: Span, *, piped: bool = False) -> None:
        """Use a term of type `found` where one of type `expected` is needed."""
        if resolve(found) is (expected := resolve(expected)):
            return
        if isinstance(expected, Forall):
            rigid = TypeVariable(expected.variable.name)
            self._subsume(found, opened(expected, rigid), span, piped=piped)
            self._confine(rigid, expected, span)
        elif not unify(instance := self._instance(found), expected, self.constraints, span):
            raise errors.mismatch(instance, expected, span, piped=piped)

    def _confine(self, rigid: TypeVariable, type_: Forall, span: Span) -> None:
        """The side condition of ∀i."""
        if occurs(rigid, [type_, *self.context.values()]):
            raise errors.escaped(rigid, span)

    def _note(self, key: Hashable, type_: Type) -> Type:
        if self.found is not None:
            self.found[key] = type_
        return type_

    def _written(self, annotation: Type) -> Type:
        return rebuild(annotation, lambda leaf: self.scoped.get(leaf, leaf))


def _solve(unknown: Unknown, shape: Type) -> Type:
    unknown.solution = shape
    return shape
