"""The prover's answer, as a verdict."""

from lambdarho.base import limits
from lambdarho.base.source import span_of
from lambdarho.density.distance import Difference
from lambdarho.results.verdict import Line, Verdict
from lambdarho.verification.loop_limits import MOST_ROUNDS, LoopLimits
from lambdarho.verification.meanings import Meaning
from lambdarho.verification.prover import Different, Equal, prove
from lambdarho.verification.prover.refuting import Refutation
from lambdarho.verification.recording import Recording
from lambdarho_ir.circuit import Loop, Origin, walk


def proved(left: Meaning, right: Meaning, tolerance: float) -> Verdict:
    if isinstance(other := right.recording(), str):
        return _undecided(other)
    if isinstance(one := left.recording(), str):
        return _undecided(one)
    if not (one.as_written or other.as_written):
        return _proved(one, other, tolerance, parts=1)
    found = _proved(one, other, tolerance, parts=2)
    if not found.reason:
        return found
    return _proved(one.as_written or one, other.as_written or other, tolerance, parts=2)


def _proved(one: Recording, other: Recording, tolerance: float, parts: int) -> Verdict:
    """This gets one in so many parts of the work."""
    steps = limits.current().proof // parts
    found = prove(
        one.circuit, other.circuit, tolerance, steps, _error(one) + _error(other), LoopLimits(steps)
    )
    if isinstance(found, Equal):
        return Verdict(True, found.bound, None, method="symbolic")
    lines = _lines(found.parting)
    if isinstance(found, Different):
        witness = found.refutation
        difference = _difference(witness)
        return Verdict(False, witness.distance, difference, method="symbolic", lines=lines)
    flag = (
        f"; `--limit proof=N`, which is now {limits.current().proof:,}, allows more work"
        * found.ran_out
    )
    return _undecided(found.reason + flag, found.bound, lines)


def _error(side: Recording) -> float:
    """A recording counts the error of a loop's body once."""
    loops = side.error and any(isinstance(op, Loop) for op in walk(side.circuit.body))
    return side.error * (MOST_ROUNDS if loops else 1)


def _undecided(reason: str, bound: float | None = None, lines: tuple[Line, ...] = ()) -> Verdict:
    return Verdict(False, bound, None, method=None, reason=reason, lines=lines)


def _difference(found: Refutation) -> Difference:
    factors = [f"{letter}[{qubit}]" for qubit, letter in found.outputs.items()]
    factors += [f"(-1)^b[{bit}]" for bit in found.bits]
    arguments = (found.input,) if found.input else ()
    left, right = map(complex, found.means)
    return Difference(arguments, None, "", "", left, right, " ".join(factors))


def _lines(parting: tuple[Origin, Origin]) -> tuple[Line, ...]:
    spans = filter(None, map(span_of, parting))
    return tuple(dict.fromkeys(Line(span.source.name, span.line) for span in spans))
