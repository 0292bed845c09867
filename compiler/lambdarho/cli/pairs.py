"""Two files under one set of options, each of which goes to the file that can take it."""

from collections.abc import Collection
from dataclasses import replace

import click

from lambdarho.base.source import Source
from lambdarho.calculi.given import is_circuit
from lambdarho.program import Program
from lambdarho.terminal.options import Request


def both(request: Request, left: str, right: str) -> tuple[Program, Program]:
    """The lists of qubits and bits are for the circuits, and the entry is for the programs."""
    if left == right == "-":
        raise click.UsageError("only one of the two files can be standard input")
    one, other = request.read(left), request.read(right)
    if is_circuit(left) == is_circuit(right):
        requests = request, request
    else:
        requests = replace(request, entry="main"), replace(request, wiring={})
        requests = requests if is_circuit(left) else requests[::-1]
    return (
        beside(requests[0], one, _definable(request, other)),
        beside(requests[1], other, _definable(request, one)),
    )


def beside(request: Request, source: Source, taken: Collection[str]) -> Program:
    """A name that is defined may be this file's, one that the other has `taken`, or both."""
    if foreign := request.define.keys() & taken:
        foreign -= set(_definable(request, source))
    own = {name: value for name, value in request.define.items() if name not in foreign}
    return replace(request, define=own).checked(source)


def inputs_of(request: Request, circuit: Source) -> Collection[str]:
    from lambdarho.openqasm import read

    return read(circuit, request.define).inputs


def _definable(request: Request, source: Source) -> Collection[str]:
    if not request.define:
        return ()
    if is_circuit(source.name):
        return inputs_of(request, source)
    return Program(source, limits=request.limits).definitions
