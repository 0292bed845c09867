"""Running a dense store's steps, for a state, a channel or a set of outcomes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from lambdarho.base.source import Span
from lambdarho.density import errors, groups
from lambdarho.density.channels import PROBES, Channel, from_probes
from lambdarho.density.dense import clusters, liveness
from lambdarho.density.dense.clusters import Cluster
from lambdarho.density.dense.listing import Listing
from lambdarho.density.dense.running import Run
from lambdarho.density.dense.steps import Branch, Loop, Step
from lambdarho.density.dense.store import DenseStore
from lambdarho.density.groups import Group
from lambdarho.density.states import State, density_of
from lambdarho.density.store import Bits, Qubits
from lambdarho_ir.gates import Array

_BELL = np.array([1, 0, 0, 1], dtype=np.complex128) / np.sqrt(2)


class Ending(NamedTuple):
    probability: float
    endless: Span | None
    """A loop that is to blame, if the probability is not 1."""
    state: State
    """Given that the run ends."""
    recorded: bool = True
    """Whether its outcome, if it has one, may tell what the state does not."""


def ending(store: DenseStore, outputs: Qubits) -> Ending:
    """The state of these qubits. Like the other functions here, this uses the store up."""
    liveness.mark(store.steps, set(outputs))
    with _running(Run(store.origin), store) as run:
        place = {qubit: k for k, qubit in enumerate(outputs)}
        found = [g.computed() for c in run.world.holding(outputs) for g in c.rows[0].groups]
        parts = [group.on(tuple([place[qubit] for qubit in group.qubits])) for group in found]
        return Ending(run.mass, run.endless, State(len(outputs), tuple(parts)))


def members(
    store: DenseStore, outcome: Bits | None, outputs: Qubits
) -> list[tuple[float, int | None, Array]]:
    """Each outcome and state that can come out, with its probability."""
    lanes = _lanes(outcome, outputs)
    liveness.mark(store.steps, set(lanes))
    with _running(listing := Listing(store.origin), store):
        parts = listing.world.holding(lanes)
        listing.allow(math.prod(len(part.rows) for part in parts))
        whole = clusters.product(parts)
        groups.allow(2 * len(outputs), len(whole.rows))
        return list(_rows(whole, listing.mass, outcome, outputs)) if listing.mass else []


def channel(store: DenseStore, inputs: Qubits, outcome: Bits | None, outputs: Qubits) -> Channel:
    """From halves of Bell pairs, or where that is too large, from products of the probe states."""

    def allow(outcomes: int) -> None:
        if not groups.fits(2 * (len(inputs) + len(outputs)), outcomes):
            raise errors.channel_too_large(len(inputs), len(outputs), outcomes, store.origin)

    allow(1)
    lanes = _lanes(outcome, outputs)
    liveness.mark(store.steps, live := set(lanes))
    unused, run = set(inputs) - live, Run(store.origin)

    def blocks(start: Sequence[Group], qubits: Qubits) -> Channel:
        nonlocal run
        run = Run(store.origin)
        run.world.hold(start)
        run.world.drop(unused)
        run.block(store.steps)
        parts = run.world.holding((*qubits, *lanes))
        allow(math.prod(len(part.rows) for part in parts))
        whole = clusters.product(parts)
        for bit in whole.pending:
            allow(len((whole := clusters.settled(whole, [bit])).rows))
        return {key: p * density for p, key, density in _rows(whole, run.mass, outcome, qubits)}

    # The limit of a loop is far dearer on a state that is twice as wide.
    if inputs and not _loops(store.steps):
        halves = store.inputs(len(inputs))
        pairs = [groups.from_columns(pair, _BELL) for pair in zip(halves, inputs, strict=True)]
        with suppress(groups.TooLarge):
            return blocks(pairs, halves + outputs)
    images: Channel = {}
    try:
        for k, kets in enumerate(product(PROBES.values(), repeat=len(inputs))):
            start = [groups.from_columns([q], ket) for q, ket in zip(inputs, kets, strict=True)]
            for key, image in blocks(start, outputs).items():
                if key not in images:
                    allow(len(images) + 1)
                    images[key] = np.zeros((4 ** len(inputs), *image.shape), dtype=np.complex128)
                images[key][k] = image
    except groups.TooLarge as error:
        raise error.at(run.place) from None
    return {key: from_probes(image, len(inputs)) for key, image in images.items()}


@contextmanager
def _running(run: Run, store: DenseStore) -> Iterator[Run]:
    """The run once it is over, with a state that outgrows memory reported at its place."""
    try:
        run.block(store.steps)
        yield run
    except groups.TooLarge as error:
        raise error.at(run.place) from None


def _lanes(outcome: Bits | None, outputs: Qubits) -> tuple[int, ...]:
    return (*[bit for bit in outcome or () if bit > 1], *outputs)


def _rows(
    whole: Cluster, mass: float, outcome: Bits | None, qubits: Qubits
) -> Iterator[tuple[float, int | None, Array]]:
    for weight, values, own in whole.rows:
        known = {0: 0, 1: 1, **dict(zip(whole.bits, values, strict=True))}
        key = sum(known[bit] << k for k, bit in enumerate(reversed(outcome or ())))
        yield mass * weight, None if outcome is None else key, density_of(own, qubits)


def _loops(block: list[Step]) -> bool:
    pending = list(block)
    for step in pending:
        if isinstance(step, Branch):
            pending += [inner for arm in step.arms for inner in arm.steps]
    return any(isinstance(step, Loop) for step in pending)
