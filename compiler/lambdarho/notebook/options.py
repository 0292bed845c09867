"""The options on the first line of a `%%lrho` cell."""

import shlex
from dataclasses import dataclass
from keyword import iskeyword
from typing import Any

import click

from lambdarho.display.pictures.figures import KINDS
from lambdarho.terminal.options import Request, Shape, takes_request, takes_shape


@dataclass(frozen=True, slots=True)
class Options:
    request: Request
    shape: Shape
    name: str | None
    bind: tuple[str, ...]
    check: bool
    evaluate: bool
    draw: tuple[str, ...]
    qasm: bool
    run: bool
    verify: bool
    shots: int | None
    seed: int | None
    backend: str | None


@click.command("%%lrho", add_help_option=False)
@click.option("--name", "-n", metavar="VARIABLE", help="Store the Program in this variable.")
@click.option("--bind", "-b", multiple=True, metavar="NAME[=VARIABLE]", help="Use a Python value.")
@click.option("--check", is_flag=True, help="Show the types.")
@click.option("--eval", "evaluate", is_flag=True, help="Show the exact result.")
@click.option("--draw", type=click.Choice(KINDS), multiple=True, is_flag=False, flag_value=KINDS[0])
@click.option("--qasm", is_flag=True, help="Show the OpenQASM 3.")
@click.option("--run", is_flag=True, help="Take shots, and show the counts.")
@click.option("--verify", is_flag=True, help="Check the circuit against the semantics.")
@click.option("--shots", type=click.IntRange(1, 10**8), metavar="N")
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), metavar="N")
@click.option("--backend", metavar="NAME")
@takes_request
@takes_shape
def _command(request: Request, **rest: Any) -> Any:
    return Options(request, **rest)


def read_options(line: str) -> Options:
    """Raises click's `UsageError`."""
    try:
        words = shlex.split(line, comments=True)
    except ValueError as error:
        raise click.UsageError(str(error).lower()) from None
    with _command.make_context("%%lrho", words) as context:
        options: Options = _command.invoke(context)
    if options.request.text is not None or options.request.as_json:
        raise click.UsageError("-e and --json are for the command line")
    if options.request.wiring:
        raise click.UsageError("--inputs, --outputs and --outcome go with a .qasm file")
    if options.name is not None and (not options.name.isidentifier() or iskeyword(options.name)):
        raise click.UsageError(f"--name takes a Python variable, and {options.name!r} is none")
    return options
