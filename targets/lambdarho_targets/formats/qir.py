"""QIR as LLVM text: the base profile where that is enough, and the adaptive one elsewhere.

Wire k is qubit k and bit k is result k. The output is one array: the read-out, then the outcome,
then the bit that says whether a loop ran out. Only a measurement can write a result, so an
assignment goes through a spare qubit.

Quantinuum's compiler takes each use of a result to mean the last measurement above it in the text,
whatever the jumps. So a result is read straight after its measurement, and `phi` carries the value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import assert_never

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
    Op,
    Reset,
    Wire,
    walk,
    when,
    written,
)
from lambdarho_ir.conditions import And, Condition, Not, Or, Xor, as_constant
from lambdarho_ir.printing import describe_interface
from lambdarho_ir.profiles import violation
from lambdarho_targets.bits import reported, with_bits_cleared, without_assignments
from lambdarho_targets.gate_sets import in_gates

# Quantinuum has no `swap`.
FUNCTIONS = {
    name: f"__quantum__qis__{name}__body" for name in "x y z h s t rx ry rz cx cz ccx".split()
} | {"sdg": "__quantum__qis__s__adj", "tdg": "__quantum__qis__t__adj"}
MEASURE = "__quantum__qis__m__body"
RESET = "__quantum__qis__reset__body"
READ = "__quantum__rt__read_result"

_POINTERS = {1: ("%Qubit*", "%Result*", "i8*"), 2: ("ptr", "ptr", "ptr")}
"""The types of a qubit, a result and a label, in each version of QIR."""
_OPERATORS = {Xor: "xor", And: "and", Or: "or"}


def to_qir(circuit: Circuit, comments: Sequence[str] = (), version: int = 2) -> str:
    """The module. Version 1 has typed pointers, and 2 opaque ones. Each comment is one line."""
    circuit = without_assignments(circuit, expressions=True)
    circuit = _with_results_settled(with_bits_cleared(in_gates(circuit, FUNCTIONS)))
    head = [f"; {line}" for line in (*comments, *describe_interface(circuit))]
    return "\n".join([*head, *_Writer(circuit, version).module(), ""])


def _with_results_settled(circuit: Circuit) -> Circuit:
    """Measure once more, by a spare qubit, each reported bit that a branch or loop writes last."""
    last = {bit: op for op in circuit.body for bit in written([op])}
    unsettled = [bit for bit in dict.fromkeys(reported(circuit)) if type(last[bit]) is not Measure]
    if not unsettled:
        return circuit
    spare = Wire(min(set(range(circuit.wires + 1)) - set(circuit.outputs)))
    ops: list[Op] = []
    for bit in unsettled:
        ops += Reset(spare), when(bit, True, (Gate("x", (spare,)),)), Measure(spare, bit)
    return replace(circuit, wires=max(circuit.wires, spare + 1), body=(*circuit.body, *ops))


def _is_base(circuit: Circuit) -> bool:
    measured = [op.wire for op in circuit.body if isinstance(op, Measure)]
    return violation(circuit, "static") is None and len(set(measured)) == len(measured)


@dataclass(eq=False, slots=True)
class _Value:
    """An `i1`. Its instruction, with `{}` for each operand, is written only if a jump needs it."""

    name: str
    instruction: str = ""
    operands: tuple["_Value", ...] = ()


_FALSE, _TRUE = _Value("false"), _Value("true")


class _Writer:
    def __init__(self, circuit: Circuit, version: int) -> None:
        self.circuit, self.version = circuit, version
        self.qubit, self.result, self.string = _POINTERS[version]
        self.lines: list[str | _Value] = ["entry:"]
        self.here = "entry"
        self.values: dict[Bit, _Value] = {}
        self.tested: list[_Value] = []
        self.labels: list[str] = []
        self.declared: dict[str, str] = {}

    def module(self) -> list[str]:
        circuit, base = self.circuit, _is_base(self.circuit)
        self._main(base)
        profile = "base_profile" if base else "adaptive_profile"
        flags = [
            f'i32 1, !"qir_major_version", i32 {self.version}',
            'i32 7, !"qir_minor_version", i32 0',
            'i32 1, !"dynamic_qubit_management", i1 false',
            'i32 1, !"dynamic_result_management", i1 false',
        ]
        if any(isinstance(op, Loop) for op in walk(circuit.body)):
            # 2 stands for loops that end on a measurement.
            flags.append('i32 7, !"backwards_branching", i2 2')
        return [
            'source_filename = "lambdarho"\n',
            *(["%Qubit = type opaque", "%Result = type opaque\n"] if self.version == 1 else []),
            *self.labels,
            "\ndefine i64 @main() #0 {",
            *self._instructions(),
            "}\n",
            *self.declared.values(),
            *([f"declare i1 @{READ}({self.result})"] if self.tested else []),
            f'\nattributes #0 = {{ "entry_point" "output_labeling_schema" '
            f'"qir_profiles"="{profile}" "required_num_qubits"="{circuit.wires}" '
            f'"required_num_results"="{circuit.bits}" }}',
            'attributes #1 = { "irreversible" }\n',
            f"!llvm.module.flags = !{{{', '.join(f'!{k}' for k in range(len(flags)))}}}",
            *(f"!{k} = !{{{flag}}}" for k, flag in enumerate(flags)),
        ]

    def _main(self, base: bool) -> None:
        ops = self.circuit.body
        self._call("__quantum__rt__initialize", (self.string, "null"))
        # The base profile prescribes these four blocks.
        cut = len(ops)
        while cut and isinstance(ops[cut - 1], Measure):
            cut -= 1
        body, last = ops[:cut], ops[cut:]
        if base:
            body = tuple(op for op in ops if not isinstance(op, Measure))
            last = tuple(op for op in ops if isinstance(op, Measure))
        for name, block in (("body", body), ("measurements", last), ("output", ())):
            self._jump(name)
            self._begin(name)
            self._block(block)
        if bits := reported(self.circuit):
            length = "i64", str(len(bits))
            self._call("__quantum__rt__array_record_output", length, self._label("c"))
        for bit in bits:
            result = _pointer(self.result, bit)
            self._call("__quantum__rt__result_record_output", result, self._label(f"c{bit}"))
        self.lines.append("  ret i64 0")

    def _instructions(self) -> list[str]:
        needed, pending = set(self.tested), list(self.tested)
        while pending:
            new = set(pending.pop().operands) - needed
            needed |= new
            pending += new
        return [
            line
            if isinstance(line, str)
            else f"  {line.name} = {line.instruction.format(*[v.name for v in line.operands])}"
            for line in self.lines
            if isinstance(line, str) or line in needed
        ]

    def _block(self, block: Block) -> dict[Bit, _Value]:
        """Write a block, and give what the bits that it changes held before."""
        before: dict[Bit, _Value] = {}
        for op in block:
            changes: dict[Bit, _Value] = {}
            match op:
                case Gate(name, wires, angles):
                    numbers = [("double", _double(angle)) for angle in angles]
                    self._call(FUNCTIONS[name], *numbers, *[_pointer(self.qubit, w) for w in wires])
                case Measure(wire, bit):
                    result = _pointer(self.result, bit)
                    self._call(MEASURE, _pointer(self.qubit, wire), result)
                    changes = {bit: self._value(f"call i1 @{READ}({' '.join(result)})")}
                case Reset(wire):
                    self._call(RESET, _pointer(self.qubit, wire))
                case Assign():
                    raise CircuitFault("QIR cannot assign a result")
                case Branch():
                    changes = self._branch(op)
                case Loop():
                    changes = self._loop(op)
                case _:
                    assert_never(op)
            for bit, value in changes.items():
                before.setdefault(bit, self._held(bit))
                self.values[bit] = value
        return before

    def _branch(self, op: Branch) -> dict[Bit, _Value]:
        one, zero, join = self._names("one", "zero", "join")
        self._fork(op.condition, one, zero)
        ones, from_one = self._arm(one, op.one, join)
        zeros, from_zero = self._arm(zero, op.zero, join)
        self._begin(join)
        phi = f"phi i1 [ {{}}, %{from_one} ], [ {{}}, %{from_zero} ]"
        return {
            bit: self._value(phi, ones.get(bit, self._held(bit)), zeros.get(bit, self._held(bit)))
            for bit in ones | zeros
        }

    def _loop(self, op: Loop) -> dict[Bit, _Value]:
        (head, again, done), start = self._names("loop", "round", "done"), self.here
        self._jump(head)
        self._begin(head)
        before = {bit: self._held(bit) for bit in sorted(written(op.body))}
        carried = {bit: self._value("") for bit in before}
        self.values.update(carried)
        self._fork(op.condition, *((again, done) if op.value else (done, again)))
        after, end = self._arm(again, op.body, head)
        for bit, value in carried.items():
            value.instruction = f"phi i1 [ {{}}, %{start} ], [ {{}}, %{end} ]"
            value.operands = before[bit], after[bit]
        self.values.update(before)
        self._begin(done)
        return carried

    def _arm(self, name: str, block: Block, after: str) -> tuple[dict[Bit, _Value], str]:
        """Write a block and undo its changes to the bits. Gives those, and where it ends."""
        self._begin(name)
        before = self._block(block)
        changes = {bit: self.values[bit] for bit in before}
        self.values.update(before)
        self._jump(after)
        return changes, self.here

    def _held(self, bit: Bit) -> _Value:
        return self.values.get(bit, _FALSE)

    def _names(self, *kinds: str) -> list[str]:
        return [f"{kind}{len(self.tested)}" for kind in kinds]

    def _begin(self, name: str) -> None:
        self.lines.append(f"\n{name}:")
        self.here = name

    def _jump(self, name: str) -> None:
        self.lines.append(f"  br label %{name}")

    def _fork(self, condition: Condition, if_one: str, if_zero: str) -> None:
        self.tested.append(test := self._computed(condition))
        self.lines.append(f"  br i1 {test.name}, label %{if_one}, label %{if_zero}")

    def _computed(self, condition: Condition) -> _Value:
        if isinstance(condition, int):
            return self._held(condition)
        if isinstance(condition, Not):
            return self._value("xor i1 {}, true", self._computed(condition.operand))
        if not condition.operands:
            return _TRUE if as_constant(condition) else _FALSE
        operator = partial(self._value, f"{_OPERATORS[type(condition)]} i1 {{}}, {{}}")
        return reduce(operator, [self._computed(operand) for operand in condition.operands])

    def _value(self, instruction: str, *operands: _Value) -> _Value:
        self.lines.append(value := _Value(f"%v{len(self.lines)}", instruction, operands))
        return value

    def _label(self, text: str) -> tuple[str, str]:
        name, array = f"@{len(self.labels)}", f"[{len(text) + 1} x i8]"
        self.labels.append(f'{name} = internal constant {array} c"{text}\\00"')
        first = f"getelementptr inbounds ({array}, {array}* {name}, i64 0, i64 0)"
        return self.string, first if self.version == 1 else name

    def _call(self, name: str, *arguments: tuple[str, str]) -> None:
        if name not in self.declared:
            types = ", ".join(kind for kind, _ in arguments) + " writeonly" * (name == MEASURE)
            attributes = " #1" if name in (MEASURE, RESET) else ""
            self.declared[name] = f"declare void @{name}({types}){attributes}"
        self.lines.append(f"  call void @{name}({', '.join(map(' '.join, arguments))})")


def _pointer(kind: str, number: int) -> tuple[str, str]:
    return kind, f"inttoptr (i64 {number} to {kind})" if number else "null"


def _double(number: float) -> str:
    """LLVM wants a point in every decimal."""
    text = repr(float(number))
    return text if "." in text else text.replace("e", ".0e")
