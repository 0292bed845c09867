"""The options of the commands that give a verdict."""

import click

from lambdarho.results.verdict import METHODS, TOLERANCE


def _tolerance(_: click.Context, __: click.Parameter, given: float) -> float:
    if not 0 < given < 1:
        raise click.BadParameter("give a number above 0 and below 1, as in 1e-6")
    return given


method = click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    help="Compare matrices, or prove. The default takes the quicker, and then the other.",
)
tolerance = click.option(
    "--tolerance",
    type=float,
    default=TOLERANCE,
    callback=_tolerance,
    metavar="X",
    help="The largest distance that counts as equal; 1e-9 by default.",
)
