"""Refusals to read or write a file."""

from pathlib import Path

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span


def unreadable_file(
    path: Path, error: Exception, close: str | None, span: Span | None
) -> ProgramError:
    remedy = close or "check the path, and that it names a file that you may read"
    message = f"cannot read `{path}`: {_reason(error)}"
    return ProgramError("unreadable-file", message, span, remedy)


def too_many_bytes(name: str, most: int) -> ProgramError:
    message = f"`{name}` has more than {most:,} bytes"
    return limits.exceeded("source", message, None, "check that this is the program")


def unwritable_file(path: Path, error: Exception) -> ProgramError:
    message = f"cannot write `{path}`: {_reason(error)}"
    remedy = "name a file in a folder that exists and that you may write to"
    return ProgramError("unwritable-file", message, None, remedy)


def would_overwrite(path: str) -> ProgramError:
    message = f"`{path}` is a source of this program, and would be overwritten"
    return ProgramError("unwritable-file", message, None, "give `-o` another name")


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
