"""Circuits with mid-circuit measurement, reset and classical control."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Final, NewType, TypeAlias

from lambdarho_ir.conditions import Bit as Bit
from lambdarho_ir.conditions import Condition, bits_read, renamed

Wire = NewType("Wire", int)
Origin: TypeAlias = object
"""Where the source has an operation, or None. The IR only hands it on.

An operation that is made for another takes that one's origin. It is no part of equality.
"""


class CircuitFault(Exception):
    """A circuit is malformed or wrong. The compiler is to blame, never the program."""


class _Op:
    """Operations are shared, and never changed.

    Their fields are `Final` and not frozen, because the passes spend much of their time making
    operations, and a frozen dataclass is several times slower to make.
    """

    __slots__: tuple[str, ...] = ()

    def __getstate__(self) -> list[object]:
        """A pickle leaves out the origin, which would bring the whole source with it."""
        return [getattr(self, name) for name in self.__slots__[:-1]]

    def __setstate__(self, state: list[object]) -> None:
        for name, value in zip(self.__slots__, [*state, None], strict=True):
            setattr(self, name, value)


@dataclass(slots=True, unsafe_hash=True)
class Gate(_Op):
    """A gate of the table."""

    name: Final[str]
    wires: Final[tuple[Wire, ...]]
    angles: Final[tuple[float, ...]] = ()
    origin: Final[Origin] = field(default=None, compare=False, repr=False)


@dataclass(slots=True, unsafe_hash=True)
class Measure(_Op):
    """Measure in the computational basis. The wire lives on, collapsed."""

    wire: Final[Wire]
    bit: Final[Bit]
    origin: Final[Origin] = field(default=None, compare=False, repr=False)


@dataclass(slots=True, unsafe_hash=True)
class Reset(_Op):
    """Forget what the wire holds and set it to |0⟩. A wire that is no input starts with this."""

    wire: Final[Wire]
    origin: Final[Origin] = field(default=None, compare=False, repr=False)


@dataclass(slots=True, unsafe_hash=True)
class Assign(_Op):
    """Give a bit the value of a condition, which may read that bit."""

    bit: Final[Bit]
    value: Final[Condition]
    origin: Final[Origin] = field(default=None, compare=False, repr=False)


_ABSENT: Any = object()


class _Control(_Op):
    __slots__ = ("height",)
    height: int
    """Set by `height_of`, when that first needs it."""

    @property
    def bit(self) -> Bit:
        """The condition, where that is one bit."""
        condition: Condition = getattr(self, "condition")  # noqa: B009
        if not isinstance(condition, int):
            raise CircuitFault(f"the condition {condition} is not one bit")
        return condition


@dataclass(slots=True, unsafe_hash=True, init=False)
class Branch(_Control):
    """Run one of two blocks, by a condition that is read once, on entry."""

    condition: Final[Condition]
    zero: Final[Block]
    one: Final[Block]
    origin: Final[Origin] = field(compare=False, repr=False)

    def __init__(
        self,
        condition: Condition = _ABSENT,
        zero: Block = _ABSENT,
        one: Block = _ABSENT,
        origin: Origin = None,
        bit: Bit | None = None,
    ) -> None:
        """`bit` is another name for `condition`."""
        self.condition = condition if bit is None else bit
        self.zero = zero
        self.one = one
        self.origin = origin  # type: ignore[misc]  # `field` gave it no value.
        if self.condition is _ABSENT or zero is _ABSENT or one is _ABSENT:
            raise TypeError("a Branch takes `condition`, `zero` and `one`")


@dataclass(slots=True, unsafe_hash=True, init=False)
class Loop(_Control):
    """Run the body for as long as the condition, read before each round, has this value."""

    condition: Final[Condition]
    value: Final[bool]
    body: Final[Block]
    origin: Final[Origin] = field(compare=False, repr=False)

    def __init__(
        self,
        condition: Condition = _ABSENT,
        value: bool = _ABSENT,
        body: Block = _ABSENT,
        origin: Origin = None,
        bit: Bit | None = None,
    ) -> None:
        """`bit` is another name for `condition`."""
        self.condition = condition if bit is None else bit
        self.value = value
        self.body = body
        self.origin = origin  # type: ignore[misc]  # `field` gave it no value.
        if self.condition is _ABSENT or value is _ABSENT or body is _ABSENT:
            raise TypeError("a Loop takes `condition`, `value` and `body`")


Op: TypeAlias = Gate | Measure | Reset | Assign | Branch | Loop
Block: TypeAlias = tuple[Op, ...]

_ON_ONE_WIRE = (Measure, Reset)
_WRITING = (Measure, Assign)
_TESTING = (Branch, Loop)


@dataclass(frozen=True, slots=True)
class Circuit:
    """A channel from `inputs` to `outputs` and `outcome`, each listed in the program's order.

    Other wires start in |0⟩ and are discarded at the end.
    """

    wires: int
    bits: int
    body: Block
    inputs: tuple[Wire, ...] = ()
    outputs: tuple[Wire, ...] = ()
    outcome: tuple[Bit, ...] = ()
    readout: tuple[Bit, ...] = ()
    """The bits that hold a final measurement of the outputs, if there is one."""
    exhausted: tuple[Bit, ...] = ()
    """If loops were unrolled, the one bit that is 1 when some loop ran out of rounds."""

    @property
    def results(self) -> tuple[Bit, ...]:
        """All the bits that are read at the end."""
        return self.outcome + self.readout + self.exhausted


def branch(condition: Condition, zero: Block, one: Block, origin: Origin = None) -> Block:
    """A branch, or nothing if both arms are empty: Aer can hang on an empty `if`."""
    return (Branch(condition, zero, one, origin),) if zero or one else ()


def with_arms(op: Branch, zero: Block, one: Block) -> Block:
    """The branch with these arms. If they are its own it comes back, with its height known."""
    if zero is op.zero and one is op.one and (zero or one):
        return (op,)
    return branch(op.condition, zero, one, op.origin)


def when(test: Condition, value: bool, block: Block, origin: Origin = None) -> Branch:
    """A branch with one arm."""
    return Branch(test, (), block, origin) if value else Branch(test, block, (), origin)


def walk(block: Iterable[Op]) -> Iterator[Op]:
    """Every operation in the order of the text, a branch or loop before its contents."""
    pending = [iter(block)]
    while pending:
        for op in pending[-1]:
            yield op
            if type(op) is Branch:
                pending.append(iter(op.zero + op.one))
                break
            if type(op) is Loop:
                pending.append(iter(op.body))
                break
        else:
            pending.pop()


def height_of(block: Iterable[Op]) -> int:
    """How deeply branches and loops nest in the block."""
    most = 0
    for op in block:
        if isinstance(op, _TESTING):
            if not (height := getattr(op, "height", 0)):
                inner = op.zero + op.one if isinstance(op, Branch) else op.body
                op.height = height = 1 + height_of(inner)
            if height > most:
                most = height
    return most


def has_expressions(block: Iterable[Op]) -> bool:
    """Whether there is an assignment, or a condition that is not one bit."""
    pending = list(block)
    for op in pending:
        if type(op) is Branch or type(op) is Loop:
            if not isinstance(op.condition, int):
                return True
            pending += op.zero + op.one if isinstance(op, Branch) else op.body
    return Assign in map(type, pending)


def wires_of(op: Op) -> tuple[Wire, ...]:
    """The wires that the operation itself acts on, leaving out nested blocks."""
    if isinstance(op, Gate):
        return op.wires
    return (op.wire,) if isinstance(op, _ON_ONE_WIRE) else ()


def bits_of(op: Op) -> tuple[Bit, ...]:
    """The bits that the operation itself reads or writes, leaving out nested blocks."""
    if isinstance(op, Measure):
        return (op.bit,)
    if isinstance(op, Assign):
        return (op.bit, *[bit for bit in reads_of(op) if bit != op.bit])
    return reads_of(op)


def reads_of(op: Op) -> tuple[Bit, ...]:
    """The bits that the operation itself reads, leaving out nested blocks."""
    if isinstance(op, _TESTING):
        return (op.condition,) if isinstance(op.condition, int) else bits_read(op.condition)
    return bits_read(op.value) if isinstance(op, Assign) else ()


def shape_of(op: Op) -> tuple[object, ...]:
    """All that makes up the operation itself, apart from its wires and bits."""
    match op:
        case Gate():
            return op.name, op.angles
        case Branch():
            return Branch, _formula(op, op.condition), len(op.zero), len(op.one)
        case Loop():
            return Loop, _formula(op, op.condition), op.value, len(op.body)
        case Assign():
            return Assign, _formula(op, op.value)
        case _:
            return (type(op),)


def _formula(op: Op, condition: Condition) -> Condition:
    return renamed(condition, {bit: Bit(k) for k, bit in enumerate(bits_of(op))})


def touched(block: Iterable[Op]) -> set[Wire]:
    """The wires that a block acts on, on any path."""
    return {wire for op in walk(block) for wire in wires_of(op)}


def gated_wires(op: Branch) -> list[Wire] | None:
    """The wires of the arms, if these are the usual correction: some gates, and nothing else."""
    wires: list[Wire] = []
    for inner in op.zero + op.one:
        if not isinstance(inner, Gate):
            return None
        wires += inner.wires
    return wires or None


def lanes_of(op: Op) -> set[int]:
    """All that an operation touches, nested blocks included: wire k as k, and bit k as ~k."""
    if isinstance(op, Gate):
        return set(op.wires)
    if isinstance(op, Reset):
        return {op.wire}
    if isinstance(op, Measure):
        return {op.wire, ~op.bit}
    lanes: set[int] = set()
    pending: list[Op] = [op]
    for inner in pending:
        if isinstance(inner, Gate):
            lanes.update(inner.wires)
        elif isinstance(inner, Reset):
            lanes.add(inner.wire)
        elif isinstance(inner, Measure):
            lanes.update((inner.wire, ~inner.bit))
        elif isinstance(inner, Assign):
            lanes.update([~bit for bit in bits_of(inner)])
        else:
            lanes.update([~bit for bit in bits_read(inner.condition)])
            pending += inner.body if isinstance(inner, Loop) else inner.zero + inner.one
    return lanes


def written(block: Iterable[Op]) -> set[Bit]:
    """The bits that a block measures into or assigns, on any path."""
    return {op.bit for op in walk(block) if isinstance(op, _WRITING)}


def rename(
    block: Iterable[Op],
    wires: Mapping[Wire, Wire],
    bits: Mapping[Bit, Bit],
    origins: Mapping[Origin, Origin] | None = None,
) -> Block:
    """The block on other wires and bits, and with other origins. What the maps leave out stays."""
    ops: list[Op] = []
    wire = wires.get
    for op in block:
        at = origins.get(op.origin, op.origin) if origins else op.origin
        if isinstance(op, Gate):
            old = op.wires
            new = (wire(old[0], old[0]),) if len(old) == 1 else tuple(map(wire, old, old))
            ops.append(op if new == old and at is op.origin else Gate(op.name, new, op.angles, at))
        elif isinstance(op, Branch):
            zero = op.zero and rename(op.zero, wires, bits, origins)
            one = op.one and rename(op.one, wires, bits, origins)
            ops.append(Branch(renamed(op.condition, bits), zero, one, at))
        elif isinstance(op, Measure):
            ops.append(Measure(wire(op.wire, op.wire), bits.get(op.bit, op.bit), at))
        elif isinstance(op, Reset):
            ops.append(Reset(wire(op.wire, op.wire), at))
        elif isinstance(op, Assign):
            ops.append(Assign(bits.get(op.bit, op.bit), renamed(op.value, bits), at))
        else:
            body = rename(op.body, wires, bits, origins)
            ops.append(Loop(renamed(op.condition, bits), op.value, body, at))
    return tuple(ops)


def with_readout(circuit: Circuit) -> Circuit:
    """The circuit followed by a measurement of each output into a new bit."""
    if circuit.readout:
        return circuit
    readout = tuple(Bit(circuit.bits + k) for k in range(len(circuit.outputs)))
    body = circuit.body + tuple(map(Measure, circuit.outputs, readout))
    if not circuit.bits + len(readout):  # Devices refuse a circuit that measures nothing.
        return replace(circuit, bits=1, body=(*body, Measure(Wire(0), Bit(0))))
    return replace(circuit, bits=circuit.bits + len(readout), body=body, readout=readout)
