"""Widths: whole numbers, or linear forms in variables that inference has yet to solve."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(slots=True, eq=False)
class WidthVariable:
    """Stands for a whole number from 1 up."""

    solution: Width | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Linear:
    """A constant plus a multiple of each of some variables."""

    constant: int
    terms: Mapping[WidthVariable, int]


Width: TypeAlias = int | Linear


def fresh_width() -> Linear:
    return Linear(0, {WidthVariable(): 1})


def linear(width: Width) -> Linear:
    return Linear(width, {}) if isinstance(width, int) else width


def combine(parts: Iterable[tuple[int, Width]]) -> Width:
    """The sum of each width times its coefficient."""
    constant = 0
    terms: dict[WidthVariable, int] = {}
    for coefficient, width in parts:
        if isinstance(width, int):
            constant += coefficient * width
            continue
        constant += coefficient * width.constant
        for variable, multiple in width.terms.items():
            terms[variable] = terms.get(variable, 0) + coefficient * multiple
    terms = {variable: multiple for variable, multiple in terms.items() if multiple}
    return Linear(constant, terms) if terms else constant


def minus(left: Width, right: Width) -> Width:
    return combine([(1, left), (-1, right)])


def solved(width: Width) -> Width:
    """The width in terms of unsolved variables only."""
    if isinstance(width, int) or all(variable.solution is None for variable in width.terms):
        return width
    parts: list[tuple[int, Width]] = [(1, width.constant)]
    for variable, multiple in width.terms.items():
        if variable.solution is None:
            parts.append((multiple, Linear(0, {variable: 1})))
        else:
            variable.solution = solved(variable.solution)
            parts.append((multiple, variable.solution))
    return combine(parts)


def at_ones(width: Width) -> int:
    """The value when every variable is 1."""
    return width if isinstance(width, int) else width.constant + sum(width.terms.values())
