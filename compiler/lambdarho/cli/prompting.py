"""The repl command."""

import sys
from collections.abc import Iterator

import click

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source
from lambdarho.repl.commands import Interpreter
from lambdarho.terminal import options
from lambdarho.terminal.output import report


@click.command()
@options.file_argument
@options.limit
@options.debug
def repl(file: str | None, limit: dict[str, int]) -> None:
    """Evaluate expressions one at a time, with the definitions of FILE if one is given."""
    interpreter = Interpreter(limit)
    try:
        if file:
            interpreter.load(file)
    except ProgramError as error:
        report(error, as_json=False)
    interactive = sys.stdin.isatty() and sys.stdout.isatty()
    for entry in _typed(interpreter) if interactive else _piped(interpreter):
        try:
            interpreter.enter(entry)
        except (KeyboardInterrupt, MemoryError) as stop:
            if not interactive:
                raise
            click.echo(
                "out of memory" if isinstance(stop, MemoryError) else "\ninterrupted", err=True
            )
        if interpreter.finished:
            return


def _typed(interpreter: Interpreter) -> Iterator[str]:
    from lambdarho.repl.prompt import prompt_for

    click.echo("Enter an expression such as H |0>, or :help. Ctrl-D leaves.", err=True)
    session = prompt_for(interpreter)
    while True:
        try:
            entry = session.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        yield entry


def _piped(interpreter: Interpreter) -> Iterator[str]:
    entry = ""
    for line in sys.stdin.buffer:
        entry += Source.of_bytes(line, "<input>").text.removesuffix("\n")
        if interpreter.is_unfinished(entry):
            entry += "\n"
        else:
            yield entry
            entry = ""
    yield entry
