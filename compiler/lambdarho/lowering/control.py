"""Branches and loops. Their arms join again, so that what follows is lowered once.

A join may overwrite a wire that some arm returns and another does not. That is sound because
each wire has one owner: what any arm uses is out of everyone else's reach afterwards. The wire may
be entangled with one that lives on, and overwriting it is then the discard that the program means.

Bits have many readers, so none is overwritten. A join writes new bits, and a loop its own.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence

from lambdarho.lowering import decisions
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.forks import Call, Fork, swaps_onto
from lambdarho.lowering.signals import Constant, Signal
from lambdarho.lowering.values import Choice, Decision, Result, Value, Wires
from lambdarho_ir.circuit import Bit, Loop, Op, Wire
from lambdarho_ir.records import dataclass

# Sharing a call costs up to two more conditions, so it is kept for one that has many.
_SHARED_BRANCHES = 8


@dataclass(slots=True)
class _Arm:
    ops: list[Op]
    result: Result


class Control:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._forks: list[Fork] = []
        """The branches that are being lowered, from the outermost."""
        self._branches = 0
        self._paths_given = 0
        self._free_calls: dict[tuple[Hashable, Wires], Choice] = {}
        """Those that only gave a choice. Arms that get the same one can share its call."""

    @property
    def in_arm(self) -> bool:
        return bool(self._forks)

    def branch(self, decision: Decision, lower_arm: Callable[[int], Value]) -> Value:
        """Lower each arm that the tree can reach, once, and join their values."""
        if isinstance(decision, int):
            return lower_arm(decision)
        builder = self.builder
        outer_wires, outer_bits = builder.wires, builder.bits
        self._branches += 1
        self._forks.append(fork := Fork(decision, outer_bits))
        values: dict[int, Value] = {}
        for k in sorted(set(decisions.leaves(decision))):
            with builder.writing(fork.open(k)):
                values[k] = lower_arm(k)
        self._forks.pop()
        if fork.shared:  # What a shared call has made belongs to no one arm.
            outer_wires, outer_bits = builder.wires, builder.bits
        arms = [
            _Arm(fork.blocks[k], value if isinstance(value, Result) else Result((), value.wires))
            for k, value in values.items()
            if isinstance(value, Wires | Result)
        ]
        joined = first = next(iter(values.values()))
        if arms:
            result = _join(builder, arms, outer_wires, outer_bits)
            joined = result if isinstance(first, Result) else Wires(result.wires)
        elif any(value is not first for value in values.values()):
            joined = Choice(decision, values)
        fork.emit(builder)
        return joined

    def call(self, function: Hashable, argument: Value, lower: Callable[[], Value]) -> Value:
        """Lower an application, unless an earlier arm has made the same one: then share that."""
        builder = self.builder
        fork = self._forks[-1] if self._forks else None
        if not (fork and isinstance(argument, Wires)):
            return lower()
        if known := self._free_calls.get((function, argument)):
            return known
        on_top = builder.ops is fork.blocks[fork.arm]
        if on_top and (shared := fork.share(builder, function, argument.wires)):
            return shared
        start, branches, paths = len(builder.ops), self._branches, self._paths_given
        own_bits, reused = range(fork.outer_bits, builder.bits), len(builder.speller.reused)
        value = lower()
        if self._paths_given > paths:  # It has relied on this arm's condition.
            return value
        if len(builder.ops) == start:
            if isinstance(value, Choice):
                self._free_calls[function, argument] = value
        elif (
            on_top
            and self._branches - branches >= _SHARED_BRANCHES
            # Another arm would lack the bits that this one assigned before the call.
            and not any(bit in own_bits for bit in builder.speller.reused[reused:])
        ):
            fork.offer(function, Call(fork.arm, start, len(builder.ops), argument.wires, value))
        return value

    def path(self) -> Signal:
        """What holds wherever the code that is being lowered runs."""
        self._paths_given += 1
        logic = self.builder.logic
        return logic.all([decisions.reaching(logic, f.decision, [f.arm]) for f in self._forks])

    def loop(
        self,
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
        builder = self.builder
        outer_wires, outer_bits, origin = builder.wires, builder.bits, builder.origin
        with builder.writing([]) as ops:
            result = lower_round()
            builder.origin = origin
            ends = decisions.decide(result.signals, {outcome: int(not goes_on)}, int(goes_on))
            done = decisions.reaching(builder.logic, ends, [1])
            # The flag is cleared before the loop, which a bit from outside must not be.
            if isinstance(done, int) and done >= outer_bits:
                flag = done
            else:
                builder.write(flag := builder.name_bit(), done)
        wires += builder.fresh(max(0, len(result.wires) - len(wires)))
        _move_onto(builder, _Arm(ops, result), wires[: len(result.wires)], outer_wires)
        builder.write(flag, Constant.ZERO)
        builder.ops.append(Loop(flag, False, tuple(ops), origin))
        return Result(result.signals, wires)


def _join(builder: Builder, arms: Sequence[_Arm], outer_wires: int, outer_bits: int) -> Result:
    _pad(builder, arms)
    signals = _join_signals(builder, arms, outer_bits)
    wires = arms[0].result.wires
    if any(arm.result.wires is not wires for arm in arms):
        wires = _meeting_wires(builder, arms, outer_wires)
        for arm in arms:
            _move_onto(builder, arm, wires, outer_wires)
    return Result(signals, wires)


def _pad(builder: Builder, arms: Sequence[_Arm]) -> None:
    """Arms that go on to different places may differ in width. The narrower ones get |0⟩s."""
    width = max(len(arm.result.wires) for arm in arms)
    for arm in arms:
        if missing := width - len(arm.result.wires):
            with builder.writing(arm.ops):
                arm.result = Result(arm.result.signals, arm.result.wires + builder.fresh(missing))


def _join_signals(builder: Builder, arms: Sequence[_Arm], outer_bits: int) -> tuple[Signal, ...]:
    bits = max(len(arm.result.signals) for arm in arms)
    columns = list(zip(*(arm.result.padded(bits) for arm in arms), strict=True))
    names = {col: builder.name_bit() for col in dict.fromkeys(columns) if len(set(col)) > 1}
    renamed = builder.renaming.bits
    for k, arm in enumerate(arms if names else ()):
        with builder.writing(arm.ops):
            for column, bit in names.items():
                signal = column[k]
                if isinstance(signal, int) and signal >= outer_bits and signal not in renamed:
                    renamed[Bit(signal)] = bit
                else:
                    builder.write(bit, signal)
    return tuple([names.get(column, column[0]) for column in columns])


def _meeting_wires(builder: Builder, arms: Sequence[_Arm], outer_wires: int) -> tuple[Wire, ...]:
    """For each position, the wire from outside that most arms have there, or else a new one."""
    chosen: dict[Wire, None] = {}
    for column in zip(*(arm.result.wires for arm in arms), strict=True):
        votes = Counter(wire for wire in column if wire < outer_wires and wire not in chosen)
        chosen[max(votes, key=votes.__getitem__) if votes else builder.name_wires(1)[0]] = None
    return tuple(chosen)


def _move_onto(builder: Builder, arm: _Arm, targets: Sequence[Wire], outer_wires: int) -> None:
    """Leave the arm's state on the targets: by renaming the wires it made, or else by swaps."""
    wires = arm.result.wires
    if wires == tuple(targets):
        return
    wishes = {w: target for w, target in zip(wires, targets, strict=True) if w >= outer_wires}
    names = builder.renaming.grant(wishes, arm.ops, wires)
    arm.ops += swaps_onto([names.get(wire, wire) for wire in wires], targets, builder.origin)
