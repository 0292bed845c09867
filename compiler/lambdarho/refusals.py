"""A target's refusal, as the one kind of error that users of the API see."""

from collections.abc import Iterator
from contextlib import contextmanager

from lambdarho.diagnostics import ProgramError
from lambdarho_targets.errors import TargetError


@contextmanager
def refusing() -> Iterator[None]:
    """For what no line of the program is to blame for, such as a missing account."""
    try:
        yield
    except TargetError as error:
        raise ProgramError(error.code, error.message, None, error.remedy) from None
