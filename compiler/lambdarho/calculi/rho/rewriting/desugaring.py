"""From core terms to the papers' terms: definitions, pipes and annotations are written out."""

from functools import reduce

from lambdarho.base.diagnostics import ProgramError
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho import terms as core
from lambdarho.calculi.rho.dialects import Dialect
from lambdarho.calculi.rho.rewriting import matrices
from lambdarho.calculi.rho.rewriting import terms as p
from lambdarho.calculi.rho.typing.restrictions import beyond_the_papers


def refusal(term: core.Term) -> ProgramError:
    form = beyond_the_papers(term)
    assert form
    return errors.not_rewritten(form, term.span)


class Desugarer:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self.variables: dict[core.Binder, p.Var] = {}

    def bind(self, binder: core.Binder) -> p.Var:
        """A new variable, so that each copy of a definition has its own."""
        self.variables[binder] = p.Var(binder.name)
        return self.variables[binder]

    def term(self, term: core.Term) -> p.Term:
        match term:
            case core.Var():
                return self.variables[term.binder]
            case core.Lam():
                return p.Lam(self.bind(term.binder), term.annotation, self.term(term.body))
            case core.App():
                return p.App(self.term(term.function), self.term(term.argument))
            case core.Pipe():
                result = self.term(term.start)
                for step in term.steps:
                    primitive = isinstance(step, core.Primitive)
                    result = (
                        self.applied(step, result) if primitive else p.App(self.term(step), result)
                    )
                return result
            case core.Ref():
                return self.term(term.definition.body)
            case core.Annotated():
                return self.term(term.body)
            case core.State():
                return p.Rho(matrices.of_literal(term.factors, term.span))
            case core.Known(span, outcome, bits, core.State() as state):
                return p.Pair(outcome, bits, p.Rho(matrices.of_literal(state.factors, span)))
            case core.Tensor():
                return reduce(p.Tensor, [self.term(part) for part in term.parts])
            case core.Letcase():
                scrutinee, variable = self.term(term.scrutinee), self.bind(term.binder)
                return self.letcase(term, variable, scrutinee, [self.term(a) for a in term.arms])
            case core.Sum():
                return p.sum_of(zip(term.weights, [self.term(s) for s in term.parts], strict=True))
            case core.Gate() | core.Measure() | core.Discard() | core.Reset() | core.Repeat():
                variable = p.Var("x")
                return p.Lam(variable, None, self.applied(term, variable))
            case _:
                raise refusal(term)

    def applied(self, primitive: core.Term, argument: p.Term) -> p.Term:
        if isinstance(primitive, core.Repeat):
            return p.Repeat(self.term(primitive.body), primitive.bits, primitive.outcome, argument)
        if not isinstance(primitive, core.Gate | core.Measure | core.Discard | core.Reset):
            raise refusal(primitive)
        return p.Op(primitive, argument)

    def letcase(
        self, term: core.Letcase, variable: p.Var, scrutinee: p.Term, arms: list[p.Term]
    ) -> p.Letcase:
        mixing = term.mixing or not self.dialect.pairs
        return p.Letcase(mixing, variable, scrutinee, term.bits, term.labels, tuple(arms))
