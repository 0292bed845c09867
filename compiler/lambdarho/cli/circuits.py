"""The compile command."""

import base64
import sys
from dataclasses import asdict

import click

from lambdarho.terminal.options import Request, Shape, file_argument, takes_request, takes_shape
from lambdarho.terminal.output import print_json, save
from lambdarho_targets.formats import FORMATS


@click.command("compile")
@file_argument
@click.option("--to", type=click.Choice(list(FORMATS)), default="qasm3", help="The format.")
@click.option("-o", "--output", metavar="OUT", help="Write the circuit to this file.")
@click.option("--measure", is_flag=True, help="End with a measurement of the outputs.")
@click.option("--stats", is_flag=True, help="Show the size before and after optimisation.")
@takes_request
@takes_shape
def compile_(
    request: Request,
    file: str | None,
    shape: Shape,
    to: str,
    output: str | None,
    measure: bool,
    stats: bool,
) -> None:
    """Print the program's circuit."""
    printed = output in (None, "-") and not request.as_json
    if to == "qpy" and printed and sys.stdout.isatty():
        raise click.UsageError("qpy is binary, so give -o a file, or pipe it on")
    program = request.program(file)
    compiled = program.compile(to=to, measure=measure, **shape)
    data = compiled.emit(to)
    if stats:
        from lambdarho.terminal import views

        plain = shape.copy()
        plain["optimize"] = False
        before = program.compile(to=to, measure=measure, **plain)
        click.echo(views.stats(before.stats, compiled.stats), err=True)
    if printed:
        click.echo(data, nl=False)
    elif output not in (None, "-"):
        save(program, str(output), data.encode() if isinstance(data, str) else data)
    if request.as_json:
        binary = {"base64": base64.b64encode(data).decode()} if isinstance(data, bytes) else {}
        places = compiled.circuit
        if to == "stim":
            from lambdarho_targets.formats.stim import for_stim

            places = for_stim(places)
        print_json(
            {
                "type": program.type,
                "text": None if binary else data,
                **binary,
                "profile": compiled.profile,
                "inputs": compiled.inputs,
                "outputs": compiled.outputs,
                "outcome": list(places.outcome),
                "readout": list(places.readout),
                "exhausted": list(places.exhausted),
                "stats": asdict(compiled.stats),
            }
        )
