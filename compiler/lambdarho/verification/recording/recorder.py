"""The verbs of a store, as operations: a new wire for each qubit, and a new bit for each value."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from lambdarho.base.literals import Operation, StateFactors, Unitary
from lambdarho.base.source import Span
from lambdarho.density.store import Bits, Choice, Formula, Held, Labels, Qubits
from lambdarho.verification.recording import literals
from lambdarho.verification.recording.arithmetic import Arithmetic, condition, spell
from lambdarho.verification.recording.conjugations import freed
from lambdarho_ir import circuit as ir
from lambdarho_ir import conditions as c
from lambdarho_ir.circuit import Wire
from lambdarho_ir.conditions import Bit, Condition
from lambdarho_ir.gates import Array
from lambdarho_ir.synthesis.recipe import width_of


@dataclass(frozen=True, slots=True)
class Recording:
    circuit: ir.Circuit
    """Each origin is a span of the program. Outside loops, a new wire has no `Reset`."""
    error: float
    """A bound on the trace distance from the program, with each loop's body counted once."""
    as_written: Recording | None = None
    """If conjugations have shed their controls, the recording in which they have not."""


@dataclass(slots=True)
class _Block:
    ops: list[ir.Op] = field(default_factory=list)
    touched: set[int] = field(default_factory=set)
    """The wires that it acts on, and those that it makes."""


