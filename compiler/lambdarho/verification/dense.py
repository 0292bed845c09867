"""The dense check: both sides as Choi states, with a circuit's from Aer."""

import math

from lambdarho.base.signature import Signature
from lambdarho.density.channels import Channel
from lambdarho.density.closeness import Closeness
from lambdarho.density.distance import distance, largest_difference, shortfall, trace
from lambdarho.results.verdict import Verdict
from lambdarho.verification.meanings import Meaning


def compared(left: Meaning, right: Meaning, tolerance: float) -> Verdict:
    signature = left.signature
    meant, found = left.channel(), right.channel()
    if right.flagged:
        return _as_part(meant, found, signature, tolerance)
    gap, closeness = distance(meant, found), Closeness(meant, found)
    # The Frobenius distance shrinks as states grow mixed, by at most the root of the dimension.
    rows = sum(len(block) for block in (meant | found).values())
    ok = gap <= tolerance and (
        math.sqrt(rows) * gap / 2 <= tolerance or closeness.trace_distance <= tolerance
    )
    difference = None if ok else largest_difference(meant, found, signature)
    decisive = closeness.trace_distance if gap <= tolerance and not ok else None
    return Verdict(ok, gap, difference, None, decisive, closeness=closeness)


def _as_part(meant: Channel, found: Channel, signature: Signature, tolerance: float) -> Verdict:
    """The first bit of each outcome that was found says whether a loop ran out."""
    flag = 1 << (signature.bits or 0)
    ended: Channel = {
        key if signature.bits else None: block
        for key, block in found.items()
        if key is not None and key < flag
    }
    exhausted = trace({key: block for key, block in found.items() if key and key >= flag})
    # What never leaves the program's loops runs out too, and is no part of its meaning.
    gap, in_trace = shortfall(meant, ended, exhausted - (1 - trace(meant)))
    return Verdict(max(gap, in_trace) <= tolerance, gap, None, exhausted)
