"""From a checked program, in any calculus, to a finished circuit."""

from typing import NamedTuple

from lambdarho.base.source import span_of
from lambdarho.calculi import errors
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
    conditions: str | None = None
    """`bits` or `expressions`. None is `bits`, except that a run picks by its device."""
    basis: str | None = None
    """`cx` leaves no other gate on several qubits."""
    erase: bool = True
    """Whether a measurement may clear a spare qubit in place of a Toffoli."""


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
                conditions="bits" if settings.conditions is None else settings.conditions,
                basis=settings.basis,
                erase=settings.erase,
            )
        except LoopRemains as loop:
            raise errors.loop_remains(profile, span_of(loop.origin) or calculus.span) from None
        except TooManyRounds as loop:
            raise errors.too_many_rounds(unroll, span_of(loop.origin) or calculus.span) from None
        circuit = with_readout(circuit) if settings.measure else circuit
        return Compiled(str(signature), circuit, profile, calculus.limits)
