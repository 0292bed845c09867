"""What every provider gives: a device with limits, a circuit made ready for it, and a job."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lambdarho_ir.circuit import Branch, Circuit, Reset, reads_of, walk, wires_of
from lambdarho_ir.profiles import PROFILES
from lambdarho_targets.bits import Layout
from lambdarho_targets.errors import TargetError
from lambdarho_targets.providers import errors


@dataclass(frozen=True, slots=True)
class Limits:
    qubits: int | None = None
    profiles: tuple[str, ...] = PROFILES
    """Those that the device can run, the most capable first."""
    reset: bool = True
    conditions: int | None = None
    min_shots: int = 1
    max_shots: int | None = None
    expressions: bool = False
    """Whether a condition may be an expression of bits."""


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
    """The first of the device's limits that the circuit is past, at the first operation past it."""
    limits, ops = device.limits, list(walk(circuit.body))
    if (qubits := limits.qubits) is not None and circuit.wires > qubits:
        # Qubits are numbered as they come into use. One that stays |0⟩ has no operation to blame.
        beyond = (op.origin for op in ops if any(wire >= qubits for wire in wires_of(op)))
        return errors.too_many_qubits(device.name, circuit.wires, qubits, next(beyond, None))
    if not limits.reset and (resets := [op for op in ops if isinstance(op, Reset)]):
        return errors.cannot_reset(device.name, resets[0].origin)
    # A device sends each bit of an expression on its own, so each counts.
    branches = [op for op in ops if isinstance(op, Branch) for _ in reads_of(op)]
    if (most := limits.conditions) is not None and len(branches) > most:
        return errors.too_many_conditions(device.name, len(branches), most, branches[most].origin)
    return None


def check_shots(device: Device, shots: int) -> None:
    least, most = device.limits.min_shots, device.limits.max_shots
    if shots < least or (most is not None and shots > most):
        raise errors.shots_out_of_range(device.name, shots, least, most)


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
        raise errors.call_failed(what, error, remedy) from None
