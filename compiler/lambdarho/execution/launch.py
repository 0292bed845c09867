"""From a request for shots to a run: the device, a circuit that fits it, and the comparison."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from lambdarho.base.limits import applying
from lambdarho.base.target_errors import refusing
from lambdarho.calculi.compiling import Settings
from lambdarho.calculi.interface import Calculus
from lambdarho.execution import errors
from lambdarho.execution.device_choice import Plan, circuit_for, refuse_endless
from lambdarho.execution.goodness_of_fit import fit, tables_of
from lambdarho.execution.shots import Run, run_here, run_remotely
from lambdarho.results.compiled import Compiled
from lambdarho_targets.providers import open_device
from lambdarho_targets.providers.devices import Device, check_shots

if TYPE_CHECKING:
    from lambdarho.execution.submissions import Submission
    from lambdarho.results.verdict import Verdict
    from lambdarho.verification.deciding import Checking


@dataclass(frozen=True, slots=True)
class Launch:
    """A program, and where to run it how often."""

    calculus: Calculus
    settings: Settings
    shots: int
    backend: Any
    profile: str | None

    def run(
        self,
        seed: int | None,
        compare: bool,
        cluster: Any,
        submitted: Callable[[str], None] | None,
        progress: Callable[[int, int], None] | None,
    ) -> Run:
        device, compiled = self._fitted()
        if cluster is not None and (device.remote or not isinstance(self.backend, str | None)):
            raise errors.not_for_a_cluster(device.name)
        with self.calculus.working():
            # This comes first, so that no job is spent on a program that is too wide to compare.
            tables = tables_of(self.calculus.evaluate()) if compare else None
            if device.gentler:
                chosen = self._submission(device, compiled)
                way, prepared = chosen.way, chosen.prepared
            else:
                way, prepared = 0, device.prepare(compiled.circuit)
        with applying(compiled.limits), refusing():
            if device.remote:
                found = run_remotely(device, compiled, prepared, self.shots, submitted)
            else:
                found = run_here(
                    device, compiled, prepared, way, self.shots, seed, cluster, progress
                )
        if tables is None:
            return found
        return replace(found, comparison=fit(tables, found.counts, found.shots))

    def plan(self) -> Plan:
        device, compiled = self._fitted()
        with self.calculus.working():
            chosen = self._submission(device, compiled)
        return Plan(
            device.name,
            compiled.profile,
            **asdict(chosen.prepared.size),
            verdict=chosen.verdict.verdict,
            level=chosen.prepared.level,
            error_free=chosen.prepared.error_free,
        )

    def verify(self, checking: Checking) -> Verdict:
        """Check what a run would submit. A function, which cannot be run, gets no read-out."""
        from lambdarho.execution.submissions import sides, strongest
        from lambdarho.verification.deciding import decide

        with self.calculus.working():
            closed = not self.calculus.meaning().signature.arguments
            with refusing():
                device = open_device(self.backend)
            settings = self.settings._replace(measure=closed)
            circuit = circuit_for(device, self.profile, self.calculus, settings).circuit
            if device.gentler:
                prepared = strongest(device, circuit, self.calculus).prepared
            else:
                prepared = device.prepare(circuit)
            return decide(*sides(self.calculus, circuit, prepared), checking)

    def _submission(self, device: Device, compiled: Compiled) -> Submission:
        from lambdarho.execution.submissions import strongest

        chosen = strongest(device, compiled.circuit, self.calculus)
        if chosen.verdict.verdict == "different":
            raise errors.changed_for_device(device.name)
        return chosen

    def _fitted(self) -> tuple[Device, Compiled]:
        """The device, and a circuit with a read-out that is within its limits."""
        if self.shots < 1:
            raise ValueError("shots must be at least 1")
        with self.calculus.working():
            self.calculus.require_closed("run")
            with refusing():
                device = open_device(self.backend)
                check_shots(device, self.shots)
            settings = self.settings._replace(measure=True)
            compiled = circuit_for(device, self.profile, self.calculus, settings)
            refuse_endless(compiled, self.calculus)
            return device, compiled
