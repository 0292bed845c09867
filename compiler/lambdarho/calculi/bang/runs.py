"""Surface reduction from one measurement to the next. It does not depend on the memory."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from lambdarho.base import limits
from lambdarho.base.literals import Operation
from lambdarho.calculi.bang.rules import Step, eager_step, has_weak_redex, registers, weak_child
from lambdarho.calculi.bang.terms import Term
from lambdarho.calculi.debruijn.contexts import TOP, Context, Frame, enter, leave, plugged

Effect = Operation | tuple[int | None, ...]
"""A gate, or the qubits that are kept, in their new order, with None for a new one."""

_DEPTH_COST = 24
"""The most that a step is charged for the depth at which it is taken."""


class Stop(Enum):
    NORMAL = auto()
    MEASURES = auto()
    LOOPS = auto()
    """The term came back to itself with no measurement in between, and so never ends."""
    UNDECIDED = auto()


@dataclass(frozen=True, slots=True)
class Run:
    effects: list[Effect]
    stop: Stop
    term: Term


class Runner:
    """Reduces terms, within one budget for all its runs."""

    def __init__(self, budget: int | None = None) -> None:
        self.budget = limits.current().reduction if budget is None else budget
        self._measurements: dict[Term, tuple[int, list[Run]]] = {}

    def run(self, term: Term, effects: list[Effect]) -> Run:
        # A run that grows without end must leave some of the budget to the others.
        seen, floor = set(), self.budget // 2
        # The term is kept open where it is being reduced, with the registers left of each level.
        context: Context[Term] = TOP
        left = [0]
        while True:
            while isinstance(context, Frame) and not has_weak_redex(term):
                term, context = leave(term, context)
                left.pop()
            while (k := weak_child(term)) is not None:
                left.append(left[-1] + sum(map(registers, term.children[:k])))
                term, context = enter(term, k, context)
            if (step := eager_step(term)) is None or step.rule == "m":
                return Run(effects, Stop.MEASURES if step else Stop.NORMAL, plugged(term, context))
            if (term, context) in seen:
                return Run(effects, Stop.LOOPS, plugged(term, context))
            width = registers(term) + registers(context)
            self.budget -= step.cost + min(len(left) - 1, _DEPTH_COST + width // 8)
            if self.budget < max(floor, 0) or term.size > limits.current().size:
                return Run(effects, Stop.UNDECIDED, plugged(term, context))
            seen.add((term, context))
            effects += effects_of(replace(step, position=left[-1] + step.position), width)
            (term,) = step.reducts

    def measure(self, term: Term) -> tuple[int, list[Run]]:
        """For a term that measures next: which qubit, and the run after each outcome."""
        if term not in self._measurements:
            step = eager_step(term)
            assert step
            self.budget -= step.cost
            runs = [self.run(reduct, effects_of(step, registers(term))) for reduct in step.reducts]
            self._measurements[term] = step.position, runs
        return self._measurements[term]


def effects_of(step: Step, width: int) -> list[Effect]:
    """What a step does to a memory of this width, after its measurement if it has one."""
    k, (passed, moved) = step.position, step.moves
    if step.rule == "n":
        return [(*range(k), None, *range(k, width))]
    if step.rule == "m":
        return [(*range(k), *range(k + 1, width))]
    if passed and moved:
        middle, end = k + passed, k + passed + moved
        return [(*range(k), *range(middle, end), *range(k, middle), *range(end, width))]
    return [
        replace(
            op, targets=tuple(q + k for q in op.targets), controls=tuple(q + k for q in op.controls)
        )
        for op in step.operations
    ]
