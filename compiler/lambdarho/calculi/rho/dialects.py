"""The calculi that a header can name, and what each one allows."""

from enum import Enum

from lambdarho.base.source import Span
from lambdarho.calculi.rho import errors
from lambdarho_ir.records import dataclass


class Branches(Enum):
    """What the arms of a `letcase` may do with a variable from outside."""

    CLOSED = "closed"
    DISJOINT = "disjoint"
    SHARED = "shared"


@dataclass(frozen=True, slots=True)
class Dialect:
    header: str | None
    title: str
    branches: Branches
    polymorphic: bool
    sums: bool
    """Whether it has sums of terms and `letcase°`."""
    pairs: bool
    """Whether it has `(b, ρ)`. Without them, `letcase` means `letcase°`."""
    extensions: bool = False


FULL = Dialect(None, "the full language", Branches.SHARED, True, True, True, extensions=True)

DIALECTS = (
    Dialect("rho", "λρ", Branches.CLOSED, polymorphic=False, sums=False, pairs=True),
    Dialect("rho°", "λρ°", Branches.CLOSED, polymorphic=False, sums=True, pairs=False),
    Dialect(
        "rho2-affine", "affine λρ2", Branches.DISJOINT, polymorphic=True, sums=False, pairs=True
    ),
    Dialect("rho2", "λρ2", Branches.SHARED, polymorphic=True, sums=False, pairs=True),
    Dialect("rho2°", "λρ°2", Branches.SHARED, polymorphic=True, sums=True, pairs=False),
)
"""The smaller calculi come first, so that a refusal can name the least one that would do."""

_BY_HEADER = {
    spelling: dialect
    for dialect in DIALECTS
    if dialect.header
    for spelling in (dialect.header, dialect.header.replace("°", "-o"))
}


def dialect_named(header: str, span: Span) -> Dialect:
    if header in _BY_HEADER:
        return _BY_HEADER[header]
    known = [*_BY_HEADER, "bang", "nonlinear"]
    raise errors.unknown_calculus(header, known, span)
