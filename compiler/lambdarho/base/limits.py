"""How large things may grow before a program is refused. docs/limits.md lists these."""

import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span


class Limits(NamedTuple):
    source: int = 100_000_000
    """Bytes in one file."""
    nesting: int = 400_000
    """Symbols that the parser has open, and Python frames. A level takes up to a dozen."""
    expansion: int = 300_000
    """Calls of definitions with parameters plus rounds of `for`, and gates composed into one."""
    recursion: int = 5_000
    """Definitions with parameters that are being expanded at one time."""
    size: int = 3_000_000
    """Terms and gates with each use of a definition counted in full, and applications."""
    circuit: int = 5_000_000
    """Operations that gates and literals lower to, and those of a circuit with unrolled loops."""
    type: int = 200_000
    """Parts of one type, written out."""
    width: int = 100_000
    """Qubits in one literal, gate or annotation."""
    amplitudes: int = 4096
    """Non-zero amplitudes in a sum of kets."""
    matrix: int = 10
    """Qubits in one factor of a matrix that has to be written out."""
    synthesis: int = 7
    """Qubits in one factor of a unitary or mixed literal that is compiled."""
    memory: int = 1024
    """MiB that `eval` may hold for one group of entangled qubits."""
    loop: int = 10
    """Qubits in the state of a loop whose limit `eval` computes."""
    outcomes: int = 4096
    """Members of a set of outcomes."""
    written: int = 50_000
    """Terms and gates in a program that is traced or derived."""
    drawing: int = 2_000_000
    """Qubits and bits, times the depth plus the conditions, of a circuit that is drawn as text."""
    configurations: int = 5000
    """Different terms that are about to measure, in Q and Λ(U)."""
    reduction: int = 2_000_000
    """Nodes that the reduction of a term of Q may rebuild."""
    store: int = 1 << 18
    """Non-zero amplitudes in a store of Λ(U)."""
    copies: int = 50_000
    """Applications made in compiling a function that is picked at run time more than once."""
    diagram: int = 200_000
    """Nodes of decision diagrams, and products of bits, that one measured value takes."""
    proof: int = 50_000_000
    """Steps of a symbolic proof or refutation, each about a microsecond."""


WRITTEN_QUBITS = 10
"""Qubits in a state that a trace or a derivation writes out."""

TRACE_STEPS = 1000
"""Steps of a trace, unless the user asks for more."""

_LARGEST = 2_000_000_000
_DEFAULTS = Limits()
_current = ContextVar("limits", default=_DEFAULTS)
current = _current.get

_lock = threading.Lock()
_saved_limits: list[int] = []


def chosen(given: Mapping[str, int]) -> Limits:
    """The defaults, with these in their place."""
    for name, value in given.items():
        if name not in Limits._fields:
            raise ValueError(f"there is no limit `{name}`; they are {', '.join(Limits._fields)}")
        if not isinstance(value, int) or not 1 <= value <= _LARGEST:
            raise ValueError(f"the limit `{name}` is a whole number from 1 to {_LARGEST:,}")
    return Limits(**given)


@contextmanager
def applying(limits: Limits) -> Iterator[None]:
    token = _current.set(limits)
    try:
        yield
    finally:
        _current.reset(token)


def exceeded(
    name: str, message: str, span: Span | None, remedy: str, code: str = "too-large"
) -> ProgramError:
    """The refusal for what is past the limit of this name."""
    flag = f"`--limit {name}=N`, which is now {getattr(current(), name):,}"
    return ProgramError(code, message, span, f"{remedy}; or raise {flag}")


def too_deep(span: Span | None) -> ProgramError:
    remedy = "write long chains with `|>`, which does not nest"
    return exceeded("nesting", "the program is nested too deeply", span, remedy, "too-deep")


def too_large_a_type() -> ProgramError:
    """A type does not know where it stands, so the error gets its place from a caller."""
    message = f"a type here has more than {current().type:,} parts"
    return exceeded("type", message, None, "let fewer definitions wrap each other")


def _out_of_fuel(span: Span) -> ProgramError:
    message = f"the program takes more than {current().size:,} units of work to unfold"
    remedy = "make it smaller, and let branches give states, which join, and not functions"
    return exceeded("size", message, span, remedy)


class Fuel:
    """Counts applications, which functions that are picked at run time can multiply."""

    def __init__(self) -> None:
        self.left = current().size

    def burn(self, span: Span, amount: int = 1) -> None:
        self.left -= amount
        if self.left < 0:
            raise _out_of_fuel(span)


@contextmanager
def deep_stack(span: Span | None) -> Iterator[None]:
    """Let tree walks follow deeply nested programs, and refuse one that is deeper still.

    Calls between Python functions use no C stack, so this is safe for as long as recursion does
    not pass through C. Recursive code therefore builds lists, and never feeds a generator to
    `tuple`, `sum` or `join`.
    """
    with _lock:
        _saved_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(current().nesting, _saved_limits[0]))
    try:
        yield
    except RecursionError:
        raise too_deep(span) from None
    finally:
        with _lock:
            sys.setrecursionlimit(_saved_limits.pop())
