"""The group of all commands."""

import click

from lambdarho.cli import circuits, options, programs, shots, verifying


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lambdarho")
@options.debug
def lrho() -> None:
    """Compile quantum lambda calculi to circuits, run them, and check that they are right.

    FILE is a program, or - for standard input.
    """


for command in (programs.check, programs.evaluate, programs.trace, programs.equiv):
    lrho.add_command(command)
for command in (circuits.compile_, shots.run, shots.result, verifying.verify, circuits.draw):
    lrho.add_command(command)
