"""No cloning: a variable is used at most once on any path."""

from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.typing import errors

Uses = dict[t.Binder, Span]


def uses_in(term: t.Term) -> Uses:
    """Where each free variable is used. Raises if one path uses a variable twice."""
    match term:
        case t.Var():
            return {term.binder: term.span}
        case t.Lam():
            uses = uses_in(term.body)
            uses.pop(term.binder, None)
            return uses
        case t.Letcase():
            before, arms = uses_in(term.scrutinee), _one_of(term.arms)
            arms.pop(term.binder, None)
            return _both(before, arms)
        case t.Split() | t.Open():
            value, body = t.children(term)
            before, uses = uses_in(value), uses_in(body)
            for binder in t.binders_of(term):
                uses.pop(binder, None)
            return _both(before, uses)
        case t.If():
            return _one_of((term.then, term.otherwise))
        case t.Sum():
            return _one_of(term.parts)
        case _:
            uses = {}
            for child in t.children(term):
                if not isinstance(child, t.Gate):
                    uses = _both(uses, uses_in(child))
            return uses


def _one_of(alternatives: tuple[t.Term, ...]) -> Uses:
    uses: Uses = {}
    for alternative in reversed(alternatives):
        earlier = uses_in(alternative)
        if len(earlier) <= len(uses):
            uses |= earlier
        else:  # Adding the few to the many keeps deep nesting linear.
            earlier |= {binder: use for binder, use in uses.items() if binder not in earlier}
            uses = earlier
    return uses


def _both(earlier: Uses, later: Uses) -> Uses:
    small, large = (earlier, later) if len(earlier) < len(later) else (later, earlier)
    for binder in small:
        if binder in large:
            raise errors.cloned(binder, earlier[binder], later[binder])
    large |= small
    return large
