"""Choosing the circuit that a device can run."""

from dataclasses import dataclass, replace

from lambdarho.base.diagnostics import ProgramError
from lambdarho.calculi.compiling import Settings, compile_under
from lambdarho.calculi.interface import Calculus
from lambdarho.execution import errors
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import Loop, walk
from lambdarho_targets.errors import NeedsStaticProfile, TargetError
from lambdarho_targets.providers.devices import Device, excess

_MOST_ROUNDS = 1e9


@dataclass(frozen=True, slots=True)
class Plan:
    """What a run would submit. The sizes are those after transpiling for the device."""

    backend: str
    profile: str
    qubits: int
    depth: int
    two_qubit_gates: int
    verdict: str = "undecided"
    """Whether a brief check proves it `equal` to the program."""
    level: int | None = None
    """Qiskit's optimisation level, if the circuit is routed before it is sent."""
    error_free: float | None = None
    """The chance that no operation of a shot fails, by the errors that the device reports."""


def circuit_for(
    device: Device, profile: str | None, calculus: Calculus, settings: Settings
) -> Compiled:
    """The circuit under the most capable profile that is within the device's limits."""
    # On a device, a measurement in mid-circuit costs more than the two CX that erasing saves.
    settings = settings._replace(reuse=settings.reuse and device.limits.reset, erase=False)
    if settings.conditions is None and device.limits.expressions:
        settings = settings._replace(conditions="expressions")
    profiles = device.limits.profiles
    if profile is not None and profile not in profiles:
        raise errors.profile_not_on_device(device.name, profile, profiles)
    if settings.conditions == "expressions" and not device.limits.expressions:
        settings = settings._replace(conditions="bits")
    refusals: list[TargetError] = []
    for candidate in [profile] if profile else profiles:
        try:
            compiled = compile_under(candidate, calculus, settings)
        except ProgramError:
            if refusals:
                break
            raise
        if (refusal := excess(device, compiled.circuit)) is None:
            return compiled
        refusals.append(refusal)
    # When every profile fails, the one that the device suits best says most about why.
    first, last = refusals[0], refusals[-1]
    raise last if isinstance(first, NeedsStaticProfile) else first


def refuse_endless(compiled: Compiled, calculus: Calculus) -> None:
    """Refuse a program that can be shown not to end in time, since one such shot would hang."""
    if not any(isinstance(op, Loop) for op in walk(compiled.circuit.body)):
        return
    from lambdarho.density.loops import watching

    with watching() as watch:
        try:
            ends, loop = calculus.termination()
        except ProgramError:
            ends, loop = _termination_on_aer(compiled), None
    if ends < 1 - 1e-9:
        raise errors.endless_loop(ends, loop, calculus.span)
    if watch.rounds > _MOST_ROUNDS:
        raise errors.slow_loop(watch.rounds, loop or calculus.span)


def _termination_on_aer(compiled: Compiled) -> float:
    """The circuit may be narrow where the state is wide. If not, nothing can be shown."""
    from lambdarho_targets.exact import channel_of_circuit

    try:
        traces = channel_of_circuit(replace(compiled.circuit, outputs=(), outcome=())).values()
    except TargetError:
        return 1.0
    return sum(float(trace[0, 0].real) for trace in traces)
