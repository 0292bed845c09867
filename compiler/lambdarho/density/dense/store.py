"""The verbs of a store, written down as steps.

Nothing is computed until the result is known, for only then is it known what can be forgotten.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from lambdarho.base import limits
from lambdarho.base import measured as m
from lambdarho.base.literals import Operation, StateFactors, Unitary
from lambdarho.base.source import Span
from lambdarho.density import errors, formulas, states
from lambdarho.density.dense import steps as s
from lambdarho.density.store import Bits, Choice, Formula, Held, Labels, Qubits, digits, possible
from lambdarho_ir.gates import Array

_POWER_QUBITS = 8


class DenseStore:
    """Beyond the verbs of `Store`, it has those for a circuit, whose bits are written again."""

    def __init__(self, origin: Span) -> None:
        self.origin = origin
        self.steps: list[s.Step] = []
        self._next = 2

    def bits(self, count: int) -> Bits:
        """New bits, which hold 0."""
        self._next += count
        return tuple(range(self._next - count, self._next))

    def inputs(self, width: int) -> Qubits:
        """New qubits, which hold |0⟩ unless the run is given a state for them."""
        return tuple([-lane for lane in self.bits(width)])

    def prepare(self, factors: StateFactors) -> Qubits:
        qubits = self.inputs(sum([factor.width for factor in factors]))
        self.steps.append(s.Prepare(self.origin, (), qubits, factors))
        return qubits

    def reset(self, qubits: Qubits) -> None:
        self.steps.append(s.Prepare(self.origin, (), qubits, ()))

    def apply(self, run: Sequence[tuple[Span, Choice]], qubits: Qubits) -> None:
        choices: list[Choice] = []
        certain: list[Operation] | None = None
        for _, choice in run:
            if len(choice) > 1:
                choices.append([(weight, _placed(own, qubits)) for weight, own in choice])
                certain = None
                continue
            if certain is None:
                choices.append([(1.0, certain := [])])
            certain += _placed(choice[0][1], qubits)
        if touched := s.qubits_of(choices):
            self.steps.append(s.Apply(self.origin, touched, (), choices))

    def rotate(self, operation: Operation, angle: Formula, qubits: Qubits) -> None:
        (op,) = _placed([operation], qubits)

        def by(value: float) -> list[Operation]:
            return [Operation(op.base, op.targets, (float(value),), op.controls)]

        self._steer(angle, op.controls + op.targets, by)

    def power(self, unitary: Unitary, exponent: Formula, qubits: Qubits) -> None:
        operations = _placed(unitary.operations, qubits)
        if touched := s.qubits_of([[(1.0, operations)]]):
            self._steer(exponent, touched, partial(_power, operations, touched, self.origin))

    def channel(self, operators: Sequence[Array], qubits: Qubits) -> None:
        self.steps.append(s.Channel(self.origin, qubits, (), operators))

    def measure(self, qubits: Qubits, into: Bits | None = None) -> Bits:
        bits = into or self.bits(len(qubits))
        self.steps.append(s.Measure(self.origin, qubits, bits))
        return bits

    def toss(self, weights: Sequence[float]) -> tuple[Bits, Labels]:
        bits = self.bits((len(weights) - 1).bit_length())
        self.steps.append(s.Toss(self.origin, (), bits, weights))
        return bits, range(len(weights))

    def assign(self, into: Bits, sources: Bits, function: Callable[[Bits], Bits]) -> Bits:
        """Write a function of some bits, which are distinct and not constant."""
        self.steps.append(s.Compute(self.origin, sources, into, function))
        return into

    def compute(self, string: Formula) -> Bits:
        formula = self._reduced(string)
        return formula.name if isinstance(formula, m.Leaf) else self._tabulate(formula)

    def branch(self, bits: Bits, labels: Labels, arm: Callable[[int], Held]) -> Held:
        outer, origin, first = self.steps, self.origin, self._next
        arms, given = [], []
        for k in range(len(labels)):
            self.steps = []
            given.append(arm(k))
            arms.append(s.Arm(self.steps))
        self.origin = origin
        width = max([len(held.bits) for held in given])
        outcomes = [held.padded(width) for held in given]
        joined = Held(
            _common(outcomes, self.bits), _common([held.qubits for held in given], self.inputs)
        )
        for own, outcome, held in zip(arms, outcomes, given, strict=True):
            self.steps = own.steps
            for old, new in zip(outcome, joined.bits, strict=True):
                if old != new:
                    self._tabulate(m.Leaf((old,)), (new,))
            self._move(held.qubits, joined.qubits)
        self.steps = outer
        outer.append(s.Branch(origin, bits, (), labels, arms, first))
        return joined

    def loop(self, qubits: Qubits, outcome: int, body: Callable[[], Held]) -> None:
        def one_round() -> int:
            held = body()
            self._move(held.qubits, qubits)
            bits, arms = possible(held.bits, [outcome, None])
            if len(arms) == 1:
                return self._tabulate(m.Leaf(tuple(arms)))[0]
            return self.branch(bits, [arms[0], None], lambda k: Held((k,), ())).bits[0]

        self.repeat(one_round)

    def repeat(self, body: Callable[[], int]) -> None:
        """Run the body, and again for as long as the bit that it gives is 1."""
        outer, origin, first = self.steps, self.origin, self._next
        inner: list[s.Step] = []
        self.steps = inner
        (again,) = self._tabulate(m.Leaf((body(),)))
        self.steps, self.origin = outer, origin
        outer.append(s.Loop(origin, (), (), inner, again, first))

    def _move(self, old: Qubits, new: Qubits) -> None:
        if old is not new and old != new:
            moved = [pair for pair in zip(old, new, strict=True) if pair[0] != pair[1]]
            self.steps.append(s.Move(self.origin, *zip(*moved, strict=True)))

    def _steer(
        self, number: Formula, qubits: Qubits, by: Callable[[float], Sequence[Operation]]
    ) -> None:
        function, gates = formulas.Function(self._reduced(number)), cache(by)

        def operations(values: Bits) -> Sequence[Operation]:
            return gates(_defined(function(values)))

        reads = function.bits + qubits
        self.steps.append(s.Steer(self.origin, reads, (), function.bits, operations))

    def _reduced(self, formula: Formula) -> Formula:
        """Work out the strings in it in small steps, between which bits can be forgotten."""
        if isinstance(formula, m.Leaf):
            return formula
        # The side of a lookup that is not chosen need have no value.
        total = not any(isinstance(node, m.Select) for node in m.in_order(formula))

        def bits_of(node: Formula) -> Bits | None:
            strings = formulas.leaves_only(m.operands(node))
            if strings and isinstance(node, m.Parity):
                return (self._fold("xor", strings[0]),)
            if strings and isinstance(node, m.Bitwise):
                if node.operator == "not":
                    return tuple([self._fold("xor", (bit, 1)) for bit in strings[0]])
                return tuple([self._fold(node.operator, c) for c in zip(*strings, strict=True)])
            return self._tabulate(node) if total else None

        return formulas.reduced(formula, bits_of)

    def _fold(self, operator: str, bits: Bits) -> int:
        combine, result = formulas.BITWISE[operator], bits[0]
        for bit in bits[1:]:
            pair = (result, bit)
            free = tuple({lane for lane in pair if lane > 1})

            def function(values: Bits, pair: Bits = pair, free: Bits = free) -> Bits:
                known = dict(zip(free, values, strict=True))
                return (combine(*[known.get(lane, lane) for lane in pair]),)

            (result,) = self.assign(self.bits(1), free, function) if free else function(())
        return result

    def _tabulate(self, string: Formula, into: Bits | None = None) -> Bits:
        function = formulas.Function(string)

        def bits(values: Bits) -> Bits:
            return digits(int(_defined(function(values))), function.width)

        return self.assign(into or self.bits(function.width), function.bits, bits)


def _defined(value: float | formulas.Undefined) -> float:
    if isinstance(value, formulas.Undefined):
        raise errors.no_value(value.span)
    return value


def _common(rows: Sequence[tuple[int, ...]], new: Callable[[int], Bits]) -> tuple[int, ...]:
    """In each column, the lane that all rows have there, or else a new one."""
    if all([row is rows[0] or row == rows[0] for row in rows]):
        return rows[0]
    return tuple([c[0] if len(set(c)) == 1 else new(1)[0] for c in zip(*rows, strict=True)])


def _placed(operations: Sequence[Operation], qubits: Qubits) -> list[Operation]:
    at = qubits.__getitem__
    return [
        Operation(
            op.base, tuple(map(at, op.targets)), op.angles, tuple(map(at, op.controls)), op.adjoint
        )
        for op in operations
    ]


def _power(
    operations: Sequence[Operation], qubits: Qubits, origin: Span, exponent: float
) -> Sequence[Operation]:
    times = abs(round(exponent))
    if exponent < 0:
        operations = [
            Operation(op.base, op.targets, op.angles, op.controls, not op.adjoint)
            for op in reversed(operations)
        ]
    if times < 2 or len(qubits) > _POWER_QUBITS or not _tied(operations, qubits):
        limits.Fuel().burn(origin, times * len(operations))
        return list(operations) * times
    matrix = states.product(qubits, operations).matrix()
    # Each squaring doubles the rounding, so the nearest unitary is taken.
    left, _, right = np.linalg.svd(np.linalg.matrix_power(matrix, times))
    return [Operation(left @ right, qubits)]


def _tied(operations: Sequence[Operation], qubits: Qubits) -> bool:
    """Whether one matrix in place of the operations would join no qubits that they leave apart."""
    reached = {qubits[0]}
    for _ in qubits:
        for op in operations:
            if not reached.isdisjoint(op.controls + op.targets):
                reached.update(op.controls + op.targets)
    return len(reached) == len(qubits)
