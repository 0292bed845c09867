"""IBM's devices, through qiskit-ibm-runtime's `Sampler`, and their noisy stand-ins."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from lambdarho_ir.circuit import touched
from lambdarho_targets.extras import require
from lambdarho_targets.providers import backends, errors
from lambdarho_targets.providers.devices import Device, Job, reporting
from lambdarho_targets.providers.outlines import outline_of

# IBM's guide to dynamic circuits allows a job about this many one-bit broadcasts.
_CONDITIONS = 2400
# The limit on a job's executions. A backend's `max_shots` is deprecated, and lower.
_SHOTS = 10_000_000


def fake(name: str) -> Device:
    """The stand-in for a device: `manila`, `fake_manila` and `FakeManilaV2` all name one."""
    provider = require("qiskit_ibm_runtime.fake_provider", "ibm")
    base = provider.fake_backend.FakeBackendV2
    kinds = {
        _plain(key): kind
        for key, kind in vars(provider).items()
        if isinstance(kind, type) and issubclass(kind, base) and kind is not base
    }
    if _plain(name) not in kinds:
        raise errors.unknown_fake(name, _plain(name), kinds)
    return device(kinds[_plain(name)]())


def hardware(name: str) -> Device:
    service = _service()
    remedy = "`QiskitRuntimeService().backends()` lists the devices that your account can use"
    with reporting(f"IBM Quantum did not give the device `{name}`", remedy):
        return device(service.backend(name))


def device(backend: Any) -> Device:
    remote = not isinstance(backend, _runtime().fake_provider.fake_backend.FakeBackendV2)
    limits = backends.limits_of(backend)
    limits = replace(
        limits,
        # The hardware neither nests conditions nor loops, whatever its target lists.
        profiles=tuple(profile for profile in limits.profiles if profile != "dynamic"),
        conditions=_CONDITIONS,
        expressions=True,
        max_shots=_SHOTS if remote else None,
    )
    name = f"ibm:{backend.name}" if remote else f"fake:{_plain(backend.name)}"
    sender = partial(_sampling if remote else _simulating, backend)
    return backends.routing_device(
        name, limits, backend, sender, remote=remote, divisible=not remote
    )


def fetch(job_id: str) -> Counter[str]:
    service = _service()
    with reporting(f"IBM Quantum did not give the job {job_id}", "use the account that sent it"):
        job = service.job(job_id)
    return _counts(job)


def _simulating(backend: Any, built: Any) -> Callable[[int, int | None], Job]:
    """The `Sampler` would take a fake too, but builds its whole noise model for every batch."""

    @cache
    def simulator() -> Any:
        from lambdarho_targets.providers.noise import noisy_simulator

        return noisy_simulator(backend.target, touched(outline_of(built)))

    return lambda shots, seed: backends.submit(simulator(), built, shots, seed)


def _sampling(backend: Any, built: Any) -> Callable[[int, int | None], Job]:
    def submit(shots: int, _: int | None) -> Job:
        remedy = "check the device's status and quota"
        with reporting(f"{backend.name} did not take the job", remedy):
            job = _runtime().Sampler(mode=backend).run([built], shots=shots)
        return Job(job.job_id(), partial(_counts, job))

    return submit


def _counts(job: Any) -> Counter[str]:
    again = f"unless the job itself failed, try again with `lrho result {job.job_id()}`"
    with reporting("the job gave no result", again):
        return backends.in_our_order(job.result()[0].data.c.get_counts())


def _service() -> Any:
    runtime = _runtime()
    with reporting("cannot sign in to IBM Quantum", "check the saved account, and the network"):
        try:
            return runtime.QiskitRuntimeService()
        except runtime.accounts.AccountNotFoundError:
            raise errors.no_ibm_account() from None


def _runtime() -> Any:
    require("qiskit_ibm_runtime.fake_provider", "ibm")
    return require("qiskit_ibm_runtime", "ibm")


def _plain(name: str) -> str:
    return name.lower().replace("_", "").removeprefix("fake").removeprefix("ibm").removesuffix("v2")
