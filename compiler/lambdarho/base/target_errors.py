"""A target's refusal, as the one kind of error that users of the API see."""

from collections.abc import Iterator
from contextlib import contextmanager

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span, span_of
from lambdarho_targets.errors import TargetError


def refusal_of(error: TargetError, otherwise: Span | None) -> ProgramError:
    """The error at the operation that is to blame, if the target knows one."""
    span = span_of(error.origin) or otherwise
    return ProgramError(error.code, error.message, span, error.remedy)


@contextmanager
def refusing() -> Iterator[None]:
    """For what no line of the program is to blame for, such as a missing account."""
    try:
        yield
    except TargetError as error:
        raise refusal_of(error, None) from None
