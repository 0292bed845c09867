"""The commands that give counts: run and result."""

from dataclasses import asdict, fields

import click

from lambdarho.execution.shots import Run
from lambdarho.execution.shots import result as awaited
from lambdarho.terminal import options, views
from lambdarho.terminal.options import Request, Shape, file_argument, takes_request, takes_shape
from lambdarho.terminal.output import REFUSED, print_json, progress
from lambdarho_targets.providers import NAMES


@click.command()
@file_argument
@click.option("--backend", default="aer", metavar="NAME", help=f"Where to run: {NAMES}.")
@click.option("--shots", type=click.IntRange(1, 10**8), default=1024, show_default=True)
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), metavar="N", help="Fix the counts.")
@click.option("--compare", is_flag=True, help="Test the counts against the exact probabilities.")
@click.option(
    "--dry-run", is_flag=True, help="Show the transpiled size and verdict; submit nothing."
)
@options.cluster
@takes_request
@takes_shape
def run(
    request: Request,
    file: str | None,
    shape: Shape,
    backend: str,
    shots: int,
    seed: int | None,
    compare: bool,
    dry_run: bool,
    cluster: str | None,
) -> int:
    """Take shots of the circuit, and print the counts."""
    program = request.program(file)
    if dry_run:
        plan = program.dry_run(shots, backend, **shape)
        if request.as_json:
            print_json(asdict(plan))
        else:
            click.echo(views.plan(plan))
        return 0
    with progress("shots") as show:
        found = program.run(
            shots,
            backend,
            seed,
            compare=compare,
            cluster=cluster,
            submitted=_announce,
            progress=show,
            **shape,
        )
    _print(found, request.as_json)
    return REFUSED if found.comparison and not found.comparison.explained else 0


@click.command()
@click.argument("job")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@options.debug
def result(job: str, as_json: bool) -> None:
    """Wait for a job that run submitted, and print its counts."""
    _print(awaited(job), as_json)


def _announce(job: str) -> None:
    click.echo(f"submitted job {job}\nif this wait is cut short: lrho result {job}", err=True)


def _print(found: Run, as_json: bool) -> None:
    if as_json:
        # `asdict` would copy the counts, which can have a million keys.
        shallow = {field.name: getattr(found, field.name) for field in fields(found)}
        comparison = found.comparison and asdict(found.comparison)
        # `result` reads no program, but has the keys of `run`.
        print_json(shallow | {"comparison": comparison, "warnings": []})
    else:
        click.echo(views.run(found))
