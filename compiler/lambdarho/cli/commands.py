"""The commands of `lrho`."""

import shutil
from dataclasses import asdict
from pathlib import Path

import click

from lambdarho.cli import options, views
from lambdarho.cli.options import Request, file_argument, takes_request
from lambdarho.cli.output import REFUSED, matrix_json, print_json, report, save
from lambdarho.diagnostics import ProgramError
from lambdarho.program import PROFILES
from lambdarho_ir.printing import describe_interface

_JSON_QUBITS = 10


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lambdarho")
@options.debug
def lrho() -> None:
    """Compile quantum lambda calculi to circuits, run them, and check that they are right.

    FILE is a program, or - for standard input.
    """


@lrho.command()
@file_argument
@takes_request
def check(request: Request, file: str | None) -> None:
    """Print the program's type, or each definition's if there is no main."""
    program = request.program(file)
    if request.as_json:
        type_ = None if program.is_library else program.type
        print_json({"type": type_, "definitions": program.definitions})
    elif program.is_library:
        for name, described in program.definitions.items():
            click.echo(f"{name} : {described}")
    else:
        click.echo(program.type)


@lrho.command("eval")
@file_argument
@takes_request
def evaluate(request: Request, file: str | None) -> None:
    """Print the exact result, by the reference semantics."""
    result = request.program(file).evaluate()
    if not request.as_json:
        click.echo(views.evaluation(result))
        return
    narrow = result.state is not None and result.state.width <= _JSON_QUBITS
    print_json(
        {
            "type": result.type,
            "probabilities": result.probabilities,
            "density": matrix_json(result.density) if narrow else None,
            "termination": result.termination,
            "parts": [{"qubits": p.qubits, "probabilities": p.probabilities} for p in result.parts],
        }
    )


@lrho.command("compile")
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


@lrho.command()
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


@lrho.command()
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


@lrho.command()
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
