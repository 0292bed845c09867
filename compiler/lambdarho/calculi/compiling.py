"""From a checked program, in any calculus, to a finished circuit."""

from typing import NamedTuple

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.calculi.interface import Calculus
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import with_readout
from lambdarho_ir.passes import finish
from lambdarho_ir.profiles import LoopRemains, TooManyRounds


class Settings(NamedTuple):
    """How to build a circuit, apart from its profile."""

    unroll: int | None = None
    optimize: bool = True
    reuse: bool = True
    measure: bool = False


def compile_under(profile: str, calculus: Calculus, settings: Settings) -> Compiled:
    unroll, optimize = settings.unroll, settings.optimize
    if unroll is not None and unroll < 1:
        raise ValueError("unroll must be at least 1")
    with calculus.working():
        lowered, signature = calculus.lower(lean=optimize, unroll=unroll)
        try:
            circuit = finish(
                lowered,
                profile,
                optimize=optimize,
                reuse=settings.reuse,
                unroll=unroll,
                most=calculus.limits.circuit,
            )
        except LoopRemains:
            message = f"this needs a loop, and the {profile} profile has none"
            remedy = "give `--unroll N` to allow at most N rounds, and flag the shots that run out"
            raise ProgramError("loop", message, calculus.first_loop(), remedy) from None
        except TooManyRounds:
            message = f"with {unroll:,} rounds for each loop, the circuit is too large"
            remedy = "give `--unroll` a smaller number; nested loops multiply their rounds"
            raise limits.exceeded("circuit", message, calculus.first_loop(), remedy) from None
        circuit = with_readout(circuit) if settings.measure else circuit
        return Compiled(str(signature), circuit, profile, calculus.limits)
