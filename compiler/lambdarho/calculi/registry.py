"""Which calculus a source is in. Only that one is imported, which keeps the start quick."""

import re
from contextlib import suppress

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source
from lambdarho.calculi import circuit_errors
from lambdarho.calculi.given import Given, Wiring, is_circuit
from lambdarho.calculi.interface import Calculus
from lambdarho.parsing.pasted_text import forgivingly

_BLANK = r"(?:[\s\u200b-\u200d\u2060]|(?:#|//)[^\n]*\n)"
_HEADER = re.compile(rf"{_BLANK}*+calculus{_BLANK}++(bang|nonlinear)(?![\w°-])")


def family_of(source: Source) -> str:
    """`bang`, `nonlinear`, or `rho` for λρ and its relatives."""
    header = _HEADER.match(source.plain)
    return header[1] if header else "rho"


def checked(source: Source, entry: str, given: Given, wiring: Wiring) -> Calculus:
    """Read and check a program or a circuit, however its text came about."""
    if is_circuit(source.name):
        from lambdarho.calculi.qasm.calculus import Qasm

        return Qasm(source, entry, given, wiring)
    for key in wiring:
        raise circuit_errors.not_a_circuit(source, key)
    calculus = forgivingly(lambda text: check(text, entry, given), source)
    # An entry that is a bare literal is judged when it is first asked for, and may have a warning.
    with suppress(ProgramError):
        calculus.span  # noqa: B018
    return calculus


def check(source: Source, entry: str, given: Given) -> Calculus:
    """Read and check a source, in the calculus that its header names."""
    entry, given = source.name_for(entry), {source.name_for(k): v for k, v in given.items()}
    if (family := family_of(source)) == "rho":
        from lambdarho.calculi.rho.calculus import Rho

        return Rho(source, entry, given)
    if family == "bang":
        from lambdarho.calculi.bang.calculus import Bang

        return Bang(source, entry, given)
    from lambdarho.calculi.nonlinear.calculus import Nonlinear

    return Nonlinear(source, entry, given)
