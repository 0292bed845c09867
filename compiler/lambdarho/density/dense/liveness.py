"""Where each lane is needed for the last time. The work is in proportion to the steps."""

from lambdarho.base.collector import uncollected
from lambdarho.density.dense.folding import folded
from lambdarho.density.dense.steps import Apply, Branch, Compute, Loop, Prepare, Step, Toss


def mark(block: list[Step], live: set[int]) -> None:
    """Note the deaths on each step, leave out the sums that nothing reads, and fold short lives.

    `live` holds the lanes that are needed after the block, and then those needed before it.
    """
    with uncollected():
        _Pass(live, marking=True).block(block)


class _Pass:
    """Each method moves `live` backwards, and returns the lanes that it has added or taken away."""

    def __init__(self, live: set[int], *, marking: bool) -> None:
        self.live = live
        self.marking = marking

    def block(self, block: list[Step]) -> set[int]:
        live = self.live
        kept: list[Step] = []
        changed: set[int] = set()
        for step in reversed(block):
            if isinstance(step, Branch):
                changed ^= self._branch(step)
            elif isinstance(step, Loop):
                changed ^= self._loop(step)
            elif isinstance(step, Apply):
                step.dead = flipped = set(step.reads) - live
                live |= flipped
                changed ^= flipped
            elif self.marking and isinstance(step, Compute | Toss) and live.isdisjoint(step.writes):
                continue
            else:
                reads, writes = set(step.reads), set(step.writes)
                step.dead = (reads | writes) - live
                flipped = (reads - live) | ((writes & live) - reads)
                live ^= flipped
                changed ^= flipped
            kept.append(step)
            if self.marking and isinstance(step, Prepare) and len(kept) > 1:
                after = kept[-2]
                if isinstance(after, Apply) and (both := folded(step, after)):
                    kept[-2:] = [both]
        block[:] = reversed(kept)
        return changed

    def _branch(self, step: Branch) -> set[int]:
        live, changes = self.live, []
        for arm in step.arms:
            changes.append(self.block(arm.steps))
            live ^= changes[-1]
        lanes = set(step.reads).union(*changes)
        needs = [(lanes & live) ^ changed for changed in changes]
        before = {lane for lane in set(step.reads).union(*needs) if abs(lane) < step.first}
        for arm, needed in zip(step.arms, needs, strict=True):
            arm.dead = before - needed
        flipped = (lanes & live) ^ before
        live ^= flipped
        return flipped

    def _loop(self, step: Loop) -> set[int]:
        live = self.live
        used, written = _lanes(step.body)
        after = used & live
        exposed = {step.again}
        _Pass(exposed, marking=False).block(step.body)
        carried = after | {lane for lane in exposed if abs(lane) < step.first}
        if self.marking:
            mark(step.body, carried | {step.again})
        step.carried, step.dead = carried, carried - after
        step.assigned = tuple(lane for lane in carried & written if lane > 0)
        flipped = after ^ {lane for lane in carried if abs(lane) < step.first}
        live ^= flipped
        return flipped


def _lanes(block: list[Step]) -> tuple[set[int], set[int]]:
    """All the lanes of a block, and those that it writes."""
    read: set[int] = set()
    written: set[int] = set()
    pending = list(block)
    for step in pending:
        read.update(step.reads)
        written.update(step.writes)
        if isinstance(step, Branch):
            pending += [inner for arm in step.arms for inner in arm.steps]
        elif isinstance(step, Loop):
            pending += step.body
    return read | written, written
