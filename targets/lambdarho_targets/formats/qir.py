"""QIR, built with pyqir: the base profile where that is enough, and the adaptive one elsewhere.

Wire k is qubit k and bit k is result k. The output is one array: the read-out, then the outcome,
then the bit that says whether a loop ran out. Only a measurement can write a result, so an
assignment goes through a spare qubit.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any, assert_never

from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Block,
    Branch,
    Circuit,
    CircuitFault,
    Gate,
    Loop,
    Measure,
    Reset,
    walk,
)
from lambdarho_ir.conditions import And, Condition, Not, Or, Xor, as_constant
from lambdarho_ir.printing import describe_interface
from lambdarho_ir.profiles import violation
from lambdarho_targets.bits import reported, with_bits_cleared, without_assignments
from lambdarho_targets.extras import require
from lambdarho_targets.gate_sets import in_gates

FUNCTIONS = {
    name: f"__quantum__qis__{name}__body" for name in "x y z h s t rx ry rz cx cz ccx swap".split()
} | {"sdg": "__quantum__qis__s__adj", "tdg": "__quantum__qis__t__adj"}
MEASURE = "__quantum__qis__m__body"
RESET = "__quantum__qis__reset__body"
READ = "__quantum__rt__read_result"


def to_qir(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The module as LLVM text. Each comment is one line."""
    circuit = without_assignments(circuit, expressions=True)
    circuit = with_bits_cleared(in_gates(circuit, FUNCTIONS))
    head = [f"; {line}\n" for line in (*comments, *describe_interface(circuit))]
    return "".join(head) + _Writer(circuit).text()


def _is_base(circuit: Circuit) -> bool:
    measured = [op.wire for op in circuit.body if isinstance(op, Measure)]
    return violation(circuit, "static") is None and len(set(measured)) == len(measured)


class _Writer:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.qir = qir = require("pyqir", "qir")
        self.context = context = qir.Context()
        self.module = qir.qir_module(context, "lambdarho", qir_major_version=2, qir_minor_version=0)
        self.builder = qir.Builder(context)
        self.void, self.i64 = qir.Type.void(context), qir.IntType(context, 64)
        self.functions: dict[str, Any] = {}
        self.main = self._function("main", self.i64, [])

    def text(self) -> str:
        qir, circuit = self.qir, self.circuit
        self._describe()
        self.builder.insert_at_end(self._new_block("entry"))
        self._call("__quantum__rt__initialize", qir.result(self.context, 0))
        # The base profile prescribes these four blocks.
        cut = len(circuit.body)
        while cut and isinstance(circuit.body[cut - 1], Measure):
            cut -= 1
        body, last = circuit.body[:cut], circuit.body[cut:]
        if _is_base(circuit):
            body = tuple(op for op in circuit.body if not isinstance(op, Measure))
            last = tuple(op for op in circuit.body if isinstance(op, Measure))
        for name, block in (("body", body), ("measurements", last), ("output", ())):
            self._go_on(self._new_block(name))
            self._block(block)
        self._record(reported(circuit))
        self.builder.ret(qir.const(self.i64, 0))
        return str(self.module)

    def _describe(self) -> None:
        qir, circuit = self.qir, self.circuit
        attributes = {
            "entry_point": "",
            "output_labeling_schema": "",
            "qir_profiles": "base_profile" if _is_base(circuit) else "adaptive_profile",
            "required_num_qubits": str(circuit.wires),
            "required_num_results": str(circuit.bits),
        }
        for key, value in attributes.items():
            qir.add_string_attribute(self.main, key, value)
        if any(isinstance(op, Loop) for op in walk(circuit.body)):
            # 2 stands for loops that end on a measurement.
            kind = qir.const(qir.IntType(self.context, 2), 2)
            self.module.add_flag(qir.ModuleFlagBehavior.MAX, "backwards_branching", kind)

    def _record(self, bits: Sequence[Bit]) -> None:
        if bits:
            length = self.qir.const(self.i64, len(bits))
            self._call("__quantum__rt__array_record_output", length, self._label("c"))
        for bit in bits:
            result = self.qir.result(self.context, bit)
            self._call("__quantum__rt__result_record_output", result, self._label(f"c{bit}"))

    def _block(self, block: Block) -> None:
        qir, context = self.qir, self.context
        for op in block:
            match op:
                case Gate(name, wires, angles):
                    numbers = [qir.const(qir.Type.double(context), float(a)) for a in angles]
                    self._call(FUNCTIONS[name], *numbers, *[qir.qubit(context, w) for w in wires])
                case Measure(wire, bit):
                    self._call(MEASURE, qir.qubit(context, wire), qir.result(context, bit))
                case Reset(wire):
                    self._call(RESET, qir.qubit(context, wire))
                case Assign():
                    raise CircuitFault("QIR cannot assign a result")
                case Branch(test, zero, one):
                    if_one, if_zero = self._new_block("one"), self._new_block("zero")
                    join = self._new_block("join")
                    self.builder.condbr(self._read(test), if_one, if_zero)
                    self._fill(if_one, one, join)
                    self._fill(if_zero, zero, join)
                    self.builder.insert_at_end(join)
                case Loop(test, value, body):
                    head, again, done = map(self._new_block, ("loop", "round", "done"))
                    self._go_on(head)
                    self.builder.condbr(
                        self._read(test), *((again, done) if value else (done, again))
                    )
                    self._fill(again, body, head)
                    self.builder.insert_at_end(done)
                case _:
                    assert_never(op)

    def _fill(self, start: Any, block: Block, after: Any) -> None:
        self.builder.insert_at_end(start)
        self._block(block)
        self.builder.br(after)

    def _go_on(self, block: Any) -> None:
        self.builder.br(block)
        self.builder.insert_at_end(block)

    def _new_block(self, name: str) -> Any:
        return self.qir.BasicBlock(self.context, name, self.main)

    def _label(self, text: str) -> Any:
        return self.qir.global_byte_string(self.module, text.encode())

    def _read(self, condition: Condition) -> Any:
        i1, builder = self.qir.IntType(self.context, 1), self.builder
        if isinstance(condition, int):
            return self._call(READ, self.qir.result(self.context, condition), returns=i1)
        if isinstance(condition, Not):
            return builder.xor(self._read(condition.operand), self.qir.const(i1, 1))
        if not condition.operands:
            return self.qir.const(i1, int(bool(as_constant(condition))))
        operator = {Xor: builder.xor, And: builder.and_, Or: builder.or_}[type(condition)]
        return reduce(operator, [self._read(operand) for operand in condition.operands])

    def _call(self, name: str, *arguments: Any, returns: Any = None) -> Any:
        if name not in self.functions:
            types = [argument.type for argument in arguments]
            self.functions[name] = self._function(name, returns or self.void, types)
            if name in (MEASURE, RESET):
                self.qir.add_string_attribute(self.functions[name], "irreversible", "")
        return self.builder.call(self.functions[name], list(arguments))

    def _function(self, name: str, returns: Any, types: list[Any]) -> Any:
        qir = self.qir
        return qir.Function(
            qir.FunctionType(returns, types), qir.Linkage.EXTERNAL, name, self.module
        )
