"""The type of a definition, which stands for all its instances."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import field, replace

from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho.terms import Binder
from lambdarho.calculi.rho.types import (
    Forall,
    Measured,
    Qubits,
    Type,
    TypeVariable,
    Unknown,
    parts,
    rebuild,
    variable_names,
    widths_in,
)
from lambdarho.calculi.rho.typing import errors
from lambdarho.calculi.rho.typing.constraints import (
    Bound,
    Constraints,
    Reason,
    least_solution,
    value_of,
)
from lambdarho.calculi.rho.widths import Width, WidthVariable, combine, fresh_width, linear, solved
from lambdarho_ir.records import dataclass

_ROOM = Reason(Span(Source("", ""), 0, 0), "", "", soft=True)
"""Where nothing fixes the n of an `(m, n)`, it is reported as at least m."""


@dataclass(frozen=True, slots=True)
class Scheme:
    """A type whose unknowns and width variables may be anything within the bounds."""

    type: Type
    bounds: list[Bound]
    reads: Mapping[Binder, Width] = field(default_factory=dict)
    """The length of each measured value that the definition takes from where it is used."""


def generalize(
    type_: Type, constraints: Constraints, reads: Mapping[Binder, Width] | None = None
) -> Scheme:
    widths = [*widths_in(type_), *map(solved, (reads or {}).values())]
    variables = {variable for width in widths for variable in linear(width).terms}
    return Scheme(rebuild(type_, lambda leaf: leaf), constraints.settle(variables), reads or {})


def instantiate(
    scheme: Scheme, constraints: Constraints, use: Span, lengths: Mapping[Binder, Width]
) -> Type:
    unknowns: dict[Unknown, Type] = defaultdict(Unknown)
    variables: dict[WidthVariable, Width] = defaultdict(fresh_width)

    def renamed(width: Width) -> Width:
        if isinstance(width := solved(width), int):
            return width
        return combine([(1, width.constant), *((k, variables[v]) for v, k in width.terms.items())])

    for binder, length in scheme.reads.items():
        if not constraints.equate(wanted := renamed(length), lengths[binder], use):
            raise errors.wrong_length(binder, lengths[binder], wanted, use)
    for bound in scheme.bounds:
        reason = replace(bound.reason, span=use, origin=bound.reason.origin or bound.reason.span)
        constraints.require(renamed(bound.have), renamed(bound.need), reason)
    return rebuild(scheme.type, lambda v: unknowns[v] if isinstance(v, Unknown) else v, renamed)


def least_type(scheme: Scheme, *, polymorphic: bool) -> Type:
    """The instance with the least widths. What nothing constrains is quantified, or else `1`."""
    results = [part for part in parts(scheme.type) if isinstance(part, Measured)]
    wishes = [Bound(result.width, result.bits, _ROOM) for result in results]
    values = least_solution([*scheme.bounds, *wishes], list(widths_in(scheme.type)))
    taken = {part.variable.name for part in parts(scheme.type) if isinstance(part, Forall)}
    names = (name for name in variable_names() if name not in taken)
    quantified: dict[Unknown, TypeVariable] = defaultdict(lambda: TypeVariable(next(names)))

    def leaf(variable: TypeVariable | Unknown) -> Type:
        if isinstance(variable, TypeVariable):
            return variable
        return quantified[variable] if polymorphic else Qubits(1)

    type_ = rebuild(scheme.type, leaf, lambda width: value_of(width, values))
    for variable in reversed(quantified.values()):
        type_ = Forall(variable, type_)
    return type_
