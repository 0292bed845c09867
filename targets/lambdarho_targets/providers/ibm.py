"""IBM's devices and their noisy stand-ins, both through qiskit-ibm-runtime's `Sampler`."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from lambdarho_ir.circuit import Circuit
from lambdarho_targets.bits import layout_of
from lambdarho_targets.extras import require
from lambdarho_targets.providers import backends, errors
from lambdarho_targets.providers.devices import Device, Job, Prepared, reporting

# IBM's guide to dynamic circuits allows a job about this many one-bit broadcasts.
_CONDITIONS = 2400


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
        max_shots=getattr(backend.configuration(), "max_shots", None) if remote else None,
    )

    def prepare(circuit: Circuit) -> Prepared:
        built = backends.transpiled(circuit, backend)
        submit = partial(_submit, backend, remote, built)
        return Prepared(backends.size_of(built), layout_of(circuit), submit, not remote)

    name = f"ibm:{backend.name}" if remote else f"fake:{_plain(backend.name)}"
    return Device(name, limits, prepare, remote)


def fetch(job_id: str) -> Counter[str]:
    service = _service()
    with reporting(f"IBM Quantum did not give the job {job_id}", "use the account that sent it"):
        job = service.job(job_id)
    return _counts(job, True)


def _submit(backend: Any, remote: bool, built: Any, shots: int, seed: int | None) -> Job:
    with reporting(f"{backend.name} did not take the job", "check the device's status and quota"):
        sampler = _runtime().Sampler(mode=backend)
        if seed is not None and not remote:
            sampler.options.simulator.seed_simulator = seed
        job = sampler.run([built], shots=shots)
    return Job(job.job_id() if remote else None, partial(_counts, job, remote))


def _counts(job: Any, remote: bool) -> Counter[str]:
    again = f"unless the job itself failed, try again with `lrho result {job.job_id()}`"
    with reporting(*(("the job gave no result", again) if remote else backends.CANNOT_RUN)):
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
