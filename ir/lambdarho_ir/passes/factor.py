"""Turn a tree of branches over m bits into at most m conditions, where its arms allow.

Assumes any valid circuit. Guarantees that a tree is replaced only by fewer conditions, with no more
gates on several qubits.

That is so if the arm for outcome x is B·D₁^x₁·…·Dₘ^xₘ up to a global phase, which no branch can
see. Per-bit corrections have this form, and so has a self-inverse gate that depends on a parity.
Any other gates that depend on a parity stand once, under that parity.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from lambdarho_ir.circuit import (
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Op,
    Origin,
    Wire,
    branch,
    gated_wires,
    walk,
)
from lambdarho_ir.conditions import parity, size_of
from lambdarho_ir.flow import is_tall
from lambdarho_ir.gates import Array
from lambdarho_ir.passes.hoist import hoisted
from lambdarho_ir.passes.peephole import simplified
from lambdarho_ir.synthesis.checking import error_up_to_phase, unitary_of
from lambdarho_ir.synthesis.recipe import inverse, placed
from lambdarho_ir.synthesis.unitaries import named_recipe

_MAX_BITS = 10
_MAX_WIRES = 6
# Rounding only: arms that differ by a small angle must stay different.
_SAME = 1e-14

Gates = tuple[Gate, ...]


def factor_branches(circuit: Circuit) -> Circuit:
    return replace(circuit, body=_factored(circuit.body))


def _factored(block: Block) -> Block:
    ops: list[Op] = []
    for op in block:
        if isinstance(op, Branch) and not gated_wires(op):
            found = None if is_tall([op]) else _replacement(op)
            if found is None:
                found = branch(op.condition, _factored(op.zero), _factored(op.one), op.origin)
            ops += found
        else:
            ops.append(replace(op, body=_factored(op.body)) if isinstance(op, Loop) else op)
    return tuple(ops)


def _replacement(op: Branch) -> Block | None:
    inner = list(walk([op]))
    tests = [s.condition for s in inner if isinstance(s, Branch) and isinstance(s.condition, int)]
    gates = [step for step in inner if isinstance(step, Gate)]
    bits, plain = list(dict.fromkeys(tests)), len(tests) + len(gates) == len(inner)
    if plain and 1 < len(bits) <= _MAX_BITS and 1 << len(bits) <= 8 * len(inner):
        table = [_taken((op,), bits, outcome) for outcome in range(1 << len(bits))]
        for found in _by_groups(op, table, bits, gates), _by_parity(table, bits, op.origin):
            if found is not None and _better(found, (op,)):
                return found
    return None


def _by_parity(table: Sequence[Gates], bits: Sequence[Bit], origin: Origin) -> Block | None:
    if any(arm != table[outcome.bit_count() % 2] for outcome, arm in enumerate(table)):
        return None
    return branch(parity(bits), table[0], table[1], origin)


def _taken(block: Block, bits: Sequence[Bit], outcome: int) -> Gates:
    """The gates that run when bit k of the outcome is the value of `bits[k]`."""
    gates: list[Gate] = []
    for op in block:
        if isinstance(op, Branch):
            gates += _taken(op.one if outcome >> bits.index(op.bit) & 1 else op.zero, bits, outcome)
        elif isinstance(op, Gate):
            gates.append(op)
    return tuple(gates)


def _better(new: Block, old: Block) -> bool:
    """Fewer conditions once each is of one bit, and no more gates on several qubits."""

    def cost(block: Block) -> tuple[int, int]:
        ops = list(walk(block))
        wide = sum(isinstance(op, Gate) and len(op.wires) > 1 for op in ops)
        sizes = [size_of(op.condition) for op in ops if isinstance(op, Branch)]
        return sum(size + (size > 1) for size in sizes), wide

    (conditions, wide), (old_conditions, old_wide) = cost(new), cost(old)
    return conditions < old_conditions and wide <= old_wide


def _by_groups(
    op: Branch, table: Sequence[Gates], bits: Sequence[Bit], gates: Sequence[Gate]
) -> Block:
    """Factor each group of wires that the gates tie together. What does not factor stays a tree."""
    groups = [_Group(wires, table) for wires in _tied(gates)]
    orders = [tuple(range(len(bits))), tuple(reversed(range(len(bits))))]
    best: dict[_Group, list[Gates]] = {}
    for order in permutations(orders[0]) if len(bits) <= 4 else orders:
        found = {group: steps for group in groups if (steps := group.factored(order))}
        if len(found) > len(best) or not best:
            best, chosen = found, order
        if len(best) == len(groups):
            break
    steps = [tuple(g for own in best.values() for g in own[k]) for k in range(len(bits) + 2)]
    conditions = [
        step
        for k, gates in zip(chosen, steps[1:-1], strict=True)
        for step in branch(bits[k], (), gates, op.origin)
    ]
    rest = _without((op,), {wire for group in best for wire in group.wires})
    return (*steps[0], *conditions, *steps[-1], *hoisted(rest))


def _tied(gates: Sequence[Gate]) -> list[list[Wire]]:
    groups: dict[Wire, frozenset[Wire]] = {}
    for gate in gates:
        joint = frozenset(gate.wires).union(*(groups.get(wire, ()) for wire in gate.wires))
        if len(joint) > len(groups.get(gate.wires[0], ())):
            groups.update(dict.fromkeys(joint, joint))
    return [sorted(group) for group in dict.fromkeys(groups.values()) if len(group) <= _MAX_WIRES]


def _without(block: Block, wires: set[Wire]) -> Block:
    ops: list[Op] = []
    for op in block:
        if isinstance(op, Branch):
            ops += branch(op.bit, _without(op.zero, wires), _without(op.one, wires), op.origin)
        elif isinstance(op, Gate) and op.wires[0] not in wires:
            ops.append(op)
    return tuple(ops)


class _Group:
    """What each outcome does to one group of wires."""

    def __init__(self, wires: list[Wire], table: Sequence[Gates]) -> None:
        self.wires = wires
        self.arms = [tuple(gate for gate in arm if gate.wires[0] in wires) for arm in table]
        self._matrices: dict[Gates, Array] = {}

    def factored(self, order: Sequence[int]) -> list[Gates] | None:
        """The gates before the conditions, those under each in this order, and those after."""
        for steps in self._candidates(order):
            if all(self._agrees(steps, order, outcome) for outcome in range(len(self.arms))):
                return steps
        return None

    def _candidates(self, order: Sequence[int]) -> Iterator[list[Gates]]:
        base, alone = self.arms[0], [self.arms[1 << k] for k in order]
        undo = tuple(inverse(base))
        yield [base, *(self._short(undo + arm) for arm in alone), ()]
        if base:
            yield [(), *(self._short(arm + undo) for arm in alone), base]

    def _agrees(self, steps: Sequence[Gates], order: Sequence[int], outcome: int) -> bool:
        matrix = self._matrix(steps[0])
        for k, gates in zip(order, steps[1:-1], strict=True):
            matrix = self._matrix(gates) @ matrix if outcome >> k & 1 else matrix
        wanted = self._matrix(self.arms[outcome])
        return error_up_to_phase(self._matrix(steps[-1]) @ matrix, wanted) < _SAME

    def _short(self, gates: Gates) -> Gates:
        gates = tuple(op for op in simplified(gates) if isinstance(op, Gate))
        named = named_recipe(self._matrix(gates), _SAME) if len(gates) > 1 else None
        return gates if named is None else tuple(placed(named, self.wires, gates[-1].origin))

    def _matrix(self, gates: Gates) -> Array:
        if gates not in self._matrices:
            local = placed(gates, {wire: k for k, wire in enumerate(self.wires)})
            self._matrices[gates] = unitary_of(local, len(self.wires))
        return self._matrices[gates]
