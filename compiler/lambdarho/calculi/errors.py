"""Refusals that are the same in every calculus."""

from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source, Span


def lacks(calculus: str, what: str, source: Source) -> ProgramError:
    remedy = "this works on λρ and its relatives"
    return ProgramError("not-in-calculus", f"{calculus} has no {what}", Span(source, 0, 0), remedy)


def no_such_strategy(calculus: str, strategy: str, known: Sequence[str]) -> ProgramError:
    message = f"{calculus} has no strategy `{strategy}`"
    return ProgramError("not-in-calculus", message, None, f"use {' or '.join(known)}")


def loop_remains(profile: str, loop: Span) -> ProgramError:
    message = f"this needs a loop, and the {profile} profile has none"
    remedy = "give `--unroll N` to allow at most N rounds, and flag the shots that run out"
    return ProgramError("loop", message, loop, remedy)


def too_many_rounds(rounds: int | None, loop: Span) -> ProgramError:
    message = f"with {rounds:,} rounds for each loop, the circuit is too large"
    remedy = "give `--unroll` a smaller number; nested loops multiply their rounds"
    return limits.exceeded("circuit", message, loop, remedy)
