"""The commands that make a circuit: compile, run, verify and draw."""

import shutil
from dataclasses import asdict
from pathlib import Path

import click

from lambdarho.cli import options, views
from lambdarho.cli.options import Request, file_argument, takes_request
from lambdarho.cli.output import REFUSED, print_json, report, save
from lambdarho.diagnostics import ProgramError
from lambdarho.program import PROFILES
from lambdarho_ir.printing import describe_interface


@click.command("compile")
@file_argument
@click.option("--to", type=click.Choice(["qasm3", "ir"]), default="qasm3", help="The format.")
@click.option("--profile", type=click.Choice(PROFILES), default="dynamic", help="What may occur.")
@options.optimize
@click.option("-o", "--output", metavar="OUT", help="Write the circuit to this file.")
@click.option("--measure", is_flag=True, help="End with a measurement of the outputs.")
@takes_request
def compile_(
    request: Request,
    file: str | None,
    to: str,
    profile: str,
    optimize: bool,
    output: str | None,
    measure: bool,
) -> None:
    """Print the program's circuit."""
    program = request.program(file)
    compiled = program.compile(profile, optimize=optimize, measure=measure)
    text = compiled.to_qasm3() if to == "qasm3" else compiled.to_ir()
    if output not in (None, "-"):
        save(program, str(output), text.encode())
    elif not request.as_json:
        click.echo(text, nl=False)
    if request.as_json:
        print_json(
            {
                "type": program.type,
                "text": text,
                "inputs": compiled.inputs,
                "outputs": compiled.outputs,
                "outcome": compiled.outcome,
                "readout": compiled.readout,
                "stats": asdict(compiled.stats),
            }
        )


@click.command()
@file_argument
@click.option("--backend", type=click.Choice(["aer"]), default="aer", help="Where to run.")
@click.option("--shots", type=click.IntRange(1, 10**8), default=1024, show_default=True)
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), metavar="N", help="Fix the counts.")
@options.optimize
@takes_request
def run(
    request: Request, file: str | None, backend: str, shots: int, seed: int | None, optimize: bool
) -> None:
    """Take shots of the circuit, and print the counts."""
    result = request.program(file).run(shots, backend, seed, optimize=optimize)
    if request.as_json:
        print_json(asdict(result))
    else:
        click.echo(views.run(result))


@click.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--against", metavar="OTHER.qasm", help="Check this OpenQASM 2 or 3 circuit instead.")
@click.option(
    "--inputs", multiple=True, metavar="0,1", callback=options.indices, help="Its inputs."
)
@click.option(
    "--outputs", multiple=True, metavar="2,3", callback=options.indices, help="Its outputs."
)
@click.option(
    "--outcome", multiple=True, metavar="0", callback=options.indices, help="Its outcome bits."
)
@options.optimize
@takes_request
def verify(
    request: Request,
    files: tuple[str, ...],
    against: str | None,
    inputs: list[int] | None,
    outputs: list[int] | None,
    outcome: list[int] | None,
    optimize: bool,
) -> int:
    """Check the circuit on Aer against the reference semantics, exactly."""
    if against is None and (inputs, outputs, outcome) != (None, None, None):
        raise click.UsageError("--inputs, --outputs and --outcome go with --against")
    other = None if against is None else Path(against)
    status = 0
    for file in files or [None]:
        name = file or "<text>"
        try:
            verdict = request.program(file).verify(
                other, inputs=inputs, outputs=outputs, outcome=outcome, optimize=optimize
            )
        except ProgramError as error:
            status = REFUSED
            if request.as_json:
                print_json(
                    {"file": name, "ok": False, "distance": None, "errors": [error.to_json()]}
                )
            else:
                report(error, as_json=False)
            continue
        status = status if verdict.ok else REFUSED
        if request.as_json:
            difference = verdict.difference and views.difference_json(verdict.difference)
            print_json(
                {
                    "file": name,
                    "ok": verdict.ok,
                    "distance": verdict.distance,
                    "difference": difference,
                }
            )
        else:
            click.echo(views.verdict(name, verdict))
    return status


@click.command()
@file_argument
@options.optimize
@click.option("-o", "--output", metavar="OUT", help="Write the diagram to this text file.")
@takes_request
def draw(request: Request, file: str | None, optimize: bool, output: str | None) -> None:
    """Print the circuit as a text diagram."""
    if output and output.lower().endswith((".png", ".svg", ".pdf", ".jpg")):
        raise click.UsageError("draw writes text, so give -o a name such as circuit.txt")
    program = request.program(file)
    compiled = program.compile(optimize=optimize)
    diagram = compiled.draw(shutil.get_terminal_size((100, 24)).columns)
    text = "\n".join([diagram, *describe_interface(compiled.circuit)]) + "\n"
    if output:
        save(program, output, text.encode())
    if request.as_json:
        print_json({"type": program.type, "text": text})
    elif not output:
        click.echo(text, nl=False)
