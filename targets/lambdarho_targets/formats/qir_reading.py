"""Reading our QIR back, by its calls and jumps as LLVM parses them."""

from collections import Counter
from typing import Any

from lambdarho_ir.circuit import (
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


class _Reader:
    def __init__(self, qir: Any, blocks: list[Any]) -> None:
        self.qir = qir
        self.blocks = {block.name: block for block in blocks}
        self.jumps = {block.name: self._targets(block.terminator) for block in blocks}
        self.entries = Counter(name for names in self.jumps.values() for name in names)
        self.heads: set[str] = set()
        self._find_heads(blocks[0].name, set(), set())
        self.open: set[str] = set()

    def region(self, name: str) -> tuple[Block, str | None]:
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
            if name in self.open or (self.entries[name] > 1 and name not in self.heads):
                return tuple(ops), name

    def _control(self, block: Any, own: list[Op]) -> tuple[list[Op], str]:
        """The branch or loop that this block starts, and the block that follows it."""
        test = self._condition(block)
        if_zero, if_one = self.jumps[block.name]
        if block.name in self.heads:
            value = self._returns_to(if_one, block.name)
            self.open.add(block.name)
            body, end = self.region(if_one if value else if_zero)
            self.open.remove(block.name)
            if end == block.name and not own:
                return [Loop(test, value, body)], if_zero if value else if_one
        else:
            (zero, join), (one, other) = self.region(if_zero), self.region(if_one)
            if join is not None and join == other:
                return [*own, Branch(test, zero, one)], join
        raise CircuitFault(f"the jumps from the QIR block {block.name} do not nest")

    def _condition(self, block: Any) -> Condition:
        """What the block jumps on, which it must compute from results after its last operation."""
        qir, values = self.qir, dict[Any, Condition]()
        kinds: dict[str, type[Xor | And | Or]] = {"XOR": Xor, "AND": And, "OR": Or}

        def value(operand: Any) -> Condition:
            if isinstance(operand, qir.IntConstant):
                return constant(bool(operand.value))
            if operand not in values:
                raise CircuitFault(f"the QIR block {block.name} jumps on more than its results")
            return values[operand]

        for step in block.instructions[:-1]:
            if not isinstance(step, qir.Call):
                kind = kinds[str(step.opcode).rpartition(".")[2].upper()]
                values[step] = kind(tuple(map(value, step.operands)))
            elif step.callee.name == "__quantum__rt__read_result":
                values[step] = qir.ptr_id(step.args[0])
            else:
                values.clear()
        return value(block.terminator.operands[0])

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

    def _operations(self, block: Any) -> list[Op]:
        calls = [step for step in block.instructions if isinstance(step, self.qir.Call)]
        return [self._operation(call) for call in calls if call.callee.name.startswith(_PREFIX)]

    def _operation(self, call: Any) -> Op:
        name, _, variant = call.callee.name.removeprefix(_PREFIX).partition("__")
        angles = [a.value for a in call.args if isinstance(a, self.qir.FloatConstant)]
        places = [self.qir.ptr_id(a) for a in call.args[len(angles) :]]
        if name == "m":
            return Measure(*places)
        if name == "reset":
            return Reset(*places)
        return Gate(_ADJOINTS[name] if variant == "adj" else name, tuple(places), tuple(angles))
