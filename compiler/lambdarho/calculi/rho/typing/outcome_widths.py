"""Filling in the m of each `(b, t)`, so that an outcome that is opened has all its bits.

A definition may be used at several widths, so one that leaves an m open is copied for each use.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.types import Measured, Type
from lambdarho.calculi.rho.typing.constraints import least_solution, value_of
from lambdarho.calculi.rho.typing.inference import Inference
from lambdarho.calculi.rho.typing.schemes import Scheme
from lambdarho.calculi.rho.widths import Width


def with_outcome_widths(
    definition: t.Definition, type_: Type, schemes: Mapping[t.Definition, Scheme]
) -> t.Term:
    """The definition's body at this type. What the type does not fix is least."""
    copier = _Copier()
    if not copier.leaves_open(definition):
        return definition.body
    use = copier.copy(t.Ref(definition.span, definition), lambda _: None)
    inference = _Monomorphic(schemes)
    inference.check(use, type_)
    values = least_solution(inference.constraints.bounds, list(inference.open.values()))
    filled = copier.copy(use, lambda known: value_of(inference.open[known], values))
    assert isinstance(filled, t.Ref)
    return filled.definition.body


class _Copier:
    def __init__(self) -> None:
        self._open: dict[t.Definition, bool] = {}

    def leaves_open(self, definition: t.Definition) -> bool:
        if definition not in self._open:
            self._open[definition] = False
            for term in t.subterms(definition.body):
                if (isinstance(term, t.Known) and term.bits is None) or (
                    isinstance(term, t.Ref) and self.leaves_open(term.definition)
                ):
                    self._open[definition] = True
                    break
        return self._open[definition]

    def copy(self, term: t.Term, bits_of: Callable[[t.Known], int | None]) -> t.Term:
        if isinstance(term, t.Ref) and self.leaves_open(term.definition):
            body = self.copy(term.definition.body, bits_of)
            return t.Ref(term.span, replace(term.definition, body=body))
        copied = t.with_children(term, lambda child: self.copy(child, bits_of))
        if isinstance(term, t.Known) and isinstance(copied, t.Known) and term.bits is None:
            return replace(copied, bits=bits_of(term))
        return copied


class _Monomorphic(Inference):
    """Types each copied definition where it is used, and notes the m of each open pair."""

    def __init__(self, known: Mapping[t.Definition, Scheme]) -> None:
        super().__init__(known)
        self.open: dict[t.Known, Width] = {}

    def visit(self, term: t.Term, hint: Type | None) -> Type:
        if isinstance(term, t.Ref) and term.definition not in self.known:
            outer, self.context, self.scoped = (self.context, self.scoped), {}, {}
            type_ = self.infer(term.definition.body)
            self.context, self.scoped = outer
            return type_
        type_ = super().visit(term, hint)
        if isinstance(term, t.Known) and term.bits is None:
            assert isinstance(type_, Measured)
            self.open[term] = type_.bits
        return type_
