"""Choosing between the dense check and the prover, and falling back on the other."""

import math
from dataclasses import dataclass, replace

from lambdarho.base.diagnostics import TooLarge
from lambdarho.base.target_errors import refusing
from lambdarho.results.verdict import METHODS, TOLERANCE, Verdict
from lambdarho.verification.meanings import Meaning, doubt_of_loops


@dataclass(frozen=True, slots=True)
class Checking:
    method: str = "auto"
    tolerance: float = TOLERANCE

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"the method is one of {', '.join(METHODS)}, not {self.method!r}")
        if not 0 < self.tolerance < 1:
            raise ValueError("the tolerance is a number above 0 and below 1")


def decide(left: Meaning, right: Meaning, checking: Checking) -> Verdict:
    """The two have the same numbers of inputs, outputs and bits of outcome."""
    if checking.method == "aer":
        found = _densely(left, right, checking.tolerance)
    elif checking.method == "symbolic":
        found = _symbolically(left, right, checking.tolerance)
    else:
        found = _either(left, right, checking.tolerance)
    if found.difference and not found.difference.observable:
        arguments = left.pasteable(found.difference.arguments)
        found = replace(found, difference=replace(found.difference, arguments=arguments))
    return _with_rounding(found, left.rounding + right.rounding, checking.tolerance)


def _either(left: Meaning, right: Meaning, tolerance: float) -> Verdict:
    narrow, dense = left.is_narrow and right.is_narrow, None
    if narrow and left.is_short and right.is_short:
        dense = _densely_if_it_fits(left, right, tolerance)
        if isinstance(dense, Verdict):
            return dense
    found = _symbolically(left, right, tolerance)
    # Where it can, the dense check reports a difference, as an entry of the two matrices.
    if found.ok or (found.difference and not narrow):
        return found
    dense = dense or _densely_if_it_fits(left, right, tolerance)
    if isinstance(dense, Verdict) and not (dense.ok and found.difference):
        return dense if dense.ok else replace(dense, lines=found.lines)
    return found if found.difference else replace(found, reason=f"{found.reason}; and {dense}")


def _densely_if_it_fits(left: Meaning, right: Meaning, tolerance: float) -> Verdict | str:
    try:
        with refusing():
            found = _densely(left, right, tolerance)
    except TooLarge as error:
        return error.message
    return found.reason or found


def _densely(left: Meaning, right: Meaning, tolerance: float) -> Verdict:
    from lambdarho.density.loops import watching
    from lambdarho.verification.dense import compared

    with watching() as watch:
        found = compared(left, right, tolerance)
    loops = doubt_of_loops(watch.error, watch.unsummed)
    doubts = [doubt for doubt in (loops, left.doubt, right.doubt) if doubt]
    if not any(doubt.size or doubt.spoils_equality for doubt in doubts):
        return found
    # Beyond the doubts a difference stands, whatever was left out.
    if (found.distance or 0.0) > tolerance + sum(doubt.size for doubt in doubts):
        return found
    if found.ok and not any(doubt.spoils_equality for doubt in doubts):
        return found
    return Verdict(False, None, None, reason=max(doubts).reason)


def _symbolically(left: Meaning, right: Meaning, tolerance: float) -> Verdict:
    from lambdarho.verification.symbolic import proved

    return proved(left, right, tolerance)


def _with_rounding(found: Verdict, rounding: float, tolerance: float) -> Verdict:
    """The Frobenius distance can be twice the trace distance."""
    if found.ok or 2 * rounding <= tolerance or (found.distance or 0) > 2 * rounding:
        return found
    enough = 10.0 ** math.ceil(math.log10(2 * rounding))
    return replace(found, rounding=enough) if enough < 0.1 else found
