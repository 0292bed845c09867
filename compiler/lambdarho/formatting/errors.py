"""Refusals to write a formatted file back."""

from lambdarho.base.diagnostics import ProgramError

_RESAVE = "save it as UTF-8, and format it again"


def not_text(name: str) -> ProgramError:
    message = f"`{name}` has bytes that are not text, and they would be lost"
    return ProgramError("unwritable-file", message, None, _RESAVE)


def cannot_encode(name: str) -> ProgramError:
    message = f"`{name}` is not UTF-8, and its encoding cannot hold the result"
    return ProgramError("unwritable-file", message, None, _RESAVE)
