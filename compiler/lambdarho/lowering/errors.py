"""The refusals of lowering."""

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span


def too_many_operations(span: Span) -> ProgramError:
    message = f"the circuit has more than {limits.current().circuit:,} operations"
    return limits.exceeded("circuit", message, span, "use fewer or narrower gates")


def too_wide_to_synthesize(width: int, span: Span) -> ProgramError:
    message = (
        f"a matrix on {width} qubits is too wide to turn into gates; "
        f"the limit is {limits.current().synthesis}"
    )
    remedy = "write it as a tensor product of smaller matrices, or build it from gates"
    return limits.exceeded("synthesis", message, span, remedy)
