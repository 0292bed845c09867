"""What an expression on measured values comes to, for given bits."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.density.store import Bits, Formula, digits

BITWISE = {"xor": operator.xor, "and": operator.and_, "or": operator.or_}
SIGNS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MAX_POWER_BITS = 1 << 20


class Undefined(NamedTuple):
    """In place of a number that is not finite and real, and of all that depends on it."""

    span: Span


def is_string(formula: Formula) -> bool:
    while isinstance(formula, m.Select):
        formula = formula.operands[1]
    return not isinstance(formula, m.Number | m.Unsigned | m.Weight | m.Arithmetic)


def reduced(formula: Formula, bits_of: Callable[[Formula], Bits | None]) -> Formula:
    """The formula with leaves in place of strings, from the inside out.

    Picks, joins and constants only rearrange handles. `bits_of` gives the others, or declines.
    """
    made: dict[Formula, Formula] = {}
    for old in m.in_order(formula):
        parts = tuple([made[operand] for operand in m.operands(old)])
        node: Any = old
        if parts:
            one = isinstance(old, m.Pick | m.Parity | m.Truncate | m.Unsigned | m.Weight)
            node = replace(node, operand=parts[0]) if one else replace(node, operands=parts)
        bits: Bits | None = None
        match node:
            case m.Leaf():
                pass
            case m.Constant():
                bits = digits(node.value, node.width)
            case m.Pick(operand=m.Leaf(name)):
                bits = tuple([name[k] for k in node.positions])
            case m.Join() if strings := leaves_only(parts):
                bits = tuple([bit for string in strings for bit in string])
            case _ if is_string(node):
                bits = bits_of(node)
        made[old] = node if bits is None else m.Leaf(bits)
    return made[formula]


def leaves_only(operands: Sequence[Formula]) -> list[Bits] | None:
    """The operands' bits, if each is a leaf, or a number that takes the first one's length."""
    strings: list[Bits] = []
    for operand in operands:
        if isinstance(operand, m.Leaf):
            strings.append(operand.name)
        elif isinstance(operand, m.Number) and strings:
            strings.append(digits(round(operand.value), len(strings[0])))
        else:
            return None
    return strings


class Function:
    """A formula as a function of the bits in it. A string is given as its unsigned value."""

    def __init__(self, formula: Formula) -> None:
        self.nodes = list(m.in_order(formula))
        self.bits = tuple(dict.fromkeys(b for leaf in m.leaves(formula) for b in leaf if b > 1))
        self.widths: dict[Formula, int] = {}
        for node in self.nodes:
            self.widths[node] = _width(node, [self.widths[part] for part in m.operands(node)])
        self.width = self.widths[formula]

    def __call__(self, values: Sequence[int]) -> int | float | Undefined:
        known = {0: 0, 1: 1, **dict(zip(self.bits, values, strict=True))}
        found: dict[Formula, Any] = {}
        for node in self.nodes:
            if isinstance(node, m.Leaf):
                value: Any = 0
                for bit in node.name:
                    value = 2 * value + known[bit]
            else:
                parts = [found[part] for part in m.operands(node)]
                if isinstance(node, m.Select) and not isinstance(parts[0], Undefined):
                    parts = [parts[1] if parts[0] else parts[2]]
                faults = [part for part in parts if isinstance(part, Undefined)]
                value = faults[0] if faults else self._value(node, parts)
            found[node] = value
        result: int | float | Undefined = value
        return result

    def _value(self, node: Formula, parts: list[Any]) -> Any:
        match node:
            case m.Constant() | m.Number():
                return node.value
            case m.Weight():
                return parts[0].bit_count()
            case m.Parity():
                return parts[0].bit_count() & 1
            case m.Arithmetic():
                return _arithmetic(node.operator, parts, node.span)
            case m.Compare():
                return int(_compare(node.sign, *parts))
            case m.Truncate():
                return round(parts[0]) % (1 << node.width)
            case m.Bitwise(operator="not"):
                return ~parts[0] % (1 << self.widths[node])
            case m.Bitwise():
                return reduce(BITWISE[node.operator], map(round, parts)) % (1 << self.widths[node])
            case m.Pick():
                string = digits(parts[0], self.widths[node.operand])
                return reduce(lambda value, k: 2 * value + string[k], node.positions, 0)
            case m.Join():
                pairs = zip(parts, node.operands, strict=True)
                return reduce(lambda value, new: value << self.widths[new[1]] | new[0], pairs, 0)
            case _:
                return parts[0]


def _width(node: Formula, parts: list[int]) -> int:
    """The length of a string. It means nothing for a number."""
    match node:
        case m.Leaf():
            return len(node.name)
        case m.Constant() | m.Truncate():
            return node.width
        case m.Pick():
            return len(node.positions)
        case m.Join():
            return sum(parts)
        case m.Bitwise():
            return parts[0]
        case m.Select():
            return parts[1]
        case _:
            return 1


def _compare(sign: str, left: float, right: float) -> bool:
    if not (isinstance(left, int) and isinstance(right, int)):
        try:
            right = left if math.isclose(left, right, rel_tol=1e-13, abs_tol=1e-15) else right
        except OverflowError:
            return bool(SIGNS[sign](left, right))
    return bool(SIGNS[sign](left, right))


def _arithmetic(name: str, parts: list[Any], span: Span) -> int | float | Undefined:
    whole = all(isinstance(part, int) for part in parts)
    try:
        match name, parts:
            case "+", _:
                value = sum(parts)
            case "*", _:
                value = math.prod(parts)
            case "/", [a, b]:
                value = a // b if whole and not a % b else a / b
            case "mod", [a, b]:
                value = a % b
            case "^", [a, b]:
                huge = whole and abs(a) > 1 and b * a.bit_length() > _MAX_POWER_BITS
                value = math.inf if huge else a**b
            case "floor", [a]:
                value = a if whole else math.floor(a + 1e-12)
            case _:
                value = getattr(math, name)(*parts)
    except (ArithmeticError, ValueError):
        return Undefined(span)
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return Undefined(span)
