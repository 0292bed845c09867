"""What every provider gives: a device with limits, a circuit made ready for it, and a job."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from lambdarho_ir.circuit import Bit, Branch, Circuit, Measure, Op, Reset, reads_of, walk, wires_of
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
    """How many tests of a newly measured bit it takes. Each is a broadcast."""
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
    counts: Callable[[], Mapping[str, int]]
    """Wait, and give how often each bit string came up, to be read by the `Layout`."""


@dataclass(frozen=True, slots=True)
class Prepared:
    size: Size
    layout: Layout
    submit: Callable[[int, int | None], Job]
    """From a number of shots and a seed."""
    divisible: bool = False
    """Whether the shots can be taken in several batches at about the same cost."""
    sent: Callable[[], Circuit] | None = None
    """What `submit` sends, read back. None for a simulator that is handed the circuit itself."""
    level: int | None = None
    """Qiskit's optimisation level, if the circuit was routed here."""
    error_free: float | None = None
    """The chance that no operation of a shot fails, if the device reports its errors."""


@dataclass(frozen=True, slots=True)
class Device:
    name: str
    limits: Limits
    prepare: Callable[[Circuit], Prepared]
    remote: bool = False
    gentler: tuple[Callable[[Circuit], Prepared], ...] = ()
    """If `prepare` may change what a circuit does, the ways to fall back on, in order."""

    @property
    def ways(self) -> tuple[Callable[[Circuit], Prepared], ...]:
        return self.prepare, *self.gentler


def excess(device: Device, circuit: Circuit) -> TargetError | None:
    """The first of the device's limits that the circuit is past, at the first operation past it."""
    limits, ops = device.limits, list(walk(circuit.body))
    if (qubits := limits.qubits) is not None and circuit.wires > qubits:
        # Qubits are numbered as they come into use. One that stays |0⟩ has no operation to blame.
        beyond = (op.origin for op in ops if any(wire >= qubits for wire in wires_of(op)))
        return errors.too_many_qubits(device.name, circuit.wires, qubits, next(beyond, None))
    if not limits.reset and (resets := [op for op in ops if isinstance(op, Reset)]):
        return errors.cannot_reset(device.name, resets[0].origin)
    if (most := limits.conditions) is not None:
        totals = list(_broadcasts(ops))
        if past := next((op for op, total in totals if total > most), None):
            return errors.too_many_broadcasts(device.name, totals[-1][1], most, past.origin)
    return None


def _broadcasts(ops: Iterable[Op]) -> Iterator[tuple[Op, int]]:
    """Each test that takes a broadcast, with the cost so far in broadcasts of one bit.

    IBM allows 2,400 of one bit or 300 of 60 bits. Other widths are put on the line through those.
    """
    sent: set[Bit] = set()
    number = further_bits = 0
    for op in ops:
        if isinstance(op, Measure):
            sent.discard(op.bit)
        elif isinstance(op, Branch) and not sent.issuperset(bits := reads_of(op)):
            sent.update(bits)
            number, further_bits = number + 1, further_bits + len(bits) - 1
            yield op, number + math.ceil(further_bits * 7 / 59)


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
