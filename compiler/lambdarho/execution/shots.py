"""Shots of a compiled program: in batches on a simulator, or as one job at a provider."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any
from uuid import UUID, uuid4

import numpy as np

from lambdarho.base.limits import deep_stack
from lambdarho.base.target_errors import refusing
from lambdarho.execution import jobs
from lambdarho.execution.cluster import spread
from lambdarho.execution.goodness_of_fit import Fit
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import Circuit
from lambdarho_targets.bits import Layout
from lambdarho_targets.providers import fetch, open_device
from lambdarho_targets.providers.devices import Device, Prepared
from lambdarho_targets.tally import Tally

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BATCH_SHOTS = 1024
_MAX_BATCHES = 32
_SHOWN = 8

_worker = threading.local()
"""What a thread of a cluster last prepared, for the next batch of the same run."""


@dataclass(frozen=True, slots=True)
class Run:
    counts: dict[str, int]
    """How often each bit string was read from the outputs, qubit 0 first."""
    outcomes: dict[str, int] | None
    """For a result of type (m, n), how often each outcome came up."""
    shots: int
    exhausted: float | None = None
    """The share of the shots in which an unrolled loop ran out. The counts leave these out."""
    backend: str = "aer"
    profile: str = "dynamic"
    job: str | None = None
    """The id that `result` takes, for a job at a provider."""
    comparison: Fit | None = None
    joint: dict[str, int] | None = None
    """With an outcome, how often it came with each reading, keyed `"OUTCOME OUTPUTS"`."""

    def plot(self, title: str = "") -> Figure:
        """The histogram of the counts, as a matplotlib figure."""
        from lambdarho.display.pictures.figures import figure_of
        from lambdarho.display.pictures.readings import bars_of_run

        return figure_of(bars_of_run(self), title)

    def __repr__(self) -> str:
        first = [f"{key!r}: {n}" for key, n in islice(self.counts.items(), _SHOWN)]
        counts = ", ".join(first + ["…"] * (len(self.counts) > _SHOWN))
        return f"<Run of {self.shots} shots on {self.backend}: {{{counts}}}>"

    def _repr_html_(self) -> str:
        from lambdarho.display import html, markup

        return markup.page(html.run(self))


def run_here(
    device: Device,
    compiled: Compiled,
    prepared: Prepared,
    way: int,
    shots: int,
    seed: int | None,
    cluster: Any,
    progress: Callable[[int, int], None] | None,
) -> Run:
    """The batches do not depend on the cluster, so neither do the counts for a seed."""
    take = (
        partial(_take, prepared)
        if cluster is None
        else partial(_take_elsewhere, uuid4(), device.name, way, compiled.circuit)
    )
    number = min(_MAX_BATCHES, -(-shots // _BATCH_SHOTS)) if prepared.divisible else 1
    calls = [partial(take, (shots + k) // number, _seed(seed, k)) for k in range(number)]
    batches: list[Tally] = []
    if progress:
        progress(0, shots)
    for batch in spread(calls, cluster):
        batches.append(Tally.of(batch))
        if progress:
            progress(sum(each.total() for each in batches), shots)
    return _decoded(Tally.joined(batches), prepared.layout, device.name, compiled.profile, None)


def run_remotely(
    device: Device,
    compiled: Compiled,
    prepared: Prepared,
    shots: int,
    submitted: Callable[[str], None] | None,
) -> Run:
    jobs.make_room()
    job = prepared.submit(shots, None)
    assert job.id is not None
    try:
        jobs.save(jobs.Record(job.id, device.name, compiled.profile, prepared.layout))
    finally:
        if submitted:
            submitted(job.id)
    return _decoded(job.counts(), prepared.layout, device.name, compiled.profile, job.id)


def result(job: str) -> Run:
    """Wait for a job that `run` submitted to a provider, and read it in the program's order."""
    record = jobs.load(job)
    with refusing():
        counts = fetch(record.backend, job, record.layout)
    return _decoded(counts, record.layout, record.backend, record.profile, job)


def _seed(seed: int | None, batch: int) -> int | None:
    """Aer gives shot k the seed plus k, so batches with seeds in a row would share their shots."""
    if seed is None or batch == 0:
        return seed
    return int(np.random.default_rng([seed, batch]).integers(1 << 62))


def _take(prepared: Prepared, shots: int, seed: int | None) -> Mapping[str, int]:
    with deep_stack(None):
        return prepared.submit(shots, seed).counts()


def _take_elsewhere(
    run: UUID, backend: str, way: int, circuit: Circuit, shots: int, seed: int | None
) -> Mapping[str, int]:
    with deep_stack(None):
        if getattr(_worker, "run", None) != run:
            _worker.prepared = open_device(backend).ways[way](circuit)
            _worker.run = run
        return _take(_worker.prepared, shots, seed)


def _decoded(
    counts: Mapping[str, int], layout: Layout, backend: str, profile: str, job: str | None
) -> Run:
    every = Tally.of(counts)
    ended, shots = every.where_zero(layout.exhausted), every.total()
    exhausted = (shots - ended.total()) / shots if layout.exhausted else None
    outputs, outcomes, joint = ended.marginal(layout.readout), None, None
    if layout.outcome:
        outcomes = ended.marginal(layout.outcome)
        joint = ended.marginal(layout.outcome, layout.readout)
    return Run(outputs, outcomes, shots, exhausted, backend, profile, job, joint=joint)
