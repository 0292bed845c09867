"""Writing results to standard output or to a file, and errors to standard error."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import click

from lambdarho.base import file_errors
from lambdarho.base.cautions import Caution, listening
from lambdarho.base.diagnostics import MAX_ERRORS, ProgramError, Role
from lambdarho.base.files import write_whole
from lambdarho.program import Program
from lambdarho_ir.gates import Array

REFUSED = 1

_COLOURS: dict[Role, str] = {
    "title": "red",
    "warning": "yellow",
    "marks": "red",
    "arrow": "blue",
    "note": "blue",
    "help": "cyan",
}
_programs: ContextVar[list[Program] | None] = ContextVar("programs", default=None)


@contextmanager
def warning() -> Iterator[None]:
    """Show each warning as it comes, and have `print_json` list those of each `answered_for`."""
    token = _programs.set([])
    try:
        with listening(report_warning):
            yield
    finally:
        _programs.reset(token)


def answered_for(program: Program) -> Program:
    if (programs := _programs.get()) is not None:
        programs.append(program)
    return program


def report_warning(caution: Caution) -> None:
    echo(_coloured(caution), err=True)


def print_json(fields: dict[str, object]) -> None:
    """An answer that names one `file` of several has only that one's warnings."""
    if (programs := _programs.get()) is not None:
        if len(programs) > 1 and isinstance(file := fields.get("file"), str):
            programs = [each for each in programs if each.source.path == Path(file)][:1]
        fields = fields | {"warnings": [c.to_json() for each in programs for c in each.warnings]}
    click.echo(json.dumps(fields))


def matrix_json(matrix: Array | None) -> list[list[list[float]]] | None:
    if matrix is None:
        return None
    return [[[z.real + 0.0, z.imag + 0.0] for z in row] for row in matrix.tolist()]


def report(error: ProgramError, *, as_json: bool) -> None:
    if as_json:
        print_json({"errors": [each.to_json() for each in error.errors]})
        return
    parts = [_coloured(each) for each in error.errors]
    if error.others:
        stopped = ", at which the check stopped" if len(parts) >= MAX_ERRORS else ""
        parts.append(f"{len(parts)} errors{stopped}")
    if sys.stderr.isatty():
        parts.append(f"`lrho explain {error.code}` says more.")
    echo("\n\n".join(parts), err=True)


def echo(text: str, *, err: bool = False) -> None:
    """Print text that may be styled. Colour needs a terminal that has it, and no `NO_COLOR`."""
    plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    forced = True if os.environ.get("FORCE_COLOR") else None
    click.echo(text, err=err, color=False if plain else forced)


def _coloured(error: ProgramError | Caution) -> str:
    return "".join(
        click.style(text, fg=_COLOURS[role], bold=True) if role in _COLOURS else text
        for role, text in error.pieces()
    )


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
    sources = [*program.files, *[Path("/dev/stdin")] * (program.source.name == "<stdin>")]
    if target.is_file() and any(source.exists() and target.samefile(source) for source in sources):
        raise file_errors.would_overwrite(path)
    write_whole(target, data)
