"""Gathering the corrections under each bit into one condition."""

from lambdarho_ir.circuit import Bit, Block, Branch, Gate, Op, Wire, lanes_of, touched
from lambdarho_ir.flow import is_tall
from lambdarho_ir.passes.peephole import simplified


def are_paulis(block: Block) -> bool:
    return all(isinstance(op, Gate) and op.name in ("x", "y", "z") for op in block)


def undoes_itself(block: Block) -> bool:
    """Whether the block is gates that are seen to do nothing when run twice, but for a phase."""
    if are_paulis(block):
        return True
    return all(isinstance(op, Gate) for op in block) and not simplified(block + block)


def _is_correction(op: Branch) -> bool:
    plain = isinstance(op.condition, int) and not op.zero
    return plain and all(isinstance(inner, Gate) for inner in op.one)


class Regrouped:
    """A block under construction, in which gates under one bit wait for more under that bit.

    Arms may wait together if they commute up to a phase: both are Paulis, or they share no wire,
    or they are the same. The wait ends before the first operation that could tell. Each bit's gates
    then stand where the last of them did, so that no bit lives longer than it had to.
    """

    def __init__(self) -> None:
        self._ops: list[Op | None] = []
        self._waiting: dict[Bit, list[tuple[int, Branch]]] = {}
        """Under each bit, the corrections and the places that are kept for them."""
        self._arms: dict[Wire, Block] = {}
        """What waits on each wire, where an empty block stands for any Paulis."""

    def add(self, *ops: Op) -> None:
        for op in ops:
            if isinstance(op, Branch) and _is_correction(op):
                self._wait(op.bit, op)
                continue
            if self._waiting and (is_tall([op]) or any(map(self._is_held, lanes_of(op)))):
                self._flush()
            self._ops.append(op)

    def block(self) -> Block:
        self._flush()
        return tuple([op for op in self._ops if op])

    def _wait(self, bit: Bit, op: Branch) -> None:
        wires, arm = touched(op.one), () if are_paulis(op.one) else op.one
        if any(self._arms.get(wire, arm) != arm for wire in wires):
            self._flush()
        self._arms.update(dict.fromkeys(wires, arm))
        self._waiting.setdefault(bit, []).append((len(self._ops), op))
        self._ops.append(None)

    def _is_held(self, lane: int) -> bool:
        return lane in self._arms or ~lane in self._waiting

    def _flush(self) -> None:
        for bit, parts in self._waiting.items():
            gates = tuple([gate for _, part in parts for gate in part.one])
            self._ops[parts[-1][0]] = Branch(bit, (), gates, parts[0][1].origin)
        self._waiting, self._arms = {}, {}
