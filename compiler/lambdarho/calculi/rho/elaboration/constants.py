"""Numbers and gates in λρ's syntax, for the calculi that borrow it."""

from collections.abc import Mapping

from lambdarho.base.diagnostics import NotFinite, ProgramError
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Given
from lambdarho.calculi.rho.elaboration import name_errors
from lambdarho.calculi.rho.elaboration.coercions import gate_or_none
from lambdarho.calculi.rho.elaboration.definitions import Namespace
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.numbers import is_number
from lambdarho.calculi.rho.elaboration.overrides import Overrides
from lambdarho.calculi.rho.elaboration.scope import Entry
from lambdarho.calculi.rho.elaboration.values import Item
from lambdarho.calculi.rho.parser import parse_expression


class Constants:
    def __init__(self, given: Given) -> None:
        self._space = Namespace(Expansion(), [], borrowed=True)
        self._overrides = Overrides(given)
        self._numbers: set[str] = set()
        nowhere = Span(Source.of("", "<bound>"), 0, 0)
        for name, value in self._overrides.bound.items():
            self._space.names.library[name] = Entry(value, nowhere, 0)

    def item(self, span: Span) -> Item:
        return self._space.elaborator(self._space.names.size, 0).item(parse_expression(span))

    def knows(self, name: str) -> bool:
        return name in self._space.names.entries or name in self._overrides.bound

    def define(self, name: str, body: Span) -> bool:
        """Keep the definition if it is a number or a gate, and say whether it is a number."""
        try:
            item = self.item(body)
        except NotFinite:
            raise
        except ProgramError:
            return False
        if is_number(item.value) and name in self._overrides.bound:
            self._numbers.add(name)
        elif is_number(item.value) or gate_or_none(item):
            self._space.names.declare(
                name, self._overrides.apply(name, item.value, body), body, body
            )
        return is_number(item.value)

    def require_unbound(self, terms: Mapping[str, tuple[object, Span]]) -> None:
        """Refuse a term that would hide a bound value. Only a number gives way to one."""
        for name, (_, span) in terms.items():
            if name in self._overrides.bound and name not in self._numbers:
                raise name_errors.hides_bound_value(name, span)

    def require_all_overridden(self) -> None:
        self._overrides.require_all_used(self._space.names.entries)
