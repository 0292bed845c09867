"""Surface reduction from one measurement to the next. It does not depend on the memory."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from lambdarho import limits
from lambdarho.bang.rules import Step, eager_step, registers
from lambdarho.literals import Operation
from lambdarho.plain.terms import Term

Effect = Operation | tuple[int | None, ...]
"""A gate, or the qubits that are kept, in their new order, with None for a new one."""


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
        while (step := eager_step(term)) and step.rule != "m":
            if term in seen:
                return Run(effects, Stop.LOOPS, term)
            self.budget -= step.cost
            if self.budget < max(floor, 0) or term.size > limits.current().size:
                return Run(effects, Stop.UNDECIDED, term)
            seen.add(term)
            effects += effects_of(step, registers(term))
            (term,) = step.reducts
        return Run(effects, Stop.MEASURES if step else Stop.NORMAL, term)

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
