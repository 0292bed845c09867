"""The mean of a sum of products of Pauli operators, in a state that is never multiplied out."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lambdarho.density.groups import Group
from lambdarho.density.states import State


class Term(NamedTuple):
    weight: float
    letters: Mapping[int, str]
    """X, Y or Z, for each qubit that does not have I."""


def mean(state: State, terms: Sequence[Term]) -> float:
    owner = {qubit: group for group in state.groups for qubit in group.qubits}

    @cache
    def within(group: Group, letters: str) -> float:
        return group.mean(letters)

    def of(letters: Mapping[int, str]) -> float:
        touched = dict.fromkeys([owner[qubit] for qubit in letters])
        return math.prod(within(g, "".join(letters.get(q, "I") for q in g.qubits)) for g in touched)

    return math.fsum(weight * of(letters) for weight, letters in terms)
