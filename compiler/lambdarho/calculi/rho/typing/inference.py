"""Bidirectional type inference: Tables 3 and 8 of λρ, with Romero's ∀ and shared branches.

A ∀ is introduced where a term is checked against one, and eliminated where a term is used. An
unknown may be solved to a ∀ type, but one is never guessed. Affinity is `affine.py`'s job.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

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
from lambdarho.calculi.rho.typing import errors, schemes, state_rules
from lambdarho.calculi.rho.typing.constraints import Constraints
from lambdarho.calculi.rho.typing.lengths import length_of, require_one_bit
from lambdarho.calculi.rho.typing.shapes import as_function, as_result, as_state, instance_of
from lambdarho.calculi.rho.typing.unification import occurs, unify
from lambdarho.calculi.rho.widths import Width, combine, fresh_width, solved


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
        self._results: dict[tuple[t.Definition, int | None], Type] = {}
        """The state that a closed definition has made of one of this width."""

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
                widths = [self._width(part) for part in term.parts]
                for part, width in zip(term.parts, widths, strict=True):
                    self._note((part, "factor"), Qubits(width))
                return Qubits(combine([(1, width) for width in widths]))
            case t.Known():
                return state_rules.known(
                    term, self._width(term.state), self.constraints, self.records
                )
            case t.Letcase():
                found = self._note((term, "scrutinee"), as_result(self.infer(term.scrutinee)))
                width = state_rules.letcase(term, found, self.constraints, self.records)
                self.context[term.binder] = self._note(term.binder, Qubits(width))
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
                widths = state_rules.split(term, self._width(term.state), self.constraints)
                return self._under(dict(zip(term.binders, widths, strict=True)), term.body, hint)
            case t.Open():
                if not isinstance(found := as_result(self.infer(term.result)), Measured):
                    raise errors.not_a_result(found, term.span)
                self.lengths[term.outcome] = found.bits
                return self._under({term.state: found.width}, term.body, hint)
            case t.Name():
                self.lengths[term.binder] = self._length(term.value)
                return self._under({}, term.body, hint)
            case t.Record():
                return Measured(self._length(term.outcome), self._width(term.state))
            case t.If():
                require_one_bit(self._length(term.condition), term.span, self.constraints)
                return self._alternatives((term.then, term.otherwise), hint)
            case t.At():
                function = self.infer(term.function)
                return state_rules.at(term, function, self._width(term.state), self.constraints)
            case _:
                width = fresh_width()
                return Arrow(Qubits(width), self._primitive(term, width))

    def _width(self, state: t.Term) -> Width:
        return as_state(self.infer(state), state.span)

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
            type_ = instance_of(type_)
            if isinstance(type_, Unknown):
                self._arguments(pending)
                pending = []
            arrow = as_function(type_, span)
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
            arrow = as_function(self.infer(first), first.span)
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
                width = as_state(type_, span)
                type_ = self._primitive(step, width)
                self._note((step, "step"), Arrow(Qubits(width), type_))
            elif isinstance(step, t.Lam) and not step.annotation:
                type_ = self._body(step, type_, hint if step is steps[-1] else None)
            else:
                type_ = self._piped(type_, step)
            span = step.span
        return type_

    def _piped(self, argument: Type, step: t.Term) -> Type:
        key = None
        if isinstance(step, t.Ref) and step.definition in self.known and self.found is None:
            key = step.definition, _known_width(argument)
            if key in self._results:
                return self._results[key]
        arrow = as_function(self.infer(step), step.span)
        self._note((step, "step"), arrow)
        self._subsume(argument, arrow.argument, step.span, piped=True)
        if key and key[1] and not key[0].reads and (width := _known_width(arrow.result)):
            self._results[key] = Qubits(width)
        return arrow.result

    def _primitive(self, term: t.Primitive, width: Width) -> Type:
        """The result of a primitive on this many qubits."""
        if isinstance(term, t.Gate | t.Power):
            for signed in term.unitary.signed:
                self._subsume(Qubits(width), Qubits(signed), term.span, piped=True)
        result = state_rules.primitive(term, width, self.constraints)
        if isinstance(term, t.Rotation | t.Power):
            self._length(term.angle if isinstance(term, t.Rotation) else term.exponent)
        elif isinstance(term, t.Repeat):
            round_ = Arrow(Qubits(width), Measured(term.bits, width))
            try:
                self.check(term.body, self._note((term, "round"), round_))
            except TypeMismatch as error:
                raise errors.not_a_round(error) from None
        return result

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

    def _subsume(self, found: Type, expected: Type, span: Span, *, piped: bool = False) -> None:
        """Use a term of type `found` where one of type `expected` is needed."""
        if resolve(found) is (expected := resolve(expected)):
            return
        if isinstance(expected, Forall):
            rigid = TypeVariable(expected.variable.name)
            self._subsume(found, opened(expected, rigid), span, piped=piped)
            self._confine(rigid, expected, span)
        elif not unify(instance := instance_of(found), expected, self.constraints, span):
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


def _known_width(type_: Type) -> int | None:
    width = solved(state.width) if isinstance(state := resolve(type_), Qubits) else None
    return width if isinstance(width, int) else None
