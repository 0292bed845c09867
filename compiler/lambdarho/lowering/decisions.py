"""Decision trees over bits: building them, and writing them as nested branches."""

import math
from collections import Counter
from collections.abc import Container, Mapping, Sequence

from lambdarho.lowering.builder import Builder
from lambdarho.lowering.signals import Constant, Logic, Signal
from lambdarho.lowering.values import Decision, Split
from lambdarho_ir.arrays import Reals
from lambdarho_ir.circuit import Bit, Block, Gate, Origin, Wire, branch

# An arm that several leaves lead to is copied while that takes no more gates than this.
_COPIED_GATES = 12


def decide(signals: Sequence[Signal], arms: Mapping[int, int], otherwise: int) -> Decision:
    """The tree that leads from an outcome to `arms[outcome]`, or else to `otherwise`."""
    if not arms:
        return otherwise
    if not signals:
        return arms.get(0, otherwise)
    first, rest = signals[0], signals[1:]
    sides: tuple[dict[int, int], dict[int, int]] = {}, {}
    for outcome, arm in arms.items():
        high, low = divmod(outcome, 1 << len(rest))
        if high < 2:
            sides[high][low] = arm
    if isinstance(first, Constant):
        return decide(rest, sides[first.value], otherwise)
    zero, one = decide(rest, sides[0], otherwise), decide(rest, sides[1], otherwise)
    return zero if isinstance(zero, int) and zero == one else Split(first, zero, one)


def toss(builder: Builder, weights: Sequence[float]) -> Decision:
    """Toss ⌈log₂ n⌉ biased coins, and give the tree that reaches arm k with `weights[k]`."""
    possible = [k for k, weight in enumerate(weights) if weight > 0]
    bits: list[Bit] = []

    def halves(arms: list[int]) -> tuple[list[int], list[int]]:
        return arms[: (len(arms) + 1) // 2], arms[(len(arms) + 1) // 2 :]

    def bias(arms: list[int], depth: int, coin: Wire) -> Block:
        """Rotate the next coin by what the earlier ones have left possible."""
        if len(arms) == 1:
            return ()
        left, right = halves(arms)
        if depth < len(bits):
            zero, one = bias(left, depth + 1, coin), bias(right, depth + 1, coin)
            return branch(bits[depth], zero, one, builder.origin)
        odds = [sum(weights[k] for k in side) for side in (left, right)]
        return (_rotation(coin, odds[0], odds[1], builder.origin),)

    def tree(arms: list[int], depth: int) -> Decision:
        if len(arms) == 1:
            return arms[0]
        left, right = halves(arms)
        return Split(bits[depth], tree(left, depth + 1), tree(right, depth + 1))

    for _ in range((len(possible) - 1).bit_length()):
        (coin,) = builder.fresh(1)
        builder.ops += bias(possible, 0, coin)
        bits.append(builder.measure(coin))
    return tree(possible, 0)


def draw(builder: Builder, weights: Reals, wires: Sequence[Wire]) -> None:
    """Leave wires that are |0⟩ in basis state k with probability `weights[k]`, one at a time."""
    bits: list[Bit] = []

    def bias(part: Reals, depth: int, wire: Wire) -> Block:
        zero, one = part.reshape(2, -1)
        if depth == len(bits):
            return (_rotation(wire, zero.sum(), one.sum(), builder.origin),) if one.any() else ()
        arms = [bias(side, depth + 1, wire) for side in (zero, one) if side.any()]
        return branch(bits[depth], arms[0], arms[1], builder.origin) if len(arms) == 2 else arms[0]

    for wire in wires:
        builder.ops += bias(weights, 0, wire)
        bits.append(builder.measure(wire))


def _rotation(wire: Wire, zero: float, one: float, origin: Origin) -> Gate:
    """From |0⟩ to a state whose outcomes have these odds."""
    if not zero:
        return Gate("x", (wire,), (), origin)
    return Gate("ry", (wire,), (2 * math.atan2(math.sqrt(one), math.sqrt(zero)),), origin)


def leaves(decision: Decision) -> list[int]:
    if isinstance(decision, int):
        return [decision]
    return leaves(decision.zero) + leaves(decision.one)


def reaching(logic: Logic, decision: Decision, arms: Container[int]) -> Signal:
    """Whether the tree leads to one of these arms."""
    if isinstance(decision, int):
        return Constant(decision in arms)
    zero, one = reaching(logic, decision.zero, arms), reaching(logic, decision.one, arms)
    return logic.choice(decision.test, zero, one)


def _nest(builder: Builder, decision: Decision, blocks: Mapping[int, Block]) -> Block:
    """The tree as nested branches, with nothing for an arm that has no block."""
    if isinstance(decision, int):
        return blocks.get(decision, ())
    zero, one = _nest(builder, decision.zero, blocks), _nest(builder, decision.one, blocks)
    return builder.branch(decision.test, zero, one)


def emit(builder: Builder, decision: Decision, blocks: Mapping[int, Block]) -> None:
    """Emit the tree. A large arm at several leaves stands once, under a condition of its own."""
    arm, copies = Counter(leaves(decision)).most_common(1)[0]
    block = blocks.get(arm, ())
    small = copies * len(block) <= _COPIED_GATES and all(isinstance(op, Gate) for op in block)
    if copies == 1 or small:
        builder.ops.extend(_nest(builder, decision, blocks))
        return
    others = _nest(builder, decision, {**blocks, arm: ()})
    builder.ops.extend(builder.branch(reaching(builder.logic, decision, [arm]), others, block))
