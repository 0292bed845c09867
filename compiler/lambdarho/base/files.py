"""Reading sources and writing results, with errors that a user can act on."""

import os
import shutil
from pathlib import Path
from typing import BinaryIO

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, did_you_mean
from lambdarho.base.source import Source, Span


def read_source(path: Path, wanted_at: Span | None = None) -> Source:
    """Read a file. An error points at `wanted_at` if another source asked for it."""
    return Source.of_bytes(file_bytes(path, wanted_at), str(path), path)


def file_bytes(path: Path, wanted_at: Span | None = None) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream_bytes(stream, str(path))
    except (OSError, ValueError) as error:
        remedy = "check the path, and that it names a file that you may read"
        if isinstance(error, FileNotFoundError):
            remedy = did_you_mean(path.name, _neighbours(path)) or remedy
        message = f"cannot read `{path}`: {_reason(error)}"
        raise ProgramError("unreadable-file", message, wanted_at, remedy) from None


def read_stream(stream: BinaryIO, name: str, path: Path | None = None) -> Source:
    return Source.of_bytes(stream_bytes(stream, name), name, path)


def stream_bytes(stream: BinaryIO, name: str) -> bytes:
    """This stops at the limit, since a device or a pipe may have no end."""
    most, data = limits.current().source, bytearray()
    while chunk := stream.read(1 << 20):
        data += chunk
        if len(data) > most:
            message = f"`{name}` has more than {most:,} bytes"
            raise limits.exceeded("source", message, None, "check that this is the program")
    return bytes(data)


def write_whole(path: Path, data: bytes) -> None:
    """Write all of the file or none of it."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".lrho-{os.getpid()}.tmp"
    try:
        if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
            path.write_bytes(data)
            return
        try:
            scratch.write_bytes(data)
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        message = f"cannot write `{path}`: {_reason(error)}"
        remedy = "name a file in a folder that exists and that you may write to"
        raise ProgramError("unwritable-file", message, None, remedy) from None


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


def _neighbours(path: Path) -> list[str]:
    try:
        return [entry.name for entry in path.parent.iterdir()]
    except OSError:
        return []
