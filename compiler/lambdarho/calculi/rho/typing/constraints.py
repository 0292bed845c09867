"""Constraints on widths.

An equation is solved for one of its variables at once. What is left is a system of linear
inequalities over whole numbers, which is nearly always settled by inspection, and otherwise by an
integer program.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span
from lambdarho.calculi.rho.typing import errors
from lambdarho.calculi.rho.widths import (
    Linear,
    Width,
    WidthVariable,
    at_ones,
    linear,
    minus,
    solved,
)
from lambdarho_ir.records import dataclass

_CEILING = 1e9


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a width has a bound. `{have}` and `{need}` in the message stand for its two sides."""

    span: Span
    message: str
    remedy: str
    origin: Span | None = None
    """The place inside a definition that the bound comes from, if `span` is a use of it."""
    soft: bool = False
    """Whether it only picks among the solutions, and gives way if there is none."""


@dataclass(frozen=True, slots=True)
class Bound:
    """`have` ≥ `need`"""

    have: Width
    need: Width
    reason: Reason

    def slack(self) -> Linear:
        return linear(solved(minus(self.have, self.need)))

    def error(self) -> ProgramError:
        why = self.reason
        return errors.too_narrow(
            why.message, self.have, self.need, why.span, why.remedy, why.origin
        )


