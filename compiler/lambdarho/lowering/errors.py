"""The refusals of lowering."""

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span


def too_many_operations(span: Span) -> ProgramError:
    message = f"the circuit has more than {limits.current().circuit:,} operations"
    return limits.exceeded("circuit", message, span, "use fewer or narrower gates")


def too_many_copies(span: Span) -> ProgramError:
    message = "a function that is picked at run time has to be compiled too many times over"
    remedy = "apply it once, outside the branches, or let them give states and not functions"
    return limits.exceeded("copies", message, span, remedy)


def too_large_a_diagram(span: Span) -> ProgramError:
    message = "this depends on measured bits in too many different ways to compile"
    remedy = "use fewer bits; sums, multiples, comparisons and `bits` work at any length"
    return limits.exceeded("diagram", message, span, remedy)


def no_value(span: Span) -> ProgramError:
    message = "for some values of the measured bits, this is no finite real number"
    remedy = "rule those values out with an `if`"
    return ProgramError("wrong-number", message, span, remedy)


def too_wide_to_synthesize(width: int, span: Span) -> ProgramError:
    message = (
        f"a matrix on {width} qubits is too wide to turn into gates; "
        f"the limit is {limits.current().synthesis}"
    )
    remedy = "write it as a tensor product of smaller matrices, or build it from gates"
    return limits.exceeded("synthesis", message, span, remedy)
