"""What a circuit means, by running it on the dense store. No pass and no simulator is involved."""

from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from lambdarho.base import measured as m
from lambdarho.base.literals import Operation
from lambdarho.base.source import Span, span_of
from lambdarho.density.channels import Channel
from lambdarho.density.dense import results
from lambdarho.density.dense.store import DenseStore
from lambdarho.density.store import Bits, Formula, Held
from lambdarho.verification.circuits import OfCircuit
from lambdarho_ir import circuit as ir
from lambdarho_ir import conditions as c


@dataclass
class OnStore(OfCircuit):
    span: Span = field(kw_only=True)

    def channel(self) -> Channel:
        return channel_of(self.circuit, self.span)


def channel_of(circuit: ir.Circuit, span: Span) -> Channel:
    run = Run(circuit, span)
    return results.channel(run.store, run.inputs, run.outcome, run.outputs)


def ending_of(circuit: ir.Circuit, span: Span) -> results.Ending:
    run = Run(circuit, span)
    return results.ending(run.store, run.outputs)


class Run:
    """A store that has been told all of a circuit, and where the circuit's ends are in it."""

    def __init__(self, circuit: ir.Circuit, span: Span) -> None:
        self.store, self._span = DenseStore(span), span
        self._wires, self._bits = self.store.inputs(circuit.wires), self.store.bits(circuit.bits)
        self.inputs = tuple([self._wires[k] for k in circuit.inputs])
        self.outputs = tuple([self._wires[k] for k in circuit.outputs])
        self.outcome = tuple([self._bits[k] for k in circuit.outcome]) or None
        self._block(circuit.body)
        self.store.origin = span

    def _block(self, block: ir.Block) -> None:
        for _, group in groupby(block, type):
            ops = list(group)
            gates = [Operation(op.name, op.wires, op.angles) for op in ops if type(op) is ir.Gate]
            for op in ops[:1] if gates else ops:
                self.store.origin = span_of(op.origin) or self._span
                self._operation(op, gates)

    def _operation(self, op: ir.Op, gates: list[Operation]) -> None:
        """A gate stands for the whole run of `gates` that it starts."""
        store = self.store
        match op:
            case ir.Gate():
                store.apply([(store.origin, [(1.0, gates)])], self._wires)
            case ir.Measure():
                store.measure((self._wires[op.wire],), (self._bits[op.bit],))
            case ir.Reset():
                store.reset((self._wires[op.wire],))
            case ir.Assign():
                self._copy(self._value(op.value), (self._bits[op.bit],))
            case ir.Branch():
                store.branch(self._value(op.condition), (0, 1), partial(self._arm, op))
            case ir.Loop():
                test = c.equals(op.condition, op.value)
                store.branch(self._value(test), (0, 1), partial(self._rounds, test, op.body))

    def _arm(self, op: ir.Branch, taken: int) -> Held:
        self._block(op.one if taken else op.zero)
        return Held((), ())

    def _rounds(self, test: c.Condition, body: ir.Block, entered: int) -> Held:
        def one_round() -> int:
            self._block(body)
            return self._value(test)[0]

        if entered:
            self.store.repeat(one_round)
        return Held((), ())

    def _value(self, condition: c.Condition) -> Bits:
        """A new bit, since those that the condition reads may be written again."""
        return self._copy(self.store.compute(self._formula(condition)), self.store.bits(1))

    def _copy(self, bit: Bits, into: Bits) -> Bits:
        if bit in ((0,), (1,)):
            return self.store.assign(into, (), lambda _: bit)
        return self.store.assign(into, bit, lambda values: values)

    def _formula(self, condition: c.Condition) -> Formula:
        if isinstance(condition, int):
            return m.Leaf((self._bits[condition],))
        if isinstance(condition, c.Not):
            return m.Bitwise(self._span, "not", (self._formula(condition.operand),))
        if not condition.operands:
            return m.Leaf((int(isinstance(condition, c.And)),))
        operands = tuple([self._formula(operand) for operand in condition.operands])
        if isinstance(condition, c.Xor):
            return m.Bitwise(self._span, "xor", operands)
        return m.Bitwise(self._span, "and" if isinstance(condition, c.And) else "or", operands)
