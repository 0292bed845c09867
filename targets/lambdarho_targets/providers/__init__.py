"""The devices that take shots, by name. Each provider's library is imported only when named."""

from collections import Counter
from typing import Any

from lambdarho_targets.bits import Layout
from lambdarho_targets.providers import errors
from lambdarho_targets.providers.devices import Device

NAMES = "aer, aer:METHOD, stim, fake:NAME, ibm:NAME, braket:local or braket:ARN"


def open_device(backend: Any) -> Device:
    """The device for a name or a Qiskit `BackendV2`. None is Aer."""
    if backend is not None and not isinstance(backend, str):
        return _from_object(backend)
    provider, _, name = ("aer" if backend is None else backend).partition(":")
    if provider == "aer":
        from lambdarho_targets.providers import aer

        return aer.device(name or None)
    if backend == "stim":
        from lambdarho_targets.providers import stim

        return stim.device()
    if provider in ("fake", "ibm") and name:
        from lambdarho_targets.providers import ibm

        return ibm.fake(name) if provider == "fake" else ibm.hardware(name)
    if provider == "braket" and name:
        from lambdarho_targets.providers import braket

        return braket.local() if name == "local" else braket.hosted(name)
    raise errors.unknown_backend(str(backend), NAMES)


def fetch(backend: str, job: str, layout: Layout) -> Counter[str]:
    """Wait for a job that was submitted earlier, and give its counts."""
    from lambdarho_targets.providers import braket, ibm

    return ibm.fetch(job) if backend.startswith("ibm:") else braket.fetch(job, layout)


def _from_object(backend: Any) -> Device:
    from qiskit.providers import BackendV2

    from lambdarho_targets.providers import backends, ibm

    if not isinstance(backend, BackendV2):
        raise errors.not_a_backend(backend, NAMES)
    if any(kind.__module__.startswith("qiskit_ibm_runtime.") for kind in type(backend).__mro__):
        return ibm.device(backend)
    return backends.device(backend)
