"""Reading our QIR back, by its calls and jumps as LLVM parses them."""

from collections import Counter
from typing import Any, NamedTuple

from lambdarho_ir.circuit import (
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
)
from lambdarho_ir.conditions import And, Condition, Or, Xor, constant
from lambdarho_targets.extras import require

# Kept apart from the writer's table, so that a wrong name there cannot cancel out here.
_PREFIX = "__quantum__qis__"
_ADJOINTS = {"s": "sdg", "t": "tdg"}


def read_qir(text: str) -> Circuit:
    """The operations of a module whose jumps nest as branches and loops do."""
    qir = require("pyqir", "qir")
    module = qir.Module.from_ir(qir.Context(), text)
    if problem := module.verify():
        raise CircuitFault(f"the QIR is malformed: {problem}")
    (main,) = filter(qir.is_entry_point, module.functions)
    body, _ = _Reader(qir, main.basic_blocks).region(main.basic_blocks[0].name)
    return Circuit(qir.required_num_qubits(main), qir.required_num_results(main), body)


class _Exit(NamedTuple):
    target: str
    carried: dict[Any, Bit]


class _Reader:
    def __init__(self, qir: Any, blocks: list[Any]) -> None:
        self.qir = qir
        self.blocks = {block.name: block for block in blocks}
        self.jumps = {block.name: self._targets(block.terminator) for block in blocks}
        self.entries = Counter(name for names in self.jumps.values() for name in names)
        self.heads: set[str] = set()
        self._find_heads(blocks[0].name, set(), set())
        self.open: set[str] = set()
        self.phis = {
            block.name: [step for step in block.instructions if isinstance(step, qir.Phi)]
            for block in blocks
        }
        self.sources: dict[Any, Bit] = {}
        """The result that each read or `phi` stands for."""
        self.latest: dict[Bit, Any] = {}
        """The value, if any, that is known to equal each result at this point."""

    def region(self, name: str) -> tuple[Block, _Exit | None]:
        """The operations from this block on, and the join or loop head at which they stop."""
        ops: list[Op] = []
        while True:
            block, targets = self.blocks[name], self.jumps[name]
            own = self._operations(block)
            if len(targets) == 2:
                control, name = self._control(block, own)
                ops += control
                continue
            ops += own
            if not targets:
                return tuple(ops), None
            (name,) = targets
            leaving = _Exit(name, self._carried(block.name, name))
            if name in self.open or (self.entries[name] > 1 and name not in self.heads):
                return tuple(ops), leaving
            self._enter(leaving)

    def _control(self, block: Any, own: list[Op]) -> tuple[list[Op], str]:
        """The branch or loop that this block starts, and the block that follows it."""
        test, tested = self._condition(block), self.latest.copy()
        if_zero, if_one = self.jumps[block.name]
        if block.name in self.heads:
            value = self._returns_to(if_one, block.name)
            self.open.add(block.name)
            body, end = self.region(if_one if value else if_zero)
            self.open.remove(block.name)
            carried = {phi: self.sources[phi] for phi in self.phis[block.name]}
            if end == _Exit(block.name, carried) and not own:
                self.latest = tested
                return [Loop(test, value, body)], if_zero if value else if_one
        else:
            zero, join = self.region(if_zero)
            after_zero, self.latest = self.latest, tested
            one, other = self.region(if_one)
            if join is not None and join == other:
                self.latest = {bit: v for bit, v in self.latest.items() if after_zero.get(bit) == v}
                self._enter(join)
                return [*own, Branch(test, zero, one)], join.target
        raise CircuitFault(f"the jumps from the QIR block {block.name} do not nest")

    def _carried(self, source: str, target: str) -> dict[Any, Bit]:
        """The result that each `phi` of the target gets on this jump."""
        return {
            phi: self._result(value)
            for phi in self.phis[target]
            for value, block in phi.incoming
            if block.name == source
        }

    def _enter(self, jump: _Exit) -> None:
        if jump.target in self.heads:
            # From the second round on, a value from before the loop is stale if a round measures.
            for name in self._rounds(jump.target):
                for call in self._calls(self.blocks[name]):
                    if call.callee.name == f"{_PREFIX}m__body":
                        self.latest.pop(self.qir.ptr_id(call.args[1]), None)
        self.sources.update(jump.carried)
        self.latest.update({bit: phi for phi, bit in jump.carried.items()})

    def _result(self, value: Any) -> Bit:
        if value not in self.sources or self.latest.get(self.sources[value]) != value:
            raise CircuitFault(f"the QIR uses {value.name}, which is not what a result holds")
        return self.sources[value]

    def _condition(self, block: Any) -> Condition:
        """What the block jumps on, which it must compute from the results as they are then."""
        kinds: dict[str, type[Xor | And | Or]] = {"XOR": Xor, "AND": And, "OR": Or}
        values: dict[Any, Condition] = {}

        def value(operand: Any) -> Condition:
            if isinstance(operand, self.qir.IntConstant):
                return constant(bool(operand.value))
            return values[operand] if operand in values else self._result(operand)

        for step in block.instructions[:-1]:
            if not isinstance(step, self.qir.Call | self.qir.Phi):
                kind = kinds[str(step.opcode).rpartition(".")[2].upper()]
                values[step] = kind(tuple(map(value, step.operands)))
        return value(block.terminator.operands[0])

    def _rounds(self, head: str) -> set[str]:
        """The blocks of the loop that starts here."""
        seen = self.open | {head}
        pending = [name for name in self.jumps[head] if self._returns_to(name, head)]
        while pending:
            if (name := pending.pop()) not in seen:
                seen.add(name)
                pending += self.jumps[name]
        return seen - self.open

    def _returns_to(self, start: str, head: str) -> bool:
        """Whether a path leads to the head without passing that of an enclosing loop."""
        seen, pending = set(self.open), [start]
        while pending:
            if (name := pending.pop()) == head:
                return True
            if name not in seen:
                seen.add(name)
                pending += self.jumps[name]
        return False

    def _find_heads(self, name: str, path: set[str], seen: set[str]) -> None:
        if name in path:
            self.heads.add(name)
        elif name not in seen:
            seen.add(name)
            path.add(name)
            for target in self.jumps[name]:
                self._find_heads(target, path, seen)
            path.remove(name)

    def _targets(self, terminator: Any) -> list[str]:
        """LLVM stores the target for false before the one for true."""
        return [v.name for v in terminator.operands if isinstance(v, self.qir.BasicBlock)]

    def _calls(self, block: Any) -> list[Any]:
        return [step for step in block.instructions if isinstance(step, self.qir.Call)]

    def _operations(self, block: Any) -> list[Op]:
        ops: list[Op] = []
        for call in self._calls(block):
            if call.callee.name == "__quantum__rt__read_result":
                self.sources[call] = bit = self.qir.ptr_id(call.args[0])
                self.latest[bit] = call
            elif call.callee.name.startswith(_PREFIX):
                ops.append(op := self._operation(call))
                if isinstance(op, Measure):
                    self.latest.pop(op.bit, None)
        return ops

    def _operation(self, call: Any) -> Op:
        name, _, variant = call.callee.name.removeprefix(_PREFIX).partition("__")
        angles = [a.value for a in call.args if isinstance(a, self.qir.FloatConstant)]
        places = [self.qir.ptr_id(a) for a in call.args[len(angles) :]]
        if name == "m":
            return Measure(*places)
        if name == "reset":
            return Reset(*places)
        return Gate(_ADJOINTS[name] if variant == "adj" else name, tuple(places), tuple(angles))
