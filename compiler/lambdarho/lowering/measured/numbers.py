"""Numbers that depend on measured bits.

A number has two forms, each made when it is first needed. As a sum it takes space in proportion to
its bits, and gives rotations, powers, comparisons and `bits`. As a diagram it has a leaf for each
value, where any function can be applied, and floats are rounded just as the program rounds them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

from lambdarho.lowering.measured import scalars, sums
from lambdarho.lowering.measured.diagrams import Budget, Diagram, Diagrams, Scalar, values_of
from lambdarho.lowering.measured.sums import Rational, Sum
from lambdarho.lowering.signals import Constant, Logic, Signal

# A diagram is preferred to a sum that is not exact, if it has at most this many leaves.
_FEW_VALUES = 1024
_HIGHEST_PRODUCT = 4


@dataclass(slots=True, eq=False)
class Number:
    operator: str = ""
    """How its forms follow from its operands', if it has any: `+`, `*`, `/`, `^` or `if`."""
    operands: Sequence[Number] = ()
    values: int = 1
    """A bound on how many values it can take. Past `_FEW_VALUES` it is only known to be large."""
    exact: bool = True
    """Whether it is a whole number whose sum comes from no diagram."""
    whole: bool = True
    """Whether each of its values is an `int`."""
    known: Scalar | None = None
    string: tuple[Signal, ...] | None = None
    """Its digits, if it came from them."""
    uses: int = 0
    sum: Sum[Rational] | None = None
    diagram: Diagram | None = None


