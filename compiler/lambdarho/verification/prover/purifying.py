"""From a circuit to an isometry whose discarded wires hold all that was measured or reset.

A bit is a Boolean function of the measurements so far. So is a qubit, for as long as it can be:
then it takes no wire, and two ways to compute one condition come out the same.
"""

from dataclasses import dataclass
from functools import reduce
from typing import assert_never

from lambdarho.verification.prover.boolean import FALSE, TRUE, Functions
from lambdarho.verification.prover.controls import Writer
from lambdarho.verification.prover.isometries import Isometry
from lambdarho.verification.prover.loops import Limits, cut_out, needed_after
from lambdarho.verification.prover.straightening import (
    Arm,
    Collapse,
    Event,
    Join,
    Test,
    collapsing,
    straightened,
)
from lambdarho.verification.prover.work import Undecided, Work
from lambdarho_ir.circuit import Assign, Bit, Circuit, Gate, Loop, Measure, Reset, Wire, lanes_of
from lambdarho_ir.conditions import And, Condition, Not, Or, Xor
from lambdarho_ir.gates import GATES


@dataclass(slots=True)
class _Qubit:
    """X^x Z^z on what a wire holds. Without a wire, it is H^h |x⟩.

    These hold up to a phase that depends on the measurements, which nothing can see.
    """

    wire: int | None = None
    x: int = FALSE
    z: int = FALSE
    h: int = FALSE

    @property
    def is_bit(self) -> bool:
        return self.wire is None and self.h == FALSE


def purified(
    circuit: Circuit, work: Work, limits: Limits | None = None, *, early: bool = False
) -> Isometry:
    """With `early`, each qubit is measured as soon as that makes no difference."""
    events = straightened(circuit.body, [])
    if early:
        events = collapsing(events, circuit.inputs, circuit.outputs, circuit.wires)
    work.spend(4 * len(events))
    run = _Run(circuit, Functions(work), limits)
    if Loop in set(map(type, events)):
        run.needed = needed_after(events, circuit)
    for event in events:
        run.follow(event)
    writer = run.writer
    outputs = [run.wire_of(wire) for wire in circuit.outputs]
    outcome = [writer.parity(run.bits.get(bit, FALSE)) for bit in circuit.outcome]
    return Isometry(writer.wires, len(circuit.inputs), writer.steps, outputs, outcome, writer.error)


