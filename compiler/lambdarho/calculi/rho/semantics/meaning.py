"""What a whole program means: a state, or for a function its channel."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product

import numpy as np

from lambdarho.base import limits
from lambdarho.base.signature import Signature
from lambdarho.base.source import Span
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.semantics import results
from lambdarho.calculi.rho.semantics.evaluator import Evaluator, Value, as_distribution
from lambdarho.calculi.rho.semantics.outcomes import Interpreter, as_member
from lambdarho.density import groups, states
from lambdarho.density.channels import PROBES, Channel, from_probes
from lambdarho.density.states import State
from lambdarho_ir.gates import Array


@contextmanager
def evaluating(term: t.Term) -> Iterator[Evaluator]:
    """An evaluator, with a state that outgrows memory reported at its place."""
    evaluator = Evaluator()
    try:
        yield evaluator
    except groups.TooLarge as error:
        raise error.at(evaluator.place or term.span) from None


def final_state(term: t.Term) -> tuple[float, State]:
    """The probability that a program of type n or (m, n) ends, and its state if it does."""
    with evaluating(term) as evaluator:
        value = evaluator.value(term, {})
        state = value if isinstance(value, State) else results.average(as_distribution(value))
        return evaluator.mass, state


def endless_loop(term: t.Term) -> tuple[float, Span | None]:
    """The probability that a program ends, and a loop that is to blame if that is not 1."""
    with evaluating(term) as evaluator:
        evaluator.value(term, {})
        return evaluator.mass, evaluator.endless


def channel_of(term: t.Term, signature: Signature) -> Channel:
    """The channel, from the program's results on products of the probe states."""
    inputs, size = sum(signature.arguments), 1 << signature.width
    with evaluating(term) as evaluator:
        groups.allow(2 * (inputs + signature.width), 1)
        function = evaluator.value(term, {})
        mass = evaluator.mass
        images: dict[int | None, Array] = {}
        for k, kets in enumerate(product(PROBES.values(), repeat=inputs)):
            evaluator.mass, evaluator.fuel, value = mass, limits.Fuel(), function
            for argument in _arguments(kets, signature.arguments):
                value = evaluator.apply(value, argument)
            for outcome, weight, state in _by_outcome(value):
                if outcome not in images:
                    groups.allow(2 * (inputs + signature.width), len(images) + 1)
                    images[outcome] = np.zeros((4**inputs, size, size), dtype=np.complex128)
                images[outcome][k] += evaluator.mass * weight * states.density(state)
    return {outcome: from_probes(image, inputs) for outcome, image in images.items()}


def outcomes_of(term: t.Term) -> list[tuple[float, int | None, Array]]:
    """⟦t⟧ for a program of type n or (m, n), in the order of the outcomes."""
    ends = final_state(term)[0]
    with evaluating(term):
        members = [(p, as_member(e)) for e, p in Interpreter().set_of(term, {}).items()]
        if abs(sum(p for p, _ in members) - ends) > 1e-9:
            raise errors.too_many_rounds(term.span)
        groups.allow(2 * members[0][1].state.width if members else 0, len(members))
        listed = [(p, member.outcome, states.density(member.state)) for p, member in members]
    return sorted(listed, key=lambda entry: entry[1] or 0)


def _arguments(kets: Sequence[Array], widths: Sequence[int]) -> Iterator[State]:
    rest = iter(kets)
    for width in widths:
        yield State(width, tuple(groups.from_columns([k], next(rest)) for k in range(width)))


def _by_outcome(value: Value) -> Iterator[tuple[int | None, float, State]]:
    if isinstance(value, State):
        yield None, 1.0, value
        return
    for outcome, seen, weight in results.split(as_distribution(value), None):
        yield outcome, weight, seen.state
