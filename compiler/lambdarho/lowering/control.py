"""Branches and loops. Their arms join again, so that what follows is lowered once.

A join may overwrite a wire that some arm returns and another does not. That is sound because
values are affine: what any arm uses is out of everyone else's reach afterwards.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lambdarho.lowering import decisions
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.values import (
    Choice,
    Constant,
    Decision,
    Result,
    Signal,
    Split,
    Value,
    Wires,
)
from lambdarho_ir.circuit import Bit, Gate, Loop, Op, Origin, Wire, rename, touched


@dataclass(slots=True)
class _Arm:
    ops: list[Op]
    result: Result


def branch_on(builder: Builder, decision: Decision, lower_arm: Callable[[int], Value]) -> Value:
    """Lower each arm that the tree can reach, once, and join their values."""
    if isinstance(decision, int):
        return lower_arm(decision)
    outer_wires, outer_bits = builder.wires, builder.bits
    blocks: dict[int, list[Op]] = {}
    values: dict[int, Value] = {}
    for k in sorted(set(decisions.leaves(decision))):
        with builder.writing([]) as blocks[k]:
            values[k] = lower_arm(k)
    arms = [
        _Arm(blocks[k], value if isinstance(value, Result) else Result((), value.wires))
        for k, value in values.items()
        if isinstance(value, Wires | Result)
    ]
    first = next(iter(values.values()))
    joined: Value
    if arms:
        _pad(builder, arms)
        signals = _join_signals(builder, arms, outer_bits)
        wires = arms[0].result.wires
        if len(arms) == 1 or any(arm.result.wires is not wires for arm in arms):
            wires = _meeting_wires(builder, arms, outer_wires)
            for arm in arms:
                _move_onto(arm, wires, outer_wires, builder.origin)
        joined = Result(signals, wires) if isinstance(first, Result) else Wires(wires)
    else:
        same = all(value is first for value in values.values())
        joined = first if same else Choice(decision, values)
    decisions.emit(builder, decision, {k: tuple(ops) for k, ops in blocks.items()})
    return joined


def loop(
    builder: Builder,
    wires: tuple[Wire, ...],
    lower_round: Callable[[], Result],
    outcome: int,
    *,
    goes_on: bool,
) -> Result:
    """Run rounds for as long as they give this outcome, or else until one does.

    Each round leaves the state on the wires where it found it, followed by new ones if it has
    grown. The result is the last round's.
    """
    outer_wires, outer_bits = builder.wires, builder.bits
    with builder.writing([]) as ops:
        result = lower_round()
    with builder.writing(ops):
        done = decisions.decide(result.signals, {outcome: int(not goes_on)}, int(goes_on))
        if isinstance(done, Split) and (done.zero, done.one) == (0, 1) and done.bit >= outer_bits:
            flag = done.bit
        else:
            (spare,) = builder.fresh(1)
            ops += decisions.flip_if(done, 1, spare, builder.origin)
            flag = builder.measure(spare)
    wires += builder.fresh(max(0, len(result.wires) - len(wires)))
    _move_onto(_Arm(ops, result), wires[: len(result.wires)], outer_wires, builder.origin)
    builder.write(flag, Constant.ZERO)
    builder.ops.append(Loop(flag, False, tuple(ops), builder.origin))
    return Result(result.signals, wires)


def _pad(builder: Builder, arms: Sequence[_Arm]) -> None:
    """Arms that go on to different places may differ in width. The narrower ones get |0⟩s."""
    width = max(len(arm.result.wires) for arm in arms)
    for arm in arms:
        if missing := width - len(arm.result.wires):
            with builder.writing(arm.ops):
                arm.result = Result(arm.result.signals, arm.result.wires + builder.fresh(missing))


def _join_signals(builder: Builder, arms: Sequence[_Arm], outer_bits: int) -> tuple[Signal, ...]:
    bits = max(len(arm.result.signals) for arm in arms)
    joined: list[Signal] = []
    renamed: list[dict[Bit, Bit]] = [{} for _ in arms]
    for column in zip(*(arm.result.padded(bits) for arm in arms), strict=True):
        if len(set(column)) == 1:
            joined.append(column[0])
            continue
        joined.append(bit := builder.name_bit())
        for arm, names, signal in zip(arms, renamed, column, strict=True):
            if not isinstance(signal, Constant) and signal >= outer_bits:
                names[signal] = bit
            else:
                with builder.writing(arm.ops):
                    builder.write(bit, signal)
    for arm, names in zip(arms, renamed, strict=True):
        if names:
            arm.ops[:] = rename(arm.ops, {}, names)
    return tuple(joined)


def _meeting_wires(builder: Builder, arms: Sequence[_Arm], outer_wires: int) -> tuple[Wire, ...]:
    """For each position, the wire from outside that most arms have there, or else a new one."""
    chosen: dict[Wire, None] = {}
    for column in zip(*(arm.result.wires for arm in arms), strict=True):
        votes = Counter(wire for wire in column if wire < outer_wires and wire not in chosen)
        chosen[max(votes, key=votes.__getitem__) if votes else builder.name_wires(1)[0]] = None
    return tuple(chosen)


def _move_onto(arm: _Arm, targets: Sequence[Wire], outer_wires: int, origin: Origin) -> None:
    """Leave the arm's state on the targets: by renaming the wires it made, or else by swaps."""
    wires = list(arm.result.wires)
    if wires == list(targets):
        return
    busy = touched(arm.ops) | set(wires)
    names = {
        wire: target
        for wire, target in zip(wires, targets, strict=True)
        if wire >= outer_wires and target not in busy
    }
    arm.ops[:] = rename(arm.ops, names, {})
    wires = [names.get(wire, wire) for wire in wires]
    position = {wire: k for k, wire in enumerate(wires)}
    for k, target in enumerate(targets):
        if (wire := wires[k]) != target:
            arm.ops.append(Gate("swap", (wire, target), (), origin))
            del position[wire]
            if target in position:
                displaced = position.pop(target)
                wires[displaced], position[wire] = wire, displaced
