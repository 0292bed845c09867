"""The command that formats programs."""

import sys
from pathlib import Path

import click

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, printable
from lambdarho.base.files import file_bytes, stream_bytes, write_whole
from lambdarho.base.source import Source
from lambdarho.calculi import circuit_errors
from lambdarho.calculi.given import is_circuit
from lambdarho.formatting import format_bytes
from lambdarho.terminal import options
from lambdarho.terminal.output import REFUSED, report


@click.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("-e", "text", metavar="TEXT", help="The program itself, in place of FILE.")
@click.option("--check", is_flag=True, help="Write nothing, and name the files that would change.")
@click.option("--ascii", "to_ascii", is_flag=True, help="Write \\x, &, |0> and pi.")
@click.option("--unicode", "to_unicode", is_flag=True, help="Write λx, ⊗, |0⟩ and π.")
@options.limit
@options.debug
def fmt(
    files: tuple[str, ...],
    text: str | None,
    check: bool,
    to_ascii: bool,
    to_unicode: bool,
    limit: dict[str, int],
) -> int:
    """Format programs in place, keeping their comments and line breaks.

    A folder stands for the .lrho files in it. With - or -e, the result is printed.
    """
    if bool(files) == (text is not None):
        raise click.UsageError("give either FILE... or -e TEXT")
    if to_ascii and to_unicode:
        raise click.UsageError("give either --ascii or --unicode")
    spelling = "ascii" if to_ascii else "unicode" if to_unicode else None
    paths = [path for file in files for path in _paths(file)] if files else [None]
    status = 0
    with limits.applying(limits.chosen(limit)):
        for path in dict.fromkeys(paths):
            try:
                status |= _format(path, text, spelling, check=check)
            except ProgramError as error:
                report(error, as_json=False)
                status = REFUSED
    return status


def _paths(file: str) -> list[Path | None]:
    """None stands for standard input."""
    if file == "-":
        return [None]
    try:
        if not (path := Path(file)).is_dir():
            return [path]
    except OSError:  # Reading it will say what is wrong.
        return [Path(file)]
    found = sorted(each for each in path.rglob("*.lrho") if each.is_file())
    return [each for each in found if not any(p[0] == "." for p in each.relative_to(path).parts)]


def _format(path: Path | None, text: str | None, spelling: str | None, *, check: bool) -> int:
    if path:
        name, data = str(path), file_bytes(path)
    elif text is None:
        name, data = "<stdin>", stream_bytes(sys.stdin.buffer, "<stdin>")
    else:
        # Nobody ends an argument with a line break, and `--check` should not ask for one.
        name, data = "<text>", (text.removesuffix("\n") + "\n").encode("utf-8", "surrogateescape")
    if is_circuit(name):
        raise circuit_errors.not_formatted(Source.of_bytes(data, name, path))
    result = format_bytes(data, name, path, spelling)
    if check:
        if result != data:
            click.echo(f"would change {printable(name)}")
        return REFUSED if result != data else 0
    if path is None:
        click.echo(result, nl=False)
    elif result != data:
        write_whole(path, result)
        click.echo(f"formatted {printable(name)}")
    return 0
