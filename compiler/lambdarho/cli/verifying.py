"""The verify command, over one file or many."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import click

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source
from lambdarho.execution.cluster import spread
from lambdarho.openqasm import read
from lambdarho.program import Program
from lambdarho.results.verdict import Verdict
from lambdarho.terminal import checking, options, views
from lambdarho.terminal.options import Request, Shape, takes_request, takes_shape
from lambdarho.terminal.output import REFUSED, echo, print_json, progress, report
from lambdarho_targets.formats import FORMATS

_READABLE = [name for name in FORMATS if name != "ir"]


@click.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--to", type=click.Choice(_READABLE), help="The format to check; qasm3 by default.")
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
@checking.method
@checking.tolerance
@options.cluster
@takes_request
@takes_shape
def verify(
    request: Request,
    files: tuple[str, ...],
    shape: Shape,
    to: str | None,
    against: str | None,
    cluster: str | None,
    method: str,
    tolerance: float,
    **wiring: list[int] | None,
) -> int:
    """Check the circuit against the reference semantics: exactly on Aer, or by a proof."""
    if against is None and any(lanes is not None for lanes in wiring.values()):
        raise click.UsageError("--inputs, --outputs and --outcome go with --against")
    if against is not None and (to or shape["profile"] or shape["unroll"]):
        raise click.UsageError("--to, --profile and --unroll shape our circuit, not --against")
    settings = {"to": to or "qasm3", "method": method, "tolerance": tolerance, **shape, **wiring}
    given: list[str | None] = [*files] or [None]
    checks = [_check(request, file, against, settings) for file in given]
    status = 0
    with closing(spread(checks, cluster)) as results:
        for done, file in enumerate(given):
            with progress("files") as show:
                show(done, len(given))
                found = next(results)
            _print(file or "<text>", found, request.as_json)
            if isinstance(found, ProgramError) or not found.ok:
                status = REFUSED
    return status


def _check(
    request: Request, file: str | None, against: str | None, settings: dict[str, Any]
) -> Callable[[], Verdict | ProgramError]:
    """Every file is read here, since the workers of a cluster need not see them."""
    try:
        other = request.read(against) if against is not None and request.define else None
        program = _program(request, file, other)
        other = other or (None if against is None else request.read(against))
    except ProgramError as error:
        return partial(_refused, error)
    return partial(_verified, program, {"against": other, "define": request.define, **settings})


def _program(request: Request, file: str | None, against: Source | None) -> Program:
    """A name that is defined may be the program's, an `input` of the circuit, or both."""
    if against is None or not (inputs := read(against, request.define).inputs):
        return request.program(file)
    own = {name: value for name, value in request.define.items() if name not in inputs}
    program = replace(request, define=own).program(file)
    own |= {name: value for name, value in request.define.items() if name in program.definitions}
    return Program(program.source, request.entry, own, limits=request.limits)


def _refused(error: ProgramError) -> ProgramError:
    return error


def _verified(program: Program, settings: dict[str, Any]) -> Verdict | ProgramError:
    try:
        return program.verify(**settings)
    except ProgramError as error:
        return error


def _print(name: str, found: Verdict | ProgramError, as_json: bool) -> None:
    if isinstance(found, ProgramError):
        if as_json:
            errors = [each.to_json() for each in found.errors]
            print_json(
                {"file": name, "ok": False, "verdict": None, "distance": None, "errors": errors}
            )
        else:
            report(found, as_json=False)
    elif as_json:
        print_json(
            {
                "file": name,
                "ok": found.ok,
                **views.decision_json(found),
                "exhausted": found.exhausted,
            }
        )
    else:
        echo(views.verdict(name, found))