class Recorder:
    """A qubit's handle is its wire. A bit's handle is its number plus 2."""

    def __init__(self, origin: Span, *, frees: bool = False) -> None:
        self.origin = origin
        self.frees = frees
        self.has_freed = False
        self._block = _Block()
        self._wires = 0
        self._bits = 0
        self._error = 0.0
        self._aliases: dict[int, int] = {}
        """A wire that an arm made, and the one that it turns out to be."""
        self._known: dict[object, literals.Gates] = {}

    def recording(self, inputs: Qubits, result: Held) -> Recording:
        outcome: dict[Bit, None] = {}
        for handle in result.bits:
            own = handle > 1 and Bit(handle - 2) not in outcome
            outcome[Bit((handle if own else self._assign(condition(handle))) - 2)] = None
        kept = [wire for wire in range(self._wires) if wire not in self._aliases]
        names = {Wire(wire): Wire(k) for k, wire in enumerate(kept)}
        for wire, target in reversed(self._aliases.items()):
            names[Wire(wire)] = names[Wire(target)]
        body = ir.rename(self._block.ops, names, {}) if self._aliases else tuple(self._block.ops)
        ends = [tuple([names[Wire(wire)] for wire in side]) for side in (inputs, result.qubits)]
        circuit = ir.Circuit(len(kept), self._bits, body, ends[0], ends[1], tuple(outcome))
        return Recording(circuit, self._error)

    def inputs(self, width: int) -> Qubits:
        self._wires += width
        self._block.touched.update(wires := range(self._wires - width, self._wires))
        return tuple(wires)

    def prepare(self, factors: StateFactors) -> Qubits:
        qubits: list[int] = []
        for factor in factors:
            if factor not in self._known:
                self._known[factor] = literals.of_state(factor, self.origin)
            self._follow(self._known[factor], wires := self.inputs(factor.width))
            qubits += wires
        return tuple(qubits)

    def reset(self, qubits: Qubits) -> None:
        self._block.touched.update(qubits)
        self._block.ops += [ir.Reset(Wire(wire), self.origin) for wire in qubits]

    def apply(self, run: Sequence[tuple[Span, Choice]], qubits: Qubits) -> None:
        for self.origin, choice in run:
            if len(choice) == 1:
                self._operations(choice[0][1], qubits)
            else:
                bits, labels = self.toss([weight for weight, _ in choice])
                self._decide(bits, labels, [self._written(own, qubits) for _, own in choice])

    def rotate(self, operation: Operation, angle: Formula, qubits: Qubits) -> None:
        self._by_number(angle, qubits, lambda value: [replace(operation, angles=(float(value),))])

    def power(self, unitary: Unitary, exponent: Formula, qubits: Qubits) -> None:
        def by(value: float) -> list[Operation]:
            operations, error = literals.power(unitary.operations, round(value), self.origin)
            self._error += error
            return operations

        self._by_number(exponent, qubits, by, whole=True)

    def channel(self, operators: Sequence[Array], qubits: Qubits) -> None:
        self._follow(literals.of_channel(operators, self.origin), qubits)

    def measure(self, qubits: Qubits) -> Bits:
        self._block.touched.update(qubits)
        bits = tuple([self._bit() for _ in qubits])
        pairs = zip(qubits, bits, strict=True)
        self._block.ops += [ir.Measure(Wire(q), Bit(bit - 2), self.origin) for q, bit in pairs]
        return bits

    def toss(self, weights: Sequence[float]) -> tuple[Bits, Labels]:
        """Each coin halves what the earlier ones have left, with the larger half on 0."""
        bits: Bits = ()
        left = {0: list(range(len(weights)))}
        while any(len(terms) > 1 for terms in left.values()):
            halves: dict[int, list[int]] = {}
            coin, turns = self.inputs(1), []
            for label, terms in left.items():
                zero, one = terms[: (len(terms) + 1) // 2], terms[(len(terms) + 1) // 2 :]
                halves |= {2 * label: zero, 2 * label + 1: one}
                odds = [math.sqrt(sum(weights[k] for k in side)) for side in (one, zero)]
                turn = Operation("ry", (0,), (2 * math.atan2(*odds),))
                turns.append(self._written([turn] if one else [], coin))
            self._decide(bits, list(left), turns)
            bits += self.measure(coin)
            left = {label: terms for label, terms in halves.items() if terms}
        return bits, list(left)

    def compute(self, string: Formula) -> Bits:
        return Arithmetic(self._name, self.origin).bits(string)

    def branch(self, bits: Bits, labels: Labels, arm: Callable[[int], Held]) -> Held:
        outer, origin, first = self._block, self.origin, self._wires
        blocks, given = [], []
        for k in range(len(labels)):
            self._block = _Block()
            given.append(arm(k))
            blocks.append(self._block)
        self._block, self.origin = outer, origin
        outcome, width = [], max([len(held.bits) for held in given])
        for column in zip(*[held.padded(width) for held in given], strict=True):
            outcome.append(column[0] if len(set(column)) == 1 else self._bit())
            for block, bit in zip(blocks, column, strict=True):
                if bit != outcome[-1]:
                    block.ops.append(ir.Assign(Bit(outcome[-1] - 2), condition(bit), origin))
        wires = given[0].qubits
        if any([held.qubits is not wires and held.qubits != wires for held in given]):
            wires = self._meeting([held.qubits for held in given], first)
            for block, held in zip(blocks, given, strict=True):
                self._move(block, held.qubits, wires, first)
        self._decide(bits, labels, blocks)
        return Held(tuple(outcome), wires)

    def loop(self, qubits: Qubits, outcome: int, body: Callable[[], Held]) -> None:
        outer, origin, first = self._block, self.origin, self._wires
        done = Bit(self._assign(c.FALSE) - 2)
        self._block = block = _Block()
        held = body()
        self._block, self.origin = outer, origin
        block.ops.append(ir.Assign(done, spell(held.bits, outcome), origin))
        self._move(block, held.qubits, qubits, first)
        made = [wire for wire in range(first, self._wires) if wire not in self._aliases]
        resets = [ir.Reset(Wire(wire), origin) for wire in made]
        outer.ops.append(ir.Loop(done, False, (*resets, *block.ops), origin))
        outer.touched |= block.touched

    def _meeting(self, states: Sequence[Qubits], first: int) -> Qubits:
        """For each position, a wire from outside that some arm has there, or else a new one."""
        chosen: dict[int, None] = {}
        for column in zip(*states, strict=True):
            free = [wire for wire in column if wire < first and wire not in chosen]
            chosen[max(free, key=free.count) if free else self.inputs(1)[0]] = None
        return tuple(chosen)

    def _move(self, block: _Block, state: Qubits, targets: Qubits, first: int) -> None:
        """Have the block leave its state on the targets, whose other contents are dead."""
        wires, busy = list(state), block.touched | set(state)
        for k, (wire, target) in enumerate(zip(state, targets, strict=True)):
            if wire >= first and target not in busy:
                wires[k] = self._aliases[wire] = target
                block.touched.add(target)
                if target < first:
                    block.ops.insert(0, ir.Reset(Wire(target), self.origin))
        place = {wire: k for k, wire in enumerate(wires)}
        for k, target in enumerate(targets):
            if (wire := wires[k]) != target:
                block.ops.append(ir.Gate("swap", (Wire(wire), Wire(target)), (), self.origin))
                block.touched.update((wire, target))
                del place[wire]
                if target in place:
                    place[wire] = place.pop(target)
                    wires[place[wire]] = wire

    def _decide(self, bits: Bits, labels: Labels, blocks: Sequence[_Block]) -> None:
        arms = {label: tuple(block.ops) for label, block in zip(labels, blocks, strict=True)}
        for block in blocks:
            self._block.touched |= block.touched
        otherwise = arms.pop(None, None)
        listed = {label: arm for label, arm in arms.items() if label is not None}
        if otherwise is None:
            self._block.ops += self._tree(bits, listed)
        else:
            any_listed = c.disjunction([spell(bits, label) for label in listed])
            inner = self._tree(bits, listed)
            self._block.ops += ir.branch(any_listed, otherwise, inner, self.origin)

    def _tree(self, bits: Bits, arms: dict[int, ir.Block]) -> ir.Block:
        """For bits that are sure to write one of the labels."""
        if len(arms) == 1:
            return next(iter(arms.values()))
        shift = (min(arms) ^ max(arms)).bit_length() - 1
        zero, one = [
            self._tree(bits, {k: arm for k, arm in arms.items() if k >> shift & 1 == value})
            for value in (0, 1)
        ]
        return ir.branch(condition(bits[~shift]), zero, one, self.origin)

    def _by_number(
        self,
        number: Formula,
        qubits: Qubits,
        by: Callable[[float], Sequence[Operation]],
        *,
        whole: bool = False,
    ) -> None:
        """Apply `by(number)`, where by(x + y) does what by(x) and then by(y) do."""
        arithmetic = Arithmetic(self._name, self.origin)
        shares = arithmetic.affine(reduced := arithmetic.reduced(number))
        if shares is None or (whole and any(share % 1 for share in shares.values())):
            function, values = arithmetic.table(number, reduced)
            blocks = [self._written(by(value), qubits) for value in values]
            self._decide(function.bits, range(len(blocks)), blocks)
            return
        for bit, share in shares.items():
            if bit == 1:
                self._operations(by(share), qubits)
            else:
                self._decide((bit,), (0, 1), [_Block(), self._written(by(share), qubits)])

    def _written(self, operations: Sequence[Operation], qubits: Qubits) -> _Block:
        outer, self._block = self._block, _Block()
        self._operations(operations, qubits)
        block, self._block = self._block, outer
        return block

    def _operations(self, operations: Sequence[Operation], qubits: Qubits) -> None:
        if self.frees and (fewer := freed(operations)) != list(operations):
            operations, self.has_freed = fewer, True
        for op in operations:
            wires = tuple([Wire(qubits[k]) for k in op.controls + op.targets])
            if isinstance(op.base, str) and not (op.controls or op.adjoint):
                self._block.touched.update(wires)
                self._block.ops.append(ir.Gate(op.base, wires, op.angles, self.origin))
                continue
            key = (op.base, op.angles, len(op.controls), op.adjoint) if type(op.base) is str else op
            if key not in self._known:
                self._known[key] = literals.of_operation(op, self.origin)
            self._follow(self._known[key], wires)

    def _follow(self, gates: literals.Gates, wires: Qubits) -> None:
        self._error += gates.error
        self._block.touched.update(wires)
        wires += self.inputs(width_of(gates.recipe, len(wires)) - len(wires))
        self._block.ops += [
            ir.Gate(
                gate.name, tuple([Wire(wires[k]) for k in gate.wires]), gate.angles, self.origin
            )
            for gate in gates.recipe
        ]

    def _bit(self) -> int:
        self._bits += 1
        return self._bits + 1

    def _assign(self, value: Condition) -> int:
        self._block.ops.append(ir.Assign(Bit((handle := self._bit()) - 2), value, self.origin))
        return handle

    def _name(self, value: Condition) -> int:
        if isinstance(value, int):
            return value + 2
        known = c.as_constant(value)
        return self._assign(value) if known is None else int(known)
