"""Forgetting each qubit and bit after its last use, so that cost follows what is alive."""

from typing import NamedTuple, assert_never

from lambdarho_targets.exact.steps import Apply, Forget, If, Observe, Step, While, Write, nested


class Live(NamedTuple):
    qubits: frozenset[int]
    bits: frozenset[int]

    def union(self, other: "Live") -> "Live":
        return Live(self.qubits | other.qubits, self.bits | other.bits)


def with_forgetting(steps: list[Step], live: Live) -> tuple[list[Step], Live]:
    """The steps with `Forget` put in, and what is live before them, given what is live after."""
    backwards: list[Step] = []
    for step in reversed(steps):
        match step:
            case Apply(gate, (a, b)) if gate.name == "swap" and len(live.qubits & {a, b}) == 1:
                # What the other qubit held moves to one that is dead, so it is dead already.
                used = Live(live.qubits | {a, b}, live.bits)
                before = Live(live.qubits ^ {a, b}, live.bits)
            case Apply():
                before = used = Live(live.qubits.union(step.qubits), live.bits)
            case Observe(qubit, bit) if qubit not in live.qubits and bit not in live.bits:
                continue  # Nothing sees it, and it would keep the qubit alive until here.
            case Observe(qubit, bit):
                used = Live(live.qubits | {qubit}, live.bits | {bit})
                before = Live(used.qubits, live.bits - {bit})
            case Write(bits) if live.bits.isdisjoint(bits):
                continue
            case Write(bits, value):
                used = Live(live.qubits, live.bits.union(bits, value.bits))
                before = Live(live.qubits, live.bits.difference(bits) | value.bits)
            case Forget():
                used, before = live, Live(live.qubits - step.qubits, live.bits)
            case If(condition):
                then, for_then = with_forgetting(step.then, live)
                otherwise, for_otherwise = with_forgetting(step.otherwise, live)
                before = for_then.union(for_otherwise).union(Live(frozenset(), condition.bits))
                then = forget(before, for_then) + then
                step, used = If(condition, then, forget(before, for_otherwise) + otherwise), live
            case While():
                step, before = _loop(step, live)
                used = before
            case _:
                assert_never(step)
        backwards += [*forget(used, live), step]
        live = before
    return backwards[::-1], live


def forget(have: Live, need: Live) -> list[Step]:
    qubits, bits = have.qubits - need.qubits, have.bits - need.bits
    return [Forget(qubits, bits)] if qubits or bits else []


def _loop(loop: While, after: Live) -> tuple[While, Live]:
    head = after.union(Live(frozenset(), loop.condition.bits))
    while True:
        body, needed = with_forgetting(loop.body, head)
        if head.union(needed) == head:
            written = {step.bit for step in nested(body) if isinstance(step, Observe)}
            written.update(*(step.bits for step in nested(body) if isinstance(step, Write)))
            carried = head.bits & written
            return While(loop.condition, forget(head, needed) + body, head.qubits, carried), head
        head = head.union(needed)
