"""What every provider gives: a device with limits, a circuit made ready for it, and a job."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lambdarho_ir.circuit import Branch, Circuit, Reset, walk
from lambdarho_ir.profiles import PROFILES
from lambdarho_targets.bits import Layout
from lambdarho_targets.errors import NeedsStaticProfile, TargetError


@dataclass(frozen=True, slots=True)
class Limits:
    qubits: int | None = None
    profiles: tuple[str, ...] = PROFILES
    """Those that the device can run, the most capable first."""
    reset: bool = True
    conditions: int | None = None
    min_shots: int = 1
    max_shots: int | None = None


@dataclass(frozen=True, slots=True)
class Size:
    """A circuit as the device would get it."""

    qubits: int
    depth: int
    two_qubit_gates: int


@dataclass(frozen=True, slots=True)
class Job:
    id: str | None
    """The provider's name for it, if another process could fetch it by that."""
    counts: Callable[[], Counter[str]]
    """Wait, and give how often each bit string came up, to be read by the `Layout`."""


@dataclass(frozen=True, slots=True)
class Prepared:
    size: Size
    layout: Layout
    submit: Callable[[int, int | None], Job]
    """From a number of shots and a seed."""
    divisible: bool = False
    """Whether the shots can be taken in several batches at about the same cost."""


@dataclass(frozen=True, slots=True)
class Device:
    name: str
    limits: Limits
    prepare: Callable[[Circuit], Prepared]
    remote: bool = False


def excess(device: Device, circuit: Circuit) -> TargetError | None:
    """The first of the device's limits that the circuit is past."""
    limits, ops = device.limits, list(walk(circuit.body))
    conditions = sum(isinstance(op, Branch) for op in ops)
    if limits.qubits is not None and circuit.wires > limits.qubits:
        message = f"the circuit needs {circuit.wires} qubits, and {device.name} has {limits.qubits}"
        return TargetError("device-limit", message, "use fewer qubits, or a larger device")
    if not limits.reset and any(isinstance(op, Reset) for op in ops):
        message = f"the circuit resets a qubit, which {device.name} cannot do"
        return NeedsStaticProfile("device-limit", message, "use `--profile static`")
    if limits.conditions is not None and conditions > limits.conditions:
        message = (
            f"the circuit has {conditions:,} conditions, "
            f"and {device.name} takes {limits.conditions:,}"
        )
        return NeedsStaticProfile(
            "device-limit", message, "use `--profile static`, or a shorter program"
        )
    return None


def check_shots(device: Device, shots: int) -> None:
    least, most = device.limits.min_shots, device.limits.max_shots
    if shots < least or (most is not None and shots > most):
        bound = f"at least {least:,}" if shots < least else f"at most {most:,}"
        message = f"{device.name} takes {bound} shots in a job, not {shots:,}"
        raise TargetError("device-limit", message, f"give `--shots` {bound}")


@contextmanager
def reporting(what: str, remedy: str) -> Iterator[None]:
    """Turn the failure of a call into another's library into a refusal.

    These raise many unrelated kinds, from their HTTP clients and their own checks alike.
    """
    try:
        yield
    except (TargetError, MemoryError, RecursionError):
        raise
    except Exception as error:
        said = str(getattr(error, "message", "") or error) or type(error).__name__
        raise TargetError("backend", f"{what}: {said[:400]}", remedy) from None
