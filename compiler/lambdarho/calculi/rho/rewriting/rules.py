"""The rewrite systems of Tables 2 and 7, one step at a time."""

from dataclasses import replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from lambdarho.calculi.rho.rewriting import matrices
from lambdarho.calculi.rho.rewriting.terms import (
    App,
    Lam,
    Letcase,
    Op,
    Pair,
    Repeat,
    Rho,
    Sum,
    Tensor,
    Term,
    Var,
    alike,
    children,
    gathered,
    substitute,
    sum_of,
    with_children,
)
from lambdarho.calculi.rho.terms import Discard, Gate, Measure, Reset


class Strategy(Enum):
    BY_VALUE = "call-by-value"
    BY_NAME = "call-by-name"
    NORMAL = "normal-order"
    BY_BASE = "call-by-base"
    """Romero's §4.4.2: β waits for a normal argument, and all else is as in the tables."""
    FULL = "full"
    """Normal order, with the auxiliary rule of Romero's §4.4.1, which reduces inside branches."""


class Step(NamedTuple):
    rule: str
    reducts: list[tuple[float, Term]]
    """Each with its probability. Only a measurement has more than one."""


def contract(term: Term, measures: bool) -> Step | None:
    """The rule that applies at the root. `measures` is whether Table 2's rule for π does."""
    match term:
        # Both tables.
        case App(Lam(x, _, body), argument):
            return _surely("β", substitute(body, x, argument))
        case Op(Gate(_, gate), Rho(rho)):
            return _surely("U", Rho(matrices.evolve(rho, gate)))
        case Tensor(Rho(left), Rho(right)):
            return _surely("⊗", Rho(matrices.tensor(left, right)))
        # Table 2.
        case Op(Measure(_, qubits), Rho(rho)) if measures:
            found = matrices.measure(rho, qubits)
            return Step("π", [(p, Pair(i, len(qubits), Rho(after))) for p, i, after in found])
        case Letcase(_, x, Pair(outcome, _, state)):
            return _surely("letcase", substitute(term.arm(outcome), x, state))
        # Table 7.
        case Letcase(True, x, Op(Measure(_, qubits), Rho(rho))):
            found = matrices.measure(rho, qubits)
            arms = [(p, substitute(term.arm(i), x, Rho(after))) for p, i, after in found]
            return _surely("letcase°", sum_of(arms))
        case Sum(weights, parts) if all(isinstance(part, Rho) for part in parts):
            states = [part.matrix for part in parts if isinstance(part, Rho)]
            return _surely("Σρ", Rho(np.tensordot(weights, states, axes=1)))
        case Sum(_, (first, *others)) if all(alike(first, other) for other in others):
            return _surely("Σt", first)
        case App(Sum(weights, parts), argument):
            applied = [App(part, argument) for part in parts]
            return _surely("Σapp", sum_of(zip(weights, applied, strict=True)))
        # Ours: without this, a mixture of measurements is stuck.
        case Letcase(_, _, Sum(weights, parts)):
            cases = [replace(term, scrutinee=part) for part in parts]
            return _surely("Σletcase", sum_of(zip(weights, cases, strict=True)))
        # The extensions.
        case Op(Discard(_, qubits), Rho(rho)):
            return _surely("discard", Rho(matrices.discard(rho, qubits)))
        case Op(Reset(_, qubits), Rho(rho)):
            return _surely("reset", Rho(matrices.reset(rho, qubits)))
        case Repeat(round_, bits, outcome, Rho() as state):
            y = Var("y")
            ends = (y, replace(term, body=y))
            return _surely(
                "repeat", Letcase(False, y, App(round_, state), bits, (outcome, None), ends)
            )
        case _:
            return None


def merge(term: Term) -> Step | None:
    """Σρ and Σt on some of the summands, which may be regrouped and reordered."""
    if not isinstance(term, Sum):
        return None
    summands = list(zip(term.weights, term.parts, strict=True))
    states = [(p, part.matrix) for p, part in summands if isinstance(part, Rho)]
    if len(states) > 1:
        total = sum(p for p, _ in states)
        mixture = Rho(np.sum([p / total * matrix for p, matrix in states], axis=0))
        others = [(p, part) for p, part in summands if not isinstance(part, Rho)]
        return _surely("Σρ", sum_of([(total, mixture), *others]))
    fewer = gathered(summands)
    return _surely("Σt", sum_of(fewer)) if len(fewer) < len(summands) else None


def step(term: Term, strategy: Strategy, measures: bool, held: bool = False) -> Step | None:
    """The strategy's next step, or None at a normal form. `held` marks a `letcase°`'s scrutinee."""
    innermost = strategy in (Strategy.BY_VALUE, Strategy.BY_BASE)
    if not innermost and (found := contract(term, measures and not held)):
        return found
    inner = children(term)
    for k in range(_reducible(term, strategy)):
        holds = (
            term.mixing and not k if isinstance(term, Letcase) else held and isinstance(term, Sum)
        )
        if found := step(inner[k], strategy, measures, holds):
            reducts = [(p, [*inner[:k], r, *inner[k + 1 :]]) for p, r in found.reducts]
            return Step(found.rule, [(p, with_children(term, new)) for p, new in reducts])
    # Merging compares every two summands, so it waits until none of them can take a step.
    return (contract(term, measures and not held) if innermost else None) or merge(term)


def is_value(term: Term, measures: bool) -> bool:
    """Definition 4.5 for closed terms, corrected so that progress holds."""
    if isinstance(term, Sum):
        values = all(is_value(part, measures) and not isinstance(part, Rho) for part in term.parts)
        return values and len(term.parts) > 1 and not merge(term)
    if isinstance(term, Op):
        return not measures and isinstance(term.operator, Measure) and isinstance(term.body, Rho)
    return isinstance(term, Lam | Rho | Pair)


def _reducible(term: Term, strategy: Strategy) -> int:
    """The congruence rules: how many of the first subterms may take a step."""
    match term:
        case Lam():
            return 0 if strategy in (Strategy.BY_VALUE, Strategy.BY_NAME) else 1
        case App():
            return 1 if strategy is Strategy.BY_NAME else 2
        case Letcase() if strategy is not Strategy.FULL:
            return 1
        case _:
            return len(children(term))


def _surely(rule: str, reduct: Term) -> Step:
    return Step(rule, [(1.0, reduct)])
