"""Values of type (m, n): a state together with a random outcome.

A measurement is not carried out until something asks for its outcomes, and then only as far as
they are told apart. So `π^40` under `{_ => y}` never lists 2^40 outcomes.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from lambdarho.density import states
from lambdarho.density.states import State


@dataclass(frozen=True, slots=True, eq=False)
class Observation:
    """The bits read so far, as a number, and the positions that give the remaining bits."""

    outcome: int
    pending: tuple[int, ...]
    state: State

    def forgotten(self) -> State:
        return states.dephase(self.state, self.pending)


def split(
    observations: Mapping[Observation, float], labels: Collection[int] | None
) -> Iterator[tuple[int | None, Observation, float]]:
    """Each possible outcome among the labels, and under None the parts that make up the rest.

    Without labels, every outcome is listed.
    """
    stack = [(observation, weight, labels) for observation, weight in observations.items()]
    while stack:
        observation, weight, wanted = stack.pop()
        outcome, pending = observation.outcome, observation.pending
        if wanted is not None:
            wanted = [label for label in wanted if label >> len(pending) == outcome]
        if wanted == []:
            yield None, observation, weight
        elif not pending:
            yield outcome, observation, weight
        else:
            for bit in (1, 0):
                probability, state = states.project(observation.state, pending[0], bit)
                if probability > states.IMPOSSIBLE:
                    after = Observation(2 * outcome + bit, pending[1:], state)
                    stack.append((after, weight * probability, wanted))


def collect(
    observations: Mapping[Observation, float], labels: Collection[int] | None
) -> dict[int | None, dict[Observation, float]]:
    """What `split` gives, by label."""
    found: dict[int | None, dict[Observation, float]] = {}
    for label, observation, weight in split(observations, labels):
        found.setdefault(label, {})[observation] = weight
    return found


def average(observations: Mapping[Observation, float]) -> State:
    """The state for someone who does not look at the outcome."""
    total = sum(observations.values())
    return states.mix({seen.forgotten(): weight / total for seen, weight in observations.items()})
