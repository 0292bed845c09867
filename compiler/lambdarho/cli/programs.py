"""The commands that need no circuit: check, eval, trace and equiv."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from lambdarho.base import limits
from lambdarho.cli.pairs import both
from lambdarho.program import STRATEGIES
from lambdarho.results.functions import FunctionOutcome
from lambdarho.terminal import checking, views
from lambdarho.terminal.options import Request, file_argument, takes_request
from lambdarho.terminal.output import REFUSED, echo, matrix_json, print_json

if TYPE_CHECKING:
    from lambdarho.results.evaluation import Evaluation, Outcome

_JSON_QUBITS = 10


@click.command()
@file_argument
@click.option(
    "--derivation",
    is_flag=False,
    flag_value="text",
    metavar="[text|latex]",
    help="Print the proof.",
)
@takes_request
def check(request: Request, file: str | None, derivation: str | None) -> None:
    """Print the program's type, or each definition's if there is no main."""
    if derivation not in (None, "text", "latex"):
        if file is not None or request.text is not None:
            raise click.BadParameter("choose text or latex", param_hint="--derivation")
        file, derivation = derivation, "text"  # This is `check --derivation FILE`.
    program = request.program(file)
    proof = None
    if derivation:
        tree = program.derivation()
        proof = tree.to_latex() if derivation == "latex" else tree.to_text()
    if request.as_json:
        type_ = None if program.is_library else program.type
        print_json({"type": type_, "definitions": program.definitions, "derivation": proof})
    elif proof:
        click.echo(proof, nl=False)
    elif program.is_library:
        for name, described in program.definitions.items():
            click.echo(f"{name} : {described}")
    else:
        click.echo(program.type or "valid")


@click.command("eval")
@file_argument
@click.option("--outcomes", is_flag=True, help="List each result that can occur, unmixed.")
@click.option(
    "--expect",
    metavar="OBSERVABLE",
    help="Print the mean of a sum such as 'ZZI + 0.5 XXI', with qubit 0 leftmost.",
)
@takes_request
def evaluate(request: Request, file: str | None, outcomes: bool, expect: str | None) -> None:
    """Print the exact result, by the reference semantics."""
    program = request.program(file)
    members = program.outcomes() if outcomes else None
    if members is not None and expect is None and not request.as_json:
        click.echo(views.outcomes(members))
        return
    result = program.evaluate()
    mean = None if expect is None else result.expect(expect)
    if request.as_json:
        fields = _evaluation_json(result)
        if members is not None:
            fields["outcomes"] = [_member_json(member) for member in members]
        print_json(fields if mean is None else fields | {"expectation": mean})
        return
    if members is not None:
        click.echo(views.outcomes(members))
    click.echo(views.evaluation(result) if mean is None else views.expectation(result, mean))


def _member_json(member: Outcome | FunctionOutcome) -> dict[str, object]:
    density = None if isinstance(member, FunctionOutcome) else matrix_json(member.density)
    return member._asdict() | {"density": density}


def _evaluation_json(result: Evaluation) -> dict[str, object]:
    narrow = result.state is not None and result.state.width <= _JSON_QUBITS
    kraus = result.kraus
    return {
        "type": result.type,
        "probabilities": result.probabilities,
        "density": matrix_json(result.density) if narrow else None,
        "termination": result.termination,
        "purity": result.purity,
        # Past this, readers of JSON lose digits, and Python refuses to write them.
        "rank": result.rank if (result.rank or 0) <= 1 << 53 else None,
        "stabilizers": result.stabilizers,
        "undecided": result.undecided,
        "results": result.results and [{"probability": p, "term": t} for p, t in result.results],
        "parts": [{"qubits": own, "probabilities": p} for own, p in result.marginals.items()],
        "choi": matrix_json(result.choi),
        "kraus": kraus and [{"outcome": k.outcome, "matrix": matrix_json(k.matrix)} for k in kraus],
    }


@click.command()
@file_argument
@click.option(
    "--strategy",
    type=click.Choice([*STRATEGIES.values(), *STRATEGIES, "full", "surface", "general"]),
    help="The order of steps: call-by-value by default, and surface for Q.",
)
@click.option("--format", "form", type=click.Choice(["text", "dot", "latex"]), default="text")
@click.option("--max-steps", type=click.IntRange(0), default=limits.TRACE_STEPS, show_default=True)
@takes_request
def trace(
    request: Request, file: str | None, strategy: str | None, form: str, max_steps: int
) -> None:
    """Print the reduction, step by step, each with its rule."""
    found = request.program(file).trace(strategy, max_steps)
    if request.as_json:
        print_json(found.to_json())
    else:
        write = {"text": found.to_text, "dot": found.to_dot, "latex": found.to_latex}[form]
        click.echo(write(), nl=False)


@click.command()
@click.argument("words", nargs=-1, metavar="[FILE] A B")
@checking.method
@checking.tolerance
@takes_request
def equiv(request: Request, words: tuple[str, ...], method: str, tolerance: float) -> int:
    """Decide whether A and B are the same state or channel.

    Each is a definition of FILE, or an expression that may use its definitions. Without
    FILE or -e, each is a file: a program, or OpenQASM.
    """
    if len(words) not in (2, 3):
        raise click.UsageError("give two files; or a FILE or -e TEXT, and then two definitions")
    *file, left, right = words
    if file or request.text is not None:
        program = request.program(file[0] if file else None)
        result = program.equiv(left, right, method=method, tolerance=tolerance)
    else:
        one, other = both(request, left, right)
        result = one.equiv_to(other, method=method, tolerance=tolerance)
    if request.as_json:
        found = result.difference
        print_json(
            {
                "equivalent": result.equivalent,
                "type": result.type,
                "input": (found.input or None) if found else None,
                "fidelity": result.fidelity,
                "trace_distance": result.trace_distance,
                **views.decision_json(result),
            }
        )
    else:
        echo(views.equivalence(result, left, right))
    return 0 if result.equivalent else REFUSED
