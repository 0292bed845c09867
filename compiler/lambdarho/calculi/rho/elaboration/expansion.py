"""The account of what a program has expanded to, which stops one that runs away."""

from dataclasses import field

from lambdarho.base import limits
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import value_errors
from lambdarho.calculi.rho.elaboration.values import Ket, Value
from lambdarho_ir.records import dataclass


@dataclass(slots=True)
class Expansion:
    """What one program has expanded so far, and the calls that are under way."""

    spent: int = 0
    held: int = 0
    depth: int = 0
    calls: t.Calls | None = None
    opens: bool = False
    """Whether a pattern has opened a result."""
    restricted: set[Source] = field(default_factory=set)
    """The files that a header holds to one of the papers."""

    def spend(self, amount: int, span: Span) -> None:
        self.spent += amount
        if self.spent > limits.current().expansion:
            raise value_errors.too_many_calls(span)

    def hold(self, value: Value, span: Span) -> Value:
        """Count the parts of a literal. Each may be within its limit, and all together too many."""
        if isinstance(value, Unitary):
            parts = len(value.operations)
        elif isinstance(value, Ket):
            parts = len(value.factors)
        else:
            parts = len(value.positions) if isinstance(value, t.Measure) else 0
        # A recursion that adds one gate at a time copies all the others, and gets more room.
        self.held += parts // 16 if self.depth else parts
        # Most literals are steps towards others, so there may be more than the program keeps.
        if self.held > (most := 10 * limits.current().size):
            raise value_errors.too_many_parts(most, span)
        return value
