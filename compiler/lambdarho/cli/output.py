"""Writing results to standard output or to a file, and errors to standard error."""

import json
import os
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


def save(program: Program, path: str, data: bytes) -> None:
    """Write an output file, unless it is one that the program was read from."""
    target = Path(path)
    if any(target.exists() and target.samefile(source) for source in program.files):
        message = f"`{path}` is a source of this program, and would be overwritten"
        raise ProgramError("unwritable-file", message, None, "give `-o` another name")
    write_whole(target, data)
