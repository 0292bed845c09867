"""The options that commands share, and reading the program that they name."""

import re
import sys
from collections.abc import Callable
from dataclasses import field
from functools import wraps
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import click

from lambdarho.base import limits
from lambdarho.base.files import read_source, read_stream
from lambdarho.base.source import Source
from lambdarho.program import Program
from lambdarho.terminal.output import answered_for, warning
from lambdarho_ir.profiles import BASES, CONDITIONS, PROFILES
from lambdarho_ir.records import dataclass

_THOUSANDS = re.compile(r"(?<=[0-9]),(?=[0-9]{3}(?![0-9]))")

Command = Callable[..., int | None]


class Shape(TypedDict):
    """How to build a circuit, under the names that the API has."""

    profile: str | None
    unroll: int | None
    optimize: bool
    reuse: bool
    conditions: NotRequired[str]
    basis: NotRequired[str]


@dataclass(frozen=True, slots=True)
class Request:
    """How to read a program, and how to answer."""

    text: str | None
    entry: str
    define: dict[str, str]
    as_json: bool
    limits: dict[str, int]
    wiring: dict[str, list[int]] = field(default_factory=dict)
    """Those of `--inputs`, `--outputs` and `--outcome` that are given."""

    def program(self, file: str | None) -> Program:
        return self.checked(self.source(file))

    def checked(self, source: Source) -> Program:
        program = Program(
            source, self.entry, self.define, bind=None, limits=self.limits, **self.wiring
        )
        return answered_for(program)

    def source(self, file: str | None) -> Source:
        if (file is None) == (self.text is None):
            raise click.UsageError("give either FILE or -e TEXT", click.get_current_context())
        return Source.of(self.text or "", "<text>") if file is None else self.read(file)

    def read(self, file: str) -> Source:
        with limits.applying(limits.chosen(self.limits)):
            if file == "-":
                return read_stream(sys.stdin.buffer, "<stdin>")
            return read_source(Path(file))


def _assignments(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [item.partition("=") for item in given]
    if not all(name.strip() and value.strip() for name, _, value in pairs):
        raise click.BadParameter("write NAME=NUMBER, as in n=20")
    return {name.strip(): value for name, _, value in pairs}


def _limits(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, int]:
    pairs = [item.partition("=") for item in given]
    try:
        found = {name.strip(): int(float(_THOUSANDS.sub("", value))) for name, _, value in pairs}
    except (ValueError, OverflowError):
        raise click.BadParameter("write NAME=N, as in memory=4096 or size=1e7") from None
    try:
        limits.chosen(found)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return found


def takes_request(command: Command) -> Command:
    """Add the options of every command, and pass them on as a first argument."""

    @click.option("-e", "text", metavar="TEXT", help="The program itself, in place of FILE.")
    @click.option("--entry", default="main", metavar="NAME", help="Use this definition as main.")
    @click.option(
        "--define",
        "-D",
        multiple=True,
        metavar="NAME=NUMBER",
        callback=_assignments,
        help="Override a numeric definition, or give an input of a circuit.",
    )
    @_lanes("--inputs", "The qubits of a .qasm file that are inputs.")
    @_lanes("--outputs", "Its qubits that are outputs.")
    @_lanes("--outcome", "Its bits that are the outcome.")
    @limit
    @click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
    @debug
    @wraps(command)
    def with_request(
        text: str | None,
        entry: str,
        define: dict[str, str],
        as_json: bool,
        limit: dict[str, int],
        **rest: Any,
    ) -> int | None:
        lists = {key: rest.pop(key) for key in ("inputs", "outputs", "outcome")}
        wiring = {key: lanes for key, lanes in lists.items() if lanes is not None}
        with limits.applying(limits.chosen(limit)), warning():
            return command(Request(text, entry, define, as_json, limit, wiring), **rest)

    return with_request


def takes_shape(command: Command) -> Command:
    """Add the options of every command that builds a circuit, and pass them on as `shape`."""

    @click.option(
        "--profile",
        type=click.Choice(PROFILES),
        help="What the circuit may contain. The default is all that the target takes.",
    )
    @click.option(
        "--conditions",
        type=click.Choice(CONDITIONS),
        help="Test one bit at a time, or whole expressions. The default is bits; a run picks.",
    )
    @click.option(
        "--basis",
        type=click.Choice(BASES),
        help="Leave only this gate and one-qubit gates, with as few T gates as are found.",
    )
    @click.option(
        "--unroll",
        type=click.IntRange(1),
        metavar="N",
        help="Give each loop at most N rounds.",
    )
    @click.option(
        "-O",
        "level",
        type=click.Choice(["0", "1"]),
        default="1",
        help="-O0 turns optimisation off.",
    )
    @click.option("--no-reuse", is_flag=True, help="Give each wire a qubit of its own.")
    @wraps(command)
    def with_shape(
        request: Request,
        profile: str | None,
        conditions: str | None,
        basis: str | None,
        unroll: int | None,
        level: str,
        no_reuse: bool,
        **rest: Any,
    ) -> int | None:
        shape = Shape(profile=profile, unroll=unroll, optimize=level == "1", reuse=not no_reuse)
        if conditions is not None:
            shape["conditions"] = conditions
        if basis is not None:
            shape["basis"] = basis
        return command(request, shape=shape, **rest)

    return with_shape


def _lanes(flag: str, meaning: str) -> Callable[[Command], Command]:
    return click.option(flag, multiple=True, metavar="0,1", callback=_indices, help=meaning)


def _indices(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[int] | None:
    """Read `0,2`. The option may also be repeated."""
    try:
        found = [int(index) for item in given for index in item.replace(",", " ").split()]
    except ValueError:
        raise click.BadParameter("write numbers with commas between them, as in 0,2") from None
    return found if given else None


debug = click.option(
    "--debug", is_flag=True, expose_value=False, help="Show the traceback of an internal error."
)
limit = click.option(
    "--limit", multiple=True, metavar="NAME=N", callback=_limits, help="Change a size limit."
)
file_argument = click.argument("file", required=False)
cluster = click.option(
    "--cluster", metavar="ADDRESS", help="Spread the work over this Dask scheduler."
)
