"""The lengths of measured strings, which are widths like those of states."""

from collections.abc import Mapping

from lambdarho.base import measured as m
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.typing import errors
from lambdarho.calculi.rho.typing.constraints import Constraints, Reason
from lambdarho.calculi.rho.widths import Width, combine

Lengths = Mapping[t.Binder, Width]


def length_of(reading: t.Reading, lengths: Lengths, constraints: Constraints) -> Width:
    """Check all within a measured value. A number counts as of length 1."""
    found: dict[t.Reading, Width] = {}
    for node in m.in_order(reading):
        length: Width = 1
        match node:
            case m.Leaf():
                length = lengths[node.name]
            case m.Constant() | m.Truncate():
                length = node.width
            case m.Join():
                length = combine([(1, found[operand]) for operand in node.operands])
            case m.Pick():
                message = "this value has {bits}, but the position needs {need}"
                reason = Reason(node.span, message, "positions count from 0")
                constraints.require(found[node.operand], max(node.positions) + 1, reason)
                length = len(node.positions)
            case m.Bitwise():
                length = found[node.operands[0]]
                for operand in node.operands[1:]:
                    if isinstance(operand, m.Number):
                        message = "the strings have {bits}, but the number needs {need}"
                        reason = Reason(node.span, message, "cut it to length with `bits(v, m)`")
                        constraints.require(length, int(operand.value).bit_length(), reason)
                    else:
                        _same(length, found[operand], node.span, constraints)
            case m.Select(span, (condition, then, otherwise)):
                require_one_bit(found[condition], span, constraints)
                _same(length := found[then], found[otherwise], span, constraints)
        found[node] = length
    return found[reading]


def require_one_bit(length: Width, span: Span, constraints: Constraints) -> None:
    remedy = "pick a bit with `b[0]`, compare with `b != 0`, or combine bits with `and(a, b)`"
    reason = Reason(span, "a condition is one bit, but this one has {need}", remedy)
    constraints.require(1, length, reason)


def _same(one: Width, other: Width, span: Span, constraints: Constraints) -> None:
    if not constraints.equate(one, other, span):
        raise errors.lengths_differ(one, other, span)
