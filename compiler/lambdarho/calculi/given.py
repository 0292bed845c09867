"""What names mean from outside the text: by `--define`, from Python, or from an earlier cell."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from lambdarho.base.literals import Amplitudes, Unitary
from lambdarho.base.source import Source, Span
from lambdarho_ir.gates import Array

Defines: TypeAlias = Mapping[str, int | float | complex | str]
Wiring: TypeAlias = Mapping[str, Sequence[int]]
"""Those of the lists `inputs`, `outputs` and `outcome` that are given for a circuit."""


class Open(NamedTuple):
    """A real number that a sweep fills in later."""

    binder: Any


class Bound(NamedTuple):
    """A value from Python. It needs no definition, and takes the place of one."""

    name: str
    value: int | float | complex | Amplitudes | Array | Unitary | Open | Callable[[Span], Any]
    """A channel, or a circuit that is no gate, comes as a function, from a place to its term."""


class Earlier(NamedTuple):
    """The notebook cell that a name comes from. A definition shadows such a name."""

    source: Source
    given: Given


Given: TypeAlias = Mapping[str, int | float | complex | str | Bound | Earlier | Open]
"""What names mean from outside the text. A bare number or string is from `--define`."""


class Exports(NamedTuple):
    """The names that a program can hand on to a later one."""

    origin: Earlier
    """What to bind a name to, for it to come from this program."""
    defined: set[str]
    standard: set[str]
    """What it has from `import "std"`, which any definition shadows."""


def is_circuit(name: str) -> bool:
    """Whether a file of this name holds OpenQASM."""
    return name.lower().endswith(".qasm")
