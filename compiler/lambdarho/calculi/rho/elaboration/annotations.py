"""From written types to types."""

import operator
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from lambdarho.base.diagnostics import placed_at
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho.elaboration import name_errors, numbers
from lambdarho.calculi.rho.elaboration.scope import Scope
from lambdarho.calculi.rho.elaboration.values import Item, Number
from lambdarho.calculi.rho.types import Arrow, Forall, Measured, Qubits, Type, TypeVariable, parts

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class TypeReader:
    """Reads annotations. A name that is no type may be a compile-time number, used as a width."""

    def __init__(
        self,
        scope: Scope[Type],
        number_named: Callable[[s.Name], Number | None],
        quantifiers: list[Span],
        records: bool,
    ) -> None:
        self.records = records
        """Whether an outcome may be wider than its state."""
        self.quantifiers = quantifiers
        self.scope = scope
        self.number_named = number_named

    def read(self, written: s.TypeExpr) -> Type:
        match written:
            case s.Name(span, text) if found := self.scope.find(text):
                with placed_at(span):
                    deque(parts(found), maxlen=0)  # Each alias can double the last.
                return found
            case s.TypeForm(_, "-o", left, right):
                return Arrow(self.read(left), self.read(right))
            case s.TypeForm(span, "forall", s.Name(_, text), body):
                self.quantifiers.append(span)
                variable = TypeVariable(text)
                with self.scope.binding(text, variable):
                    return Forall(variable, self.read(body))
            case s.TypeForm(span, ",", left, right):
                bits, width = self._width(left), self._width(right)
                if bits > width and not self.records:
                    raise name_errors.measures_too_many(bits, width, span)
                return Measured(bits, width)
            case _:
                return Qubits(self._width(written))

    @contextmanager
    def variables_of(self, type_: Type | None) -> Iterator[None]:
        """Let the term under an annotation mention the type variables that the annotation binds."""
        with ExitStack() as stack:
            while isinstance(type_, Forall | Arrow):
                if isinstance(type_, Forall):
                    stack.enter_context(self.scope.binding(type_.variable.name, type_.variable))
                type_ = type_.body if isinstance(type_, Forall) else type_.result
            yield

    def _width(self, written: s.TypeExpr) -> int:
        return numbers.as_width(Item(self._number(written), written.span), "a width")

    def _number(self, written: s.TypeExpr) -> Number:
        match written:
            case s.Number(span, text):
                return numbers.read_number(text, span)
            case s.TypeForm(span, sign, left, right) if sign in _ARITHMETIC:
                operands = self._number(left), self._number(right)
                return numbers.calculate(_ARITHMETIC[sign], span, *operands)
            case s.Name(_, text) if isinstance(alias := self.scope.find(text), Qubits):
                assert isinstance(alias.width, int)
                return alias.width
            case s.Name(_, text) if self.scope.find(text) is None:
                if (number := self.number_named(written)) is not None:
                    return number
                raise name_errors.unknown_type(written, self.scope.closest(text))
        raise name_errors.not_a_width(written.span)