class Numbers:
    def __init__(self, logic: Logic, budget: Budget) -> None:
        self.logic, self.budget = logic, budget
        self.diagrams = Diagrams(logic, budget)

    def known(self, value: Scalar) -> Number:
        exact = isinstance(value, int)
        total: Sum[Rational] = Sum(value if isinstance(value, int) else Fraction(value), {})
        leaf = self.diagrams.leaf(value)
        return Number(exact=exact, whole=exact, known=value, sum=total, diagram=leaf)

    def unsigned(self, string: tuple[Signal, ...]) -> Number:
        number = self._of_sum(sums.of_string(string))
        number.string = string
        return number

    def weight(self, string: Sequence[Signal]) -> Number:
        return self._of_sum(sums.of_terms((signal, 1) for signal in string))

    def select(self, test: Signal, one: Number, zero: Number) -> Number:
        if isinstance(test, Constant):
            return one if test.value else zero
        number = self._composite("if", [self.unsigned((test,)), one, zero])
        number.values = min(one.values + zero.values, _FEW_VALUES + 1)
        return number

    def calculate(self, name: str, operands: Sequence[Number]) -> tuple[Number, Signal]:
        """The result, and whether it is undefined. It is then taken as 0."""
        if any(operand.known is None for operand in operands) and (
            direct := self._without_a_diagram(name, operands)
        ):
            return direct, Constant.ZERO
        diagrams, function = self.diagrams, scalars.OPERATIONS[name]
        inputs = [self.diagram(operand) for operand in operands]
        result = diagrams.apply(lambda *xs: scalars.attempt(function, xs) or 0, *inputs)
        failure = diagrams.apply(lambda *xs: int(scalars.attempt(function, xs) is None), *inputs)
        return self._of_diagram(result), diagrams.signal(failure)

    def _without_a_diagram(self, name: str, operands: Sequence[Number]) -> Number | None:
        """The result, if it is always defined and needs no leaf for each value of an operand."""
        first, last = operands[0], operands[-1].known
        if name in ("+", "*") or (name == "/" and last):
            return self._composite(name, operands)
        if name == "^" and isinstance(last, int) and 1 <= last <= _HIGHEST_PRODUCT:
            return self._composite(name, operands)
        summed = first.exact or (first.whole and first.values > _FEW_VALUES)
        if name == "mod" and isinstance(last, int) and last and summed:
            if last > 0 and not last & (last - 1):
                return self.unsigned(self.bits(first, last.bit_length() - 1))
            total = self.whole(first)
            if 0 <= total.least <= total.most < last:
                return first
            return self._of_diagram(self.diagrams.of_sum(total.constant, total.terms, last))
        if name == "floor":
            return first if first.whole else self._quotient(first)
        return None

    def _quotient(self, number: Number) -> Number | None:
        """The floor of a whole number over a known one. For a power of two, its higher digits."""
        if number.operator != "/" or not number.operands[0].exact:
            return None
        total, divisor = self.whole(number.operands[0]), number.operands[1].known
        if not isinstance(divisor, int):
            return None
        if divisor < 0 or divisor & (divisor - 1):
            if number.values <= _FEW_VALUES:
                return None
            remainder, _ = self.calculate("mod", number.operands)
            excess = self._composite("*", [self.known(-1), remainder])
            multiple = self._composite("+", [number.operands[0], excess])
            return replace(self._composite("/", [multiple, number.operands[1]]), whole=True)
        base = min(0, int(total.least) // divisor)
        raised = Sum(total.constant - base * divisor, total.terms)
        digits = sums.bits(self.logic, self.budget, raised, int(raised.most).bit_length())
        high = sums.of_string(digits[: max(0, len(digits) + 1 - divisor.bit_length())])
        return self._of_sum(Sum(high.constant + base, high.terms))

    def compare(self, sign: str, left: Number, right: Number) -> Signal:
        logic = self.logic
        if sign in ("!=", "<=", ">="):
            opposite = {"!=": "==", "<=": ">", ">=": "<"}[sign]
            return logic.negation(self.compare(opposite, left, right))
        if sign == "<":
            return self.compare(">", right, left)
        if sign == "==" and left.string and right.string:
            width = max(len(left.string), len(right.string))
            pairs = zip(self.bits(left, width), self.bits(right, width), strict=True)
            return logic.all(logic.negation(logic.parity(pair)) for pair in pairs)
        if left.exact and right.exact:
            difference = sums.combination([(1, self.sum(left)), (-1, self.sum(right))])
            test = sums.is_zero if sign == "==" else sums.is_positive
            return test(logic, self.budget, difference)
        plain = all(side.exact or side.known is not None for side in (left, right))
        if not plain and left.values * right.values <= _FEW_VALUES:
            relation = scalars.equal if sign == "==" else scalars.above
            sides = self.diagram(left), self.diagram(right)
            return self.diagrams.signal(self.diagrams.apply(relation, *sides))
        if sign == ">":
            return self._above(left, right)
        return logic.negation(logic.any([self._above(left, right), self._above(right, left)]))

    def _above(self, left: Number, right: Number) -> Signal:
        """Whether the difference is past each margin within which floats count as equal."""
        sides = self.sum(left), self.sum(right)
        margins: list[Sum[Rational]] = []
        if left.whole and right.whole:
            margins.append(Sum(0, {}))
        elif fixed := [float(side.constant) for side in sides if not side.terms]:
            margin = max(scalars.ABSOLUTE, scalars.RELATIVE * abs(fixed[0]))
            margins.append(Sum(Fraction(margin), {}))
        else:
            share = Fraction(scalars.RELATIVE)
            margins.append(Sum(Fraction(scalars.ABSOLUTE), {}))
            margins += [sums.combination([(k, side)]) for side in sides for k in (share, -share)]
        excesses = [sums.combination([(1, sides[0]), (-1, sides[1]), (-1, m)]) for m in margins]
        return self.logic.all(sums.is_positive(self.logic, self.budget, e) for e in excesses)

    def bits(self, number: Number, width: int) -> tuple[Signal, ...]:
        if number.string is not None:
            digits = (Constant.ZERO,) * width + number.string
            return digits[len(digits) - width :]
        if number.exact or number.values > _FEW_VALUES:
            return sums.bits(self.logic, self.budget, self.whole(number), width)
        diagrams, diagram = self.diagrams, self.diagram(number)
        return tuple(
            diagrams.signal(diagrams.apply(_digit(k), diagram)) for k in reversed(range(width))
        )

    def whole(self, number: Number) -> Sum[int]:
        """The sum for a number that is whole, but for rounding."""
        total = self.sum(number)
        if not number.exact:
            amounts = [total.constant, *total.terms.values()]
            if sum(abs(float(amount - round(amount))) for amount in amounts) > 1e-3:
                total = self.sum(self._of_diagram(self.diagrams.apply(round, self.diagram(number))))
        return sums.whole(total)

    def sum(self, number: Number) -> Sum[Rational]:
        if number.sum is None:
            number.sum = self._sum(number)
        return number.sum

    def _sum(self, number: Number) -> Sum[Rational]:
        def times(left: Sum[Rational], right: Sum[Rational]) -> Sum[Rational]:
            return sums.product(self.logic, self.budget, left, right)

        if number.operator == "+":
            return sums.combination([(1, self.sum(addend)) for addend in _addends(number)])
        operands = [self.sum(operand) for operand in number.operands]
        match number.operator:
            case "*":
                return reduce(times, operands)
            case "/":
                return sums.combination([(1 / Fraction(operands[1].constant), operands[0])])
            case "^":
                return reduce(times, [operands[0]] * int(operands[1].constant))
            case "if":
                test, one, zero = operands
                change = times(test, sums.combination([(1, one), (-1, zero)]))
                return sums.combination([(1, zero), (1, change)])
        cases = self.diagrams.cases(self.diagram(number))
        base = Fraction(min((value for value, _ in cases), key=abs))
        steps = [(signal, Fraction(value) - base) for value, signal in cases]
        return sums.of_terms([(Constant.ONE, base), *steps])

    def diagram(self, number: Number) -> Diagram:
        if number.diagram is None:
            number.diagram = self._diagram(number)
        return number.diagram

    def _diagram(self, number: Number) -> Diagram:
        diagrams = self.diagrams
        if not number.operands or (number.exact and number.operator == "+"):
            total = sums.whole(self.sum(number))
            return diagrams.of_sum(total.constant, total.terms)
        operands = [self.diagram(operand) for operand in number.operands]
        if number.operator == "if":
            return diagrams.apply(lambda test, one, zero: one if test else zero, *operands)
        function = scalars.OPERATIONS[number.operator]
        return reduce(lambda left, right: diagrams.apply(function, left, right), operands)

    def _of_sum(self, total: Sum[Rational]) -> Number:
        if not total.terms:
            return self.known(int(total.constant))
        values = min(1 << len(total.terms), int(total.most - total.least) + 1, _FEW_VALUES + 1)
        return Number(values=values, sum=total)

    def _of_diagram(self, diagram: Diagram) -> Number:
        values = values_of(diagram)
        if len(values) == 1:
            return self.known(values[0])
        whole = all(isinstance(value, int) for value in values)
        return Number(values=len(values), exact=False, whole=whole, diagram=diagram)

    def _composite(self, name: str, operands: Sequence[Number]) -> Number:
        for operand in operands:
            operand.uses += 1
        values = min(reduce(operator.mul, [o.values for o in operands]), _FEW_VALUES + 1)
        whole = name != "/" and all(operand.whole for operand in operands)
        return Number(name, operands, values, whole and all(o.exact for o in operands), whole)


def _addends(number: Number) -> list[Number]:
    """What a sum adds up. Partial sums that serve nothing else are never written out."""
    found, pending = [], list(reversed(number.operands))
    while pending:
        addend = pending.pop()
        if addend.operator == "+" and addend.uses == 1 and addend.sum is None:
            pending += reversed(addend.operands)
        else:
            found.append(addend)
    return found


def _digit(position: int) -> Callable[[Scalar], int]:
    return lambda value: round(value) >> position & 1