class _Run:
    def __init__(self, circuit: Circuit, functions: Functions, limits: Limits | None) -> None:
        self.limits = limits
        self.needed: list[set[int]] = []
        """What matters after each of the loops to come, the next one last."""
        self.functions = functions
        self.writer = Writer(len(circuit.inputs), functions)
        self.qubits = [_Qubit() for _ in range(circuit.wires)]
        for k, wire in enumerate(circuit.inputs):
            self.qubits[wire].wire = k
        self.bits: dict[Bit, int] = {}
        self.guard = TRUE
        self.open: list[tuple[int, int]] = []
        """For each branch that has not joined, the guard around it and its condition."""

    def follow(self, event: Event) -> None:
        functions = self.functions
        match event:
            case Gate():
                self.writer.origin = event.origin
                self._gate(event)
            case Test():
                self.open.append((self.guard, self._function(event.condition)))
            case Arm():
                outer, test = self.open[-1]
                self.guard = functions.both(
                    outer, test if event.value else functions.negation(test)
                )
            case Join():
                self.guard = self.open.pop()[0]
            case Measure() | Reset() | Assign() if self.guard == FALSE:
                pass
            case Measure():
                self.writer.origin = event.origin
                self._write(event.bit, self._measured(event.wire, self.guard))
            case Reset():
                self.writer.origin = event.origin
                self._reset(event.wire)
            case Assign():
                self._write(event.bit, self._function(event.value))
            case Loop():
                self._loop(event, self.needed.pop())
            case Collapse():
                # A qubit whose basis depends on a bit is about to compute a conjunction.
                if self.qubits[event.wire].h <= TRUE:
                    self._measured(event.wire, TRUE)
            case _:
                assert_never(event)

    def wire_of(self, name: Wire) -> int:
        """A wire that holds the qubit as it is, with nothing pending."""
        qubit = self.qubits[name]
        if qubit.wire is None:
            qubit.wire = self.writer.fresh()
        if qubit.x or qubit.z or qubit.h:
            for gate, guard in (("z", qubit.z), ("x", qubit.x), ("h", qubit.h)):
                if guard:
                    self.writer.gate(gate, (), qubit.wire, (), guard)
            qubit.x = qubit.z = qubit.h = FALSE
        return qubit.wire

    def _loop(self, loop: Loop, needed: set[int]) -> None:
        if self.guard == FALSE:
            return
        if self.limits is None:
            raise Undecided("there is a loop")
        values = {Bit(~n): self.bits.get(Bit(~n), FALSE) for n in lanes_of(loop) if n < 0}
        functions = self.functions
        here = {bit: functions.both(self.guard, value) for bit, value in values.items()}
        known = {bit: value != FALSE for bit, value in here.items() if value in (FALSE, self.guard)}
        wires, alone = cut_out(loop, needed, known)
        gates, error = self.limits(alone)
        self.writer.error += error
        self.writer.origin = loop.origin
        for gate in gates:
            while len(wires) <= max(gate.wires):
                wires.append(Wire(len(self.qubits)))
                self.qubits.append(_Qubit())
            self._gate(Gate(gate.name, tuple([wires[k] for k in gate.wires]), gate.angles))

    def _function(self, condition: Condition) -> int:
        functions = self.functions
        if isinstance(condition, int):
            return self.bits.get(condition, FALSE)
        if isinstance(condition, Not):
            return functions.negation(self._function(condition.operand))
        operands = sorted([self._function(operand) for operand in condition.operands])
        match condition:
            case Xor():
                return reduce(functions.xor, operands, FALSE)
            case And():
                return reduce(functions.both, operands, TRUE)
            case Or():
                return reduce(lambda a, b: functions.choose(a, TRUE, b), operands, FALSE)
            case _:
                assert_never(condition)

    def _write(self, bit: Bit, value: int) -> None:
        self.bits[bit] = self.functions.choose(self.guard, value, self.bits.get(bit, FALSE))

    def _measured(self, name: Wire, guard: int) -> int:
        qubit = self.qubits[name]
        if qubit.wire is None and self.functions.both(guard, qubit.h) == FALSE:
            return qubit.x
        if guard != TRUE:
            self.writer.gate("x", (), copy := self.writer.fresh(), [self.wire_of(name)], guard)
            return self.writer.record(copy)
        wire = self.wire_of(name) if qubit.wire is None else qubit.wire
        self.qubits[name] = _Qubit(x=self.functions.xor(self.writer.record(wire), qubit.x))
        return self.qubits[name].x

    def _reset(self, name: Wire) -> None:
        qubit, elsewhere = self.qubits[name], self.functions.negation(self.guard)
        if self.guard == TRUE:
            self.qubits[name] = _Qubit()
        elif qubit.wire is None:
            qubit.x, qubit.h = (self.functions.both(elsewhere, f) for f in (qubit.x, qubit.h))
        else:
            self._swap(self.wire_of(name), self.writer.fresh(), [], self.guard)

    def _gate(self, gate: Gate) -> None:
        kind, qubits, functions = GATES[gate.name], self.qubits, self.functions
        base, wires, guard = kind.base or kind.name, gate.wires, self.guard
        if kind.controls and kind.symmetric and qubits[wires[1]].is_bit:
            wires = wires[::-1]
        quantum = []
        for control in wires[: kind.controls]:
            if qubits[control].is_bit:
                guard = functions.both(guard, qubits[control].x)
            else:
                quantum.append(control)
        targets = wires[kind.controls :]
        if guard == FALSE or (not quantum and self._without_steps(base, targets, guard)):
            return
        controls = [self.wire_of(control) for control in quantum]
        if base == "swap":
            self._swap(self.wire_of(targets[0]), self.wire_of(targets[1]), controls, guard)
        else:
            self.writer.gate(base, gate.angles, self.wire_of(targets[0]), controls, guard)

    def _without_steps(self, base: str, targets: tuple[Wire, ...], guard: int) -> bool:
        """Apply a gate to what is known of its qubits, if that is enough."""
        qubit, functions = self.qubits[targets[0]], self.functions
        if base == "swap":
            other = self.qubits[targets[1]]
            if guard == TRUE:
                self.qubits[targets[0]], self.qubits[targets[1]] = other, qubit
            elif qubit.is_bit and other.is_bit:
                change = functions.both(guard, functions.xor(qubit.x, other.x))
                qubit.x, other.x = functions.xor(qubit.x, change), functions.xor(other.x, change)
            return guard == TRUE or (qubit.is_bit and other.is_bit)
        if base in ("x", "y", "z"):
            flips, signs = (guard if base != letter else FALSE for letter in "zx")
            if qubit.wire is None:
                flips, signs = functions.choose(qubit.h, signs, flips), FALSE
            qubit.x, qubit.z = functions.xor(qubit.x, flips), functions.xor(qubit.z, signs)
            return True
        if base == "h" and qubit.wire is None:
            qubit.h = functions.xor(qubit.h, guard)
            return True
        return qubit.is_bit and GATES[base].diagonal

    def _swap(self, one: int, other: int, controls: list[int], guard: int) -> None:
        self.writer.steps.append((other, one))
        self.writer.gate("x", (), other, [*controls, one], guard)
        self.writer.steps.append((other, one))
