"""Refusals that come from the machine, and not from the program."""

from lambdarho.base.diagnostics import ProgramError


def system(cause: MemoryError | OSError) -> ProgramError:
    reason = "out of memory" if isinstance(cause, MemoryError) else str(cause)
    return ProgramError("system", reason, None, "free some memory or disk, and try again")
