"""From an expression on measured values to signals."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Generic, TypeAlias, TypeVar, assert_never

from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.lowering import errors
from lambdarho.lowering.control import Control
from lambdarho.lowering.measured.diagrams import Budget
from lambdarho.lowering.measured.numbers import Number, Numbers
from lambdarho.lowering.signals import Constant, Signal

L = TypeVar("L")
String: TypeAlias = tuple[Signal, ...]
Measured: TypeAlias = String | Number
_Gaps: TypeAlias = dict[Span, Signal]
"""For each place where arithmetic can fail, whether it does."""


class Reader(Generic[L]):
    """Each method takes the place to blame for too much work."""

    def __init__(self, control: Control, span: Span) -> None:
        self.control, self.logic = control, control.builder.logic
        self.budget = Budget(span)
        self.numbers = Numbers(self.logic, self.budget)

    def value(self, expr: m.Expr[L], meaning: Callable[[L], Measured], span: Span) -> Measured:
        with self._working(span):
            values: dict[m.Expr[L], Measured] = {}
            gaps: dict[m.Expr[L], _Gaps] = {}
            for node in m.in_order(expr):
                operands = [values[operand] for operand in m.operands(node)]
                gaps[node] = self._inherited(node, operands, gaps)
                values[node] = self._node(node, operands, meaning, gaps[node])
            for place, fails in gaps[expr].items():
                if self.numbers.diagrams.can_hold(self.logic.all([self.control.path(), fails])):
                    raise errors.no_value(place)
            return values[expr]

    def angles(self, number: Measured, span: Span) -> list[tuple[Signal, float]]:
        """Angles, each with the signal under which it counts, that add up to the number."""
        with self._working(span):
            total = self.numbers.sum(_number(number))
            terms = [(Constant.ONE, total.constant), *total.terms.items()]
            return [(signal, float(amount)) for signal, amount in terms if amount]

    def exponents(self, number: Measured, span: Span) -> list[tuple[Signal, int]]:
        """The same for a whole number."""
        with self._working(span):
            total = self.numbers.whole(_number(number))
            terms = [(Constant.ONE, total.constant), *total.terms.items()]
            return [(signal, amount) for signal, amount in terms if amount]

    @contextmanager
    def _working(self, span: Span) -> Iterator[None]:
        self.budget.renew(span)
        try:
            yield
        except OverflowError:
            raise errors.no_value(span) from None

    def _inherited(
        self, node: m.Expr[L], operands: Sequence[Measured], gaps: dict[m.Expr[L], _Gaps]
    ) -> _Gaps:
        logic = self.logic
        needed: list[Signal] = [Constant.ONE] * len(operands)
        if isinstance(node, m.Select):
            (test,) = _string(operands[0])
            needed[1:] = test, logic.negation(test)
        found: _Gaps = {}
        for operand, when in zip(m.operands(node), needed, strict=True):
            for place, fails in gaps[operand].items():
                found[place] = logic.any(
                    [found.get(place, Constant.ZERO), logic.all([when, fails])]
                )
        return found

    def _node(
        self,
        node: m.Expr[L],
        operands: Sequence[Measured],
        meaning: Callable[[L], Measured],
        gaps: _Gaps,
    ) -> Measured:
        logic, numbers = self.logic, self.numbers
        match node:
            case m.Leaf():
                return meaning(node.name)
            case m.Constant():
                return tuple(Constant(node.value >> k & 1) for k in reversed(range(node.width)))
            case m.Pick():
                return tuple(map(_string(operands[0]).__getitem__, node.positions))
            case m.Join():
                return _joined(operands)
            case m.Bitwise():
                return self._bitwise(node.operator, operands)
            case m.Parity():
                return (logic.parity(_string(operands[0])),)
            case m.Compare():
                return (numbers.compare(node.sign, _number(operands[0]), _number(operands[1])),)
            case m.Truncate():
                return numbers.bits(_number(operands[0]), node.width)
            case m.Number():
                return numbers.known(node.value)
            case m.Unsigned():
                return numbers.unsigned(_string(operands[0]))
            case m.Weight():
                return numbers.weight(_string(operands[0]))
            case m.Arithmetic():
                result, fails = numbers.calculate(node.operator, list(map(_number, operands)))
                if fails is not Constant.ZERO:
                    gaps[node.span] = logic.any([gaps.get(node.span, Constant.ZERO), fails])
                return result
            case m.Select():
                (test,), one, zero = _string(operands[0]), operands[1], operands[2]
                if isinstance(one, Number):
                    return numbers.select(test, one, _number(zero))
                pairs = zip(_string(zero), one, strict=True)
                return tuple(logic.choice(test, *pair) for pair in pairs)
            case _:
                assert_never(node)

    def _bitwise(self, operator: str, operands: Sequence[Measured]) -> String:
        logic, first = self.logic, _string(operands[0])
        if operator == "not":
            return tuple(map(logic.negation, first))
        strings = [
            self.numbers.bits(operand, len(first)) if isinstance(operand, Number) else operand
            for operand in operands
        ]
        connect = {"xor": logic.parity, "and": logic.all, "or": logic.any}[operator]
        return tuple(map(connect, zip(*strings, strict=True)))


def _joined(strings: Sequence[Measured]) -> String:
    signals: list[Signal] = []
    for string in strings:
        signals += _string(string)
    return tuple(signals)


def _string(value: Measured) -> String:
    assert isinstance(value, tuple)
    return value


def _number(value: Measured) -> Number:
    assert isinstance(value, Number)
    return value
