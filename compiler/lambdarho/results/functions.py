"""What `--outcomes` lists for a program of function type."""

from typing import NamedTuple


class FunctionOutcome(NamedTuple):
    """A member of the set ⟦t⟧. Its outcome is always ε."""

    probability: float
    outcome: None
    function: str
    """As in `x ↦ ⟦H x⟧`."""
