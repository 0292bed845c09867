"""Reading sources and writing results, with errors that a user can act on."""

import os
import shutil
from pathlib import Path
from typing import BinaryIO

from lambdarho.base import file_errors, limits
from lambdarho.base.diagnostics import did_you_mean
from lambdarho.base.source import Source, Span


def read_source(path: Path, wanted_at: Span | None = None) -> Source:
    """Read a file. An error points at `wanted_at` if another source asked for it."""
    return Source.of_bytes(file_bytes(path, wanted_at), str(path), path)


def file_bytes(path: Path, wanted_at: Span | None = None) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream_bytes(stream, str(path))
    except (OSError, ValueError) as error:
        missing = isinstance(error, FileNotFoundError)
        close = did_you_mean(path.name, _neighbours(path)) if missing else None
        raise file_errors.unreadable_file(path, error, close, wanted_at) from None


def read_stream(stream: BinaryIO, name: str, path: Path | None = None) -> Source:
    return Source.of_bytes(stream_bytes(stream, name), name, path)


def stream_bytes(stream: BinaryIO, name: str) -> bytes:
    """This stops at the limit, since a device or a pipe may have no end."""
    most, data = limits.current().source, bytearray()
    while chunk := stream.read(1 << 20):
        data += chunk
        if len(data) > most:
            raise file_errors.too_many_bytes(name, most)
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
        raise file_errors.unwritable_file(path, error) from None


def _neighbours(path: Path) -> list[str]:
    try:
        return [entry.name for entry in path.parent.iterdir()]
    except OSError:
        return []
