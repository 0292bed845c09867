"""The arms of one branch, and the calls that they share.

Where two arms call one function, the branch can close before the call and open again after it:
`{A f B, C f D}` becomes `{A, C} f {B, D}`. Without this, n nested choices that each wrap the last
function would take 2^n copies of the first.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from lambdarho.lowering import decisions
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.values import Decision, Result, Value, Wires
from lambdarho_ir.circuit import Gate, Op, Origin, Wire
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """An application that took up `start:stop` of an arm's operations."""

    arm: int
    start: int
    stop: int
    argument: tuple[Wire, ...]
    value: Value


class Fork:
    def __init__(self, decision: Decision, outer_bits: int) -> None:
        self.decision, self.outer_bits = decision, outer_bits
        self.blocks: dict[int, list[Op]] = {}
        self.arm = 0
        """The one that is being lowered."""
        self.shared: dict[Call, dict[int, int]] = {}
        """Calls of one arm that do not overlap, and where each other arm joins them."""
        self._offers: dict[Hashable, list[Call]] = defaultdict(list)
        self._last: Call | None = None
        """The last call that the present arm has joined."""

    def open(self, arm: int) -> list[Op]:
        self.arm, self._last = arm, None
        return self.blocks.setdefault(arm, [])

    def offer(self, function: Hashable, call: Call) -> None:
        self._offers[function].append(call)

    def share(self, builder: Builder, function: Hashable, wires: tuple[Wire, ...]) -> Value | None:
        """The value of an earlier arm's call of this function, if the present arm can join it."""
        call = next((c for c in self._offers.get(function, ()) if self._fits(c, wires)), None)
        if call is None:
            return None
        swaps = swaps_onto(wires, call.argument, builder.origin)
        builder.ops += swaps
        self.shared.setdefault(call, {})[self.arm] = len(builder.ops)
        self._last = call
        if set(wires) == set(call.argument):
            return call.value
        # The swaps have displaced what this arm may still need, so they are undone.
        assert isinstance(call.value, Wires | Result)
        builder.ops += reversed(swaps)
        home: dict[Wire, Wire] = {}
        for one, other in (swap.wires for swap in swaps):
            home[one], home[other] = home.get(other, other), home.get(one, one)
        return replace(call.value, wires=tuple([home.get(w, w) for w in call.value.wires]))

    def _fits(self, call: Call, wires: tuple[Wire, ...]) -> bool:
        if call.arm == self.arm or len(call.argument) != len(wires):
            return False
        if self._last and call.start < self._last.stop:
            return False
        if not isinstance(call.value, Wires | Result) and set(wires) != set(call.argument):
            return False
        return call in self.shared or all(
            other.arm == call.arm and (other.stop <= call.start or call.stop <= other.start)
            for other in self.shared
        )

    def emit(self, builder: Builder) -> None:
        done = dict.fromkeys(self.blocks, 0)
        for call in sorted(self.shared, key=lambda call: call.start):
            stops = {**self.shared[call], call.arm: call.start}
            before = {k: tuple(self.blocks[k][done[k] : stop]) for k, stop in stops.items()}
            decisions.emit(builder, self.decision, before)
            body = tuple(self.blocks[call.arm][call.start : call.stop])
            if len(stops) < len(self.blocks):
                test = decisions.reaching(builder.logic, self.decision, stops)
                body = builder.branch(test, (), body)
            builder.ops += body
            done |= {**stops, call.arm: call.stop}
        rest = {k: tuple(ops[done[k] :]) for k, ops in self.blocks.items()}
        decisions.emit(builder, self.decision, rest)


def swaps_onto(sources: Sequence[Wire], targets: Sequence[Wire], origin: Origin) -> list[Gate]:
    """Swaps that take what each source holds to its target."""
    wires = list(sources)
    position = {wire: k for k, wire in enumerate(wires)}
    swaps = []
    for k, target in enumerate(targets):
        if (wire := wires[k]) != target:
            swaps.append(Gate("swap", (wire, target), (), origin))
            del position[wire]
            if target in position:
                displaced = position.pop(target)
                wires[displaced], position[wire] = wire, displaced
    return swaps
