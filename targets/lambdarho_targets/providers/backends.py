"""Any Qiskit `BackendV2`, and what Aer and IBM's devices share with it."""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from qiskit import QuantumCircuit

from lambdarho_ir.circuit import Circuit
from lambdarho_ir.profiles import PROFILES
from lambdarho_targets.bits import layout_of
from lambdarho_targets.providers import outlines, routing
from lambdarho_targets.providers.devices import Device, Job, Limits, Prepared, Size, reporting

CANNOT_RUN = "the backend could not run this circuit", "use fewer qubits, or another backend"


def device(backend: Any) -> Device:
    return routing_device(
        backend.name, limits_of(backend), backend, lambda built: partial(submit, backend, built)
    )


def routing_device(
    name: str,
    limits: Limits,
    backend: Any,
    sender: Callable[[QuantumCircuit], Callable[[int, int | None], Job]],
    *,
    remote: bool = False,
    divisible: bool = False,
) -> Device:
    """A device whose circuits are transpiled for the backend, and then handed to the sender."""

    def prepare(level: int, circuit: Circuit) -> Prepared:
        with reporting(f"the circuit cannot be transpiled for {name}", "try another backend"):
            found = routing.routed(circuit, backend, level)
        return Prepared(
            found.size,
            layout_of(circuit),
            sender(found.built),
            divisible,
            sent=partial(routing.read_back, found.built, circuit),
            level=found.level,
            error_free=found.error_free,
        )

    strongest, *gentler = (partial(prepare, level) for level in routing.LEVELS)
    return Device(name, limits, strongest, remote, tuple(gentler))


def limits_of(backend: Any) -> Limits:
    names = backend.target.operation_names
    best = "static"
    if "if_else" in names:
        best = "dynamic" if "while_loop" in names else "flat"
    return Limits(backend.num_qubits, PROFILES[PROFILES.index(best) :], "reset" in names)


def size_of(built: QuantumCircuit) -> Size:
    return outlines.size_of(outlines.outline_of(built))


def submit(backend: Any, built: QuantumCircuit, shots: int, seed: int | None) -> Job:
    # Aer logs a failure as well as returning it, and it is reported once, below.
    logging.getLogger("qiskit_aer").setLevel(logging.ERROR)
    seeded = seed is not None and hasattr(backend.options, "seed_simulator")
    failure, remedy = CANNOT_RUN
    if seeded and seed and seed >= 2**63:
        remedy = "use a seed below 2^63"
    with reporting(failure, remedy):
        job = backend.run(built, shots=shots, **({"seed_simulator": seed} if seeded else {}))

    def counts() -> Counter[str]:
        with reporting(failure, remedy):
            return in_our_order(job.result().get_counts())

    return Job(None, counts)


def in_our_order(counts: Mapping[str, int]) -> Counter[str]:
    """Qiskit writes bit 0 last. This is the one place that turns its bit strings round."""
    return Counter({key.replace(" ", "")[::-1]: number for key, number in counts.items()})
