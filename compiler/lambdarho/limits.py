"""How large things may grow before a program is refused. The language manual lists these."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lambdarho.diagnostics import ProgramError
from lambdarho.source import Span

WIDTH = 100_000
"""Qubits in one literal, gate or annotation."""
MATRIX_QUBITS = 10
"""Qubits in one factor of a matrix that has to be written out."""
SYNTHESIS_QUBITS = 7
"""Qubits in one factor of a unitary or mixed literal that is compiled."""
KET_AMPLITUDES = 4096
"""Non-zero amplitudes in a sum of kets."""
EXPANSIONS = 300_000
"""Calls of definitions with parameters, plus rounds of `for`."""
CALL_DEPTH = 5_000
"""Definitions with parameters that are being expanded at one time."""
PROGRAM_SIZE = 3_000_000
"""Terms and gates in a program, with each use of a definition counted in full."""
STATE_ENTRIES = 1 << 26
"""Complex numbers that `eval` may hold for one group of entangled qubits."""
LOOP_QUBITS = 10
"""Qubits in the state of a loop whose limit `eval` computes."""
WRITTEN_QUBITS = 10
"""Qubits in a state that a trace or a derivation writes out."""
WRITTEN_SIZE = 50_000
"""Terms and gates in a program that is traced or derived."""
TRACE_STEPS = 1000
"""Steps of a trace, unless the user asks for more."""
OUTCOMES = 4096
"""Members of a set of outcomes."""
CONFIGURATIONS = 5000
"""Different terms that are about to measure, in Q and Λ(U)."""
REDUCTION_WORK = 2_000_000
"""Nodes that the reduction of a term of Q may rebuild."""
STORE_ENTRIES = 1 << 18
"""Non-zero amplitudes in a store of Λ(U)."""
STACK_FRAMES = 400_000
"""Python frames. One level of nesting in a program takes up to a dozen."""

_lock = threading.Lock()
_saved_limits: list[int] = []


class Fuel:
    """Counts applications, which functions that are picked at run time can multiply."""

    def __init__(self) -> None:
        self.left = PROGRAM_SIZE

    def burn(self, span: Span, amount: int = 1) -> None:
        self.left -= amount
        if self.left < 0:
            message = f"the program takes more than {PROGRAM_SIZE:,} applications to unfold"
            remedy = "let branches give states, which join, and not functions, which do not"
            raise ProgramError("too-large", message, span, remedy)


@contextmanager
def deep_stack(span: Span | None) -> Iterator[None]:
    """Let tree walks follow deeply nested programs, and refuse one that is deeper still.

    Calls between Python functions use no C stack, so this is safe for as long as recursion does
    not pass through C. Recursive code therefore builds lists, and never feeds a generator to
    `tuple`, `sum` or `join`.
    """
    with _lock:
        _saved_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(STACK_FRAMES, _saved_limits[0]))
    try:
        yield
    except RecursionError:
        remedy = "write long chains with `|>`, which does not nest"
        raise ProgramError("too-deep", "the program is nested too deeply", span, remedy) from None
    finally:
        with _lock:
            sys.setrecursionlimit(_saved_limits.pop())
