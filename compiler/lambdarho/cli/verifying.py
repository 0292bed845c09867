"""The verify command, over one file or many."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import click

from lambdarho.base.diagnostics import ProgramError
from lambdarho.calculi.given import is_circuit
from lambdarho.cli.pairs import beside, inputs_of
from lambdarho.execution.cluster import spread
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
@click.option("--backend", metavar="NAME", help="Check what run would submit to this backend.")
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
    backend: str | None,
    cluster: str | None,
    method: str,
    tolerance: float,
) -> int:
    """Check the circuit against the reference semantics: exactly on Aer, or by a proof."""
    if against is None and request.wiring and not (files and all(map(is_circuit, files))):
        raise click.UsageError(
            "--inputs, --outputs and --outcome go with --against or a .qasm file"
        )
    if against is not None and (to or shape["profile"] or shape["unroll"]):
        raise click.UsageError("--to, --profile and --unroll shape our circuit, not --against")
    if backend is not None and (to or against is not None):
        raise click.UsageError("--backend goes with neither --to nor --against")
    settings: dict[str, Any] = {
        "backend": backend,
        "to": to or "qasm3",
        "method": method,
        "tolerance": tolerance,
        **shape,
    }
    if against is not None:
        settings |= request.wiring
        request = replace(request, wiring={})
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
        taken = inputs_of(request, other) if other else ()
        program = beside(request, request.source(file), taken)
        other = other or (None if against is None else request.read(against))
    except ProgramError as error:
        return partial(_refused, error)
    return partial(_verified, program, {"against": other, "define": request.define, **settings})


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
                "trace_distance": found.trace_distance,
            }
        )
    else:
        echo(views.verdict(name, found))
