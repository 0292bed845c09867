"""From a request for shots to a run: the device, a circuit that fits it, and the comparison."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from typing import Any

from lambdarho import fitting, planning, running
from lambdarho.calculus import Calculus
from lambdarho.compiled import Compiled
from lambdarho.diagnostics import ProgramError
from lambdarho.refusals import refusing
from lambdarho_targets.providers import open_device
from lambdarho_targets.providers.devices import Device, check_shots


@dataclass(frozen=True, slots=True)
class Launch:
    """A program, and where to run it how often."""

    calculus: Calculus
    guard: Callable[[], AbstractContextManager[None]]
    """Applies the program's limits, and blames the program for what a target refuses."""
    compile: Callable[[str, bool], Compiled]
    """From a profile, and whether there are resets, to a circuit with a read-out."""
    shots: int
    backend: Any
    profile: str | None


def run(
    launch: Launch,
    seed: int | None,
    compare: bool,
    cluster: Any,
    submitted: Callable[[str], None] | None,
    progress: Callable[[int, int], None] | None,
) -> running.Run:
    (device, compiled), shots = _fitted(launch), launch.shots
    if cluster is not None and (device.remote or not isinstance(launch.backend, str | None)):
        message = f"a cluster takes shots on a named simulator, and not on {device.name}"
        remedy = "use aer, aer:METHOD, fake:NAME or braket:local, or leave the cluster out"
        raise ProgramError("cluster", message, None, remedy)
    with launch.guard():
        # This comes first, so that no job is spent on a program that is too wide to compare.
        tables = fitting.tables_of(launch.calculus.evaluate()) if compare else None
        prepared = device.prepare(compiled.circuit)
    with refusing():
        if device.remote:
            found = running.run_remotely(device, compiled, prepared, shots, submitted)
        else:
            found = running.run_here(device, compiled, prepared, shots, seed, cluster, progress)
    if tables is None:
        return found
    return replace(found, comparison=fitting.fit(tables, found.counts, found.shots))


def plan(launch: Launch) -> planning.Plan:
    device, compiled = _fitted(launch)
    with launch.guard():
        size = device.prepare(compiled.circuit).size
    return planning.Plan(device.name, compiled.profile, **asdict(size))


def _fitted(launch: Launch) -> tuple[Device, Compiled]:
    """The device, and a circuit with a read-out that is within its limits."""
    if launch.shots < 1:
        raise ValueError("shots must be at least 1")
    with launch.guard():
        launch.calculus.require_closed("run")
        with refusing():
            device = open_device(launch.backend)
            check_shots(device, launch.shots)
        compiled = planning.circuit_for(device, launch.profile, launch.compile)
        planning.refuse_endless(compiled, launch.calculus)
        return device, compiled
