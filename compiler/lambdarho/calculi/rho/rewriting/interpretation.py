"""⟦·⟧ of Table 5 at function types.

A function's meaning is a map, so it is given by its body's set for an unknown argument. That set is
worked out as far as the argument allows, and what waits for the argument stays as ⟦t⟧.
"""

from dataclasses import replace
from itertools import product
from math import prod

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho.rewriting.printing import Printer
from lambdarho.calculi.rho.rewriting.rules import contract
from lambdarho.calculi.rho.rewriting.terms import (
    Lam,
    Letcase,
    Pair,
    Repeat,
    Rho,
    Sum,
    Term,
    Var,
    children,
    gathered,
    sum_of,
    with_children,
)
from lambdarho.display import dirac
from lambdarho.results.functions import FunctionOutcome

Members = list[tuple[float, Term]]

_NEGLIGIBLE = 1e-14
_ROUNDS = 2000


def functions_of(term: Term, span: Span) -> list[FunctionOutcome]:
    """The members of the set of a closed term of function type, the likeliest first."""
    sets = _Sets(span)
    found = gathered([(p, sets.opened(value)) for p, value in sets.of(term, 1.0)])
    found.sort(key=lambda member: -round(member[0], 12))
    return [FunctionOutcome(p, None, _text(function)) for p, function in found]


class _Sets:
    def __init__(self, span: Span) -> None:
        self.span, self.fuel, self.rounds = span, limits.Fuel(), 0

    def of(self, term: Term, reach: float | None) -> Members:
        """`reach` is how likely the term is to be reached. Under a λ, loops are left alone."""
        if isinstance(term, Var | Lam | Rho | Pair):
            return [(1.0, term)]
        if isinstance(term, Sum):
            return self._union(list(zip(term.weights, term.parts, strict=True)), reach)
        inner = children(term)
        evaluated = inner[:1] if isinstance(term, Letcase) else inner
        members: Members = []
        for choice in product(*[self.of(part, reach) for part in evaluated]):
            self.fuel.burn(self.span)
            weight, parts = prod([p for p, _ in choice]), [part for _, part in choice]
            whole = with_children(term, [*parts, *inner[len(parts) :]])
            ready = all(isinstance(part, Var | Lam | Rho | Pair) for part in parts)
            if isinstance(whole, Repeat):
                ready = ready and reach is not None
                self.rounds += ready
                if self.rounds > _ROUNDS:
                    raise errors.too_many_rounds(self.span)
            if ready and (step := contract(whole, measures=True)):
                members += self._union([(weight * p, t) for p, t in step.reducts], reach)
            else:
                members.append((weight, whole))
        return self._gathered(members)

    def opened(self, value: Term) -> Term:
        """With the body of each function replaced by its set, which a sum stands for."""
        if not isinstance(value, Lam):
            return value
        members = [(p, self.opened(member)) for p, member in self.of(value.body, None)]
        return replace(value, body=sum_of(self._gathered(members)))

    def _union(self, weighted: Members, reach: float | None) -> Members:
        return self._gathered(
            [
                (p * q, member)
                for p, term in weighted
                if reach is None or reach * p > _NEGLIGIBLE
                for q, member in self.of(term, reach and reach * p)
            ]
        )

    def _gathered(self, members: Members) -> Members:
        self.fuel.burn(self.span, len(members) ** 2)
        return gathered(members)


def _text(function: Term) -> str:
    printer = Printer()

    def element(value: Term, scope: list[Var]) -> str:
        if isinstance(value, Rho):
            return dirac.state(value.matrix)
        assert isinstance(value, Lam)
        assert isinstance(value.body, Sum)
        name = printer(value.variable, scope := [*scope, value.variable])
        triples, waiting = [], []
        for p, member in zip(value.body.weights, value.body.parts, strict=True):
            if isinstance(member, Pair):
                outcome = f"{member.outcome:0{member.bits or 1}b}"
                triples.append(f"({dirac.number(p)}, {outcome}, {element(member.state, scope)})")
            elif isinstance(member, Lam | Rho):
                triples.append(f"({dirac.number(p)}, ε, {element(member, scope)})")
            else:
                weight = f"{dirac.number(p)} " * (len(value.body.parts) > 1)
                waiting.append(f"{weight}⟦{printer(member, scope)}⟧")
        return f"{name} ↦ " + " ∪ ".join([f"{{{', '.join(triples)}}}"] * bool(triples) + waiting)

    text = element(function, [])
    legend = [f"{name} = {matrix}" for name, matrix in printer.definitions().items()]
    return f"{text}, where {' and '.join(legend)}" if legend else text
