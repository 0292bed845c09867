"""The `lrho` command, and how it ends: with an exit status, and never with a traceback."""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

_OUR_FAULT = 3
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main() -> NoReturn:
    # Imports and syntax trees make many objects and no garbage, so looking for it is mostly waste.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe its legacy code page, which has no λ and no lines for a diagram.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    if {"run", "result", "verify"}.intersection(sys.argv[1:3]):
        # No Python handler runs while Aer works, and a job's record is on disk before any wait.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        status = execute(expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:])
    except KeyboardInterrupt:  # This one came during the imports.
        status = _INTERRUPTED
    gc.freeze()
    sys.exit(status)


def expanded(arguments: Sequence[str]) -> list[str]:
    """With the files that each pattern matches, which a shell on Windows leaves to the program.

    click's own expansion would also rewrite a program after `-e`, and any `$` or `%` in it.
    """
    from glob import glob

    found: list[str] = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        literal = before == "-e" or argument.startswith("-") or os.path.lexists(argument)
        matches = [] if literal else sorted(glob(argument, recursive=True))  # noqa: PTH207
        found += matches or [argument]
    return found


def execute(arguments: Sequence[str]) -> int:
    """Carry out one command line, and return its exit status."""
    import click

    from lambdarho.base.diagnostics import ProgramError
    from lambdarho.cli import errors
    from lambdarho.cli.commands import lrho
    from lambdarho.terminal.output import REFUSED, report

    try:
        with lrho.make_context("lrho", list(arguments)) as context:
            status = lrho.invoke(context)
        sys.stdout.flush()
        return int(status or 0)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except ProgramError as error:
        report(error, as_json="--json" in arguments)
        return REFUSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (MemoryError, OSError) as error:
        report(errors.system(error), as_json=False)
        return REFUSED
    except Exception as error:
        if "--debug" in arguments:
            import traceback

            traceback.print_exc()
        click.echo(
            f"lrho: internal error: {type(error).__name__}: {error}\n"
            "This is a fault in lambdarho, not in your program. Please report it, "
            "with the program and the output of the same command under --debug.",
            err=True,
        )
        return _OUR_FAULT
