"""Writing results to standard output or to a file, and errors to standard error."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from lambdarho.diagnostics import ProgramError
from lambdarho.files import write_whole
from lambdarho.program import Program
from lambdarho_ir.gates import Array

REFUSED = 1


def print_json(fields: dict[str, object]) -> None:
    click.echo(json.dumps(fields))


def matrix_json(matrix: Array | None) -> list[list[list[float]]] | None:
    if matrix is None:
        return None
    return [[[z.real + 0.0, z.imag + 0.0] for z in row] for row in matrix.tolist()]


def report(error: ProgramError, *, as_json: bool) -> None:
    if as_json:
        print_json({"errors": [error.to_json()]})
        return
    heading, _, rest = str(error).partition("\n")
    colour = False if os.environ.get("NO_COLOR") else None
    click.echo(f"{click.style(heading, fg='red', bold=True)}\n{rest}", err=True, color=colour)


@contextmanager
def progress(noun: str) -> Iterator[Callable[[int, int], None]]:
    """A count of the work that is done, on a line of a terminal that is wiped at the end."""

    def show(done: int, total: int) -> None:
        _status(f"{done:,} of {total:,} {noun}")

    try:
        yield show
    finally:
        _status("")


def _status(text: str) -> None:
    if sys.stderr.isatty():
        # The cursor goes back to the start, so that a message writes over the count.
        sys.stderr.write(f"\r\x1b[K{text}\r")
        sys.stderr.flush()


def save(program: Program, path: str, data: bytes) -> None:
    """Write an output file, unless it is one that the program was read from."""
    target = Path(path)
    if any(target.exists() and target.samefile(source) for source in program.files):
        message = f"`{path}` is a source of this program, and would be overwritten"
        raise ProgramError("unwritable-file", message, None, "give `-o` another name")
    write_whole(target, data)
