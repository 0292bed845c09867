"""Numbers and gates in λρ's syntax, for the calculi that borrow it."""

from collections.abc import Mapping

from lambdarho.diagnostics import ProgramError
from lambdarho.rho.elaboration.coercions import gate_or_none
from lambdarho.rho.elaboration.definitions import Namespace
from lambdarho.rho.elaboration.expressions import Expansion
from lambdarho.rho.elaboration.modules import Overrides
from lambdarho.rho.elaboration.numbers import is_number
from lambdarho.rho.elaboration.values import Item, Number
from lambdarho.rho.parser import parse_expression
from lambdarho.source import Span


class Constants:
    def __init__(self, overrides: Mapping[str, Number | str]) -> None:
        self._space = Namespace(Expansion(), [])
        self._overrides = Overrides(overrides)

    def item(self, span: Span) -> Item:
        return self._space.elaborator(self._space.names.size, 0).item(parse_expression(span))

    def knows(self, name: str) -> bool:
        return name in self._space.names.entries

    def define(self, name: str, body: Span) -> bool:
        """Keep the definition if it is a number or a gate, and say whether it is a number."""
        try:
            item = self.item(body)
        except ProgramError as error:
            if error.code in ("division-by-zero", "number-too-large"):
                raise
            return False
        if is_number(item.value) or gate_or_none(item):
            self._space.names.declare(
                name, self._overrides.apply(name, item.value, body), body, body
            )
        return is_number(item.value)

    def require_all_overridden(self) -> None:
        self._overrides.require_all_used(self._space.names.entries)