class Constraints:
    """The bounds that one definition has gathered."""

    def __init__(self) -> None:
        self.bounds: list[Bound] = []

    def require(self, have: Width, need: Width, reason: Reason) -> None:
        bound = Bound(solved(have), solved(need), reason)
        if not (isinstance(bound.have, int) and isinstance(bound.need, int)):
            self.bounds.append(bound)
        elif bound.have < bound.need and not reason.soft:
            raise bound.error()

    def equate(self, left: Width, right: Width, span: Span) -> bool:
        """Record that two widths are equal, or return False if they plainly cannot be."""
        difference = solved(minus(left, right))
        if isinstance(difference, int):
            return difference == 0
        divisor = math.gcd(*difference.terms.values())
        if difference.constant % divisor:
            return False
        terms = {variable: multiple // divisor for variable, multiple in difference.terms.items()}
        constant = difference.constant // divisor
        remedy = "every state has at least one qubit; check the widths that meet here"
        reason = Reason(span, "no choice of widths makes the types here agree", remedy)
        # Solving for a variable that stands alone on its side gives a sum, which needs no bound.
        signs = Counter(multiple > 0 for multiple in terms.values())
        units = [variable for variable, multiple in terms.items() if abs(multiple) == 1]
        if not units:
            self.require(Linear(constant, terms), 0, reason)
            self.require(0, Linear(constant, terms), reason)
            return True
        unit = min(units, key=lambda v: (signs[terms[v] > 0], terms[v] * constant > 0))
        sign = -terms.pop(unit)
        rest = {variable: sign * multiple for variable, multiple in terms.items()}
        solution = Linear(sign * constant, rest) if rest else sign * constant
        if at_ones(solution) < 1 and all(multiple < 0 for multiple in rest.values()):
            return False
        unit.solution = solution
        self.require(solution, 1, reason)
        return True

    def settle(self, keep: set[WidthVariable]) -> list[Bound]:
        """Check that the bounds have a solution, and return those that still restrict `keep`."""
        slacks = [bound.slack() for bound in self.bounds]
        hard = [k for k, bound in enumerate(self.bounds) if not bound.reason.soft]
        needed = [slacks[k] for k in hard]
        if not _feasible(needed):
            prefixes = range(len(needed))
            first = bisect_left(prefixes, True, key=lambda k: not _feasible(needed[: k + 1]))
            raise self.bounds[hard[first]].error()
        kept = _restricting(slacks, keep)
        if any(self.bounds[k].reason.soft for k in kept):
            # A soft bound may have hidden a hard one, which must hold when it gives way.
            kept |= {hard[k] for k in _restricting(needed, keep)}
        return [self.bounds[k] for k in sorted(kept)]


def least_solution(bounds: Sequence[Bound], goals: Sequence[Width]) -> dict[WidthVariable, int]:
    """Values that make the first goal least, then the second, and so on. One left out is 1."""
    slacks = [bound.slack() for bound in bounds if not bound.reason.soft]
    if soft := [bound.slack() for bound in bounds if bound.reason.soft]:
        slacks = _with_those_that_fit(slacks, soft)
    forms = [goal for goal in goals if isinstance(goal, Linear)]
    lower = _lower_bounds(slacks)
    rising = all(multiple > 0 for form in forms for multiple in form.terms.values())
    if rising and all(value_of(slack, lower) >= 0 for slack in slacks):
        return lower
    values: dict[WidthVariable, int] | None = None
    for form in forms or [Linear(0, {})]:
        values = _minimise(form, slacks)
        assert values is not None, "the bounds were found to have a solution"
        slacks.append(linear(minus(value_of(form, values), form)))
    return values or {}


def value_of(width: Width, values: dict[WidthVariable, int]) -> int:
    form = linear(solved(width))
    return form.constant + sum(k * values.get(variable, 1) for variable, k in form.terms.items())


def _with_those_that_fit(slacks: list[Linear], wishes: Sequence[Linear]) -> list[Linear]:
    """Add each wish that leaves a solution, the earlier ones first."""
    if _feasible(both := [*slacks, *wishes]):
        return both
    if not (half := len(wishes) // 2):
        return slacks
    return _with_those_that_fit(_with_those_that_fit(slacks, wishes[:half]), wishes[half:])


def _restricting(slacks: Sequence[Linear], keep: set[WidthVariable]) -> set[int]:
    live = _binding(slacks, keep)
    reached, kept = set(keep), set[int]()
    while more := [k for k in live if k not in kept and reached & slacks[k].terms.keys()]:
        kept.update(more)
        reached.update(variable for k in more for variable in slacks[k].terms)
    return kept


def _lower_bounds(slacks: Sequence[Linear]) -> dict[WidthVariable, int]:
    """What the inequalities in one variable ask of it."""
    lower: dict[WidthVariable, int] = {}
    for slack in slacks:
        for variable, multiple in slack.terms.items():
            if len(slack.terms) == 1 and multiple > 0:
                lower[variable] = max(lower.get(variable, 1), -(slack.constant // multiple))
    return lower


def _binding(slacks: Sequence[Linear], keep: set[WidthVariable]) -> list[int]:
    """The indices of the inequalities that matter, if only `keep` is of interest."""
    strongest: dict[frozenset[tuple[WidthVariable, int]], int] = {}
    for k, slack in enumerate(slacks):
        if at_ones(slack) < 0 or any(multiple < 0 for multiple in slack.terms.values()):
            best = strongest.setdefault(key := frozenset(slack.terms.items()), k)
            if slack.constant < slacks[best].constant:
                strongest[key] = k
    live = list(strongest.values())
    while True:
        # A variable that nothing bounds from above can grow until all its inequalities hold.
        capped = keep | {v for k in live for v, multiple in slacks[k].terms.items() if multiple < 0}
        remaining = [k for k in live if slacks[k].terms.keys() <= capped]
        if len(remaining) == len(live):
            return live
        live = remaining


def _feasible(slacks: Sequence[Linear]) -> bool:
    live = [slacks[k] for k in _binding(slacks, set())]
    failing = [slack for slack in live if at_ones(slack) < 0]
    if any(all(multiple < 0 for multiple in slack.terms.values()) for slack in failing):
        return False
    lower = _lower_bounds(live)
    if not failing or all(value_of(slack, lower) >= 0 for slack in live):
        return True
    return _minimise(Linear(0, {}), live) is not None


def _minimise(goal: Linear, slacks: Sequence[Linear]) -> dict[WidthVariable, int] | None:
    from scipy.optimize import Bounds, LinearConstraint, milp

    variables = list({variable: None for form in (goal, *slacks) for variable in form.terms})
    rows, floors = [], []
    for slack in slacks:
        divisor = math.gcd(*slack.terms.values()) or 1
        rows.append([slack.terms.get(variable, 0) // divisor for variable in variables])
        floors.append(float(-(slack.constant // divisor)))
    result = milp(
        [goal.terms.get(variable, 0) for variable in variables],
        constraints=[LinearConstraint(rows, lb=floors)] if rows else [],
        integrality=[1] * len(variables),
        bounds=Bounds(1, _CEILING),
        options={"mip_rel_gap": 0},
    )
    if result.x is None:
        return None
    return {variable: round(value) for variable, value in zip(variables, result.x, strict=True)}
