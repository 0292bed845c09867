"""Seeing a type as a state, a result or a function. An unknown one is made so."""

from lambdarho.base.source import Span
from lambdarho.calculi.rho.types import (
    Arrow,
    Forall,
    Measured,
    Qubits,
    Type,
    Unknown,
    opened,
    resolve,
)
from lambdarho.calculi.rho.typing import errors
from lambdarho.calculi.rho.widths import Width, fresh_width


def instance_of(type_: Type) -> Type:
    """∀e, for each quantifier at the top."""
    while isinstance(type_ := resolve(type_), Forall):
        type_ = opened(type_, Unknown())
    return type_


def as_state(type_: Type, span: Span) -> Width:
    if isinstance(found := instance_of(type_), Unknown):
        found = _solve(found, Qubits(fresh_width()))
    if not isinstance(found, Qubits):
        raise errors.not_a_state(found, span)
    return found.width


def as_function(type_: Type, span: Span) -> Arrow:
    if isinstance(found := instance_of(type_), Unknown):
        found = _solve(found, Arrow(Unknown(), Unknown()))
    if not isinstance(found, Arrow):
        raise errors.not_a_function(found, span)
    return found


def as_result(type_: Type) -> Type:
    """Any other type comes back as it is, for the caller to refuse in its own words."""
    if isinstance(found := instance_of(type_), Unknown):
        return _solve(found, Measured(fresh_width(), fresh_width()))
    return found


def _solve(unknown: Unknown, shape: Type) -> Type:
    unknown.solution = shape
    return shape
