"""Expressions on values that are known only at run time. This is data: nothing here evaluates.

An expression is a *string* of bits, the first the most significant, or a real *number*. The front
end sees to it that each operand is of the sort that its field names, and that lengths agree. A
string has at least one bit. Its length is not written down, since it follows from the leaves'.

Nodes compare by identity and may be shared, so an expression is a graph whose tree can be
exponentially larger. Walk it with `in_order`, or remember each node's value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Generic, Literal, TypeAlias, TypeVar

from lambdarho.base.source import Span
from lambdarho_ir.records import dataclass

L = TypeVar("L")


@dataclass(frozen=True, slots=True, eq=False)
class Leaf(Generic[L]):
    """A string or a number from outside. In a term, `name` is the binder that holds it."""

    name: L


@dataclass(frozen=True, slots=True, eq=False)
class Constant:
    """The string of `width` bits whose unsigned value is `value`."""

    value: int
    width: int


@dataclass(frozen=True, slots=True, eq=False)
class Pick(Generic[L]):
    """The string of these bits of a string. Position 0 is its first bit, and one may repeat."""

    span: Span
    operand: Expr[L]
    positions: tuple[int, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Join(Generic[L]):
    """Strings, one after the other."""

    operands: tuple[Expr[L], ...]


@dataclass(frozen=True, slots=True, eq=False)
class Bitwise(Generic[L]):
    """Bit by bit, on strings of one length. `not` has one operand, and the others one or more.

    An operand after the first may be a whole `Number`, which stands for its bits at that length.
    """

    span: Span
    operator: Literal["xor", "and", "or", "not"]
    operands: tuple[Expr[L], ...]


@dataclass(frozen=True, slots=True, eq=False)
class Parity(Generic[L]):
    """One bit: whether a string has an odd number of ones."""

    operand: Expr[L]


@dataclass(frozen=True, slots=True, eq=False)
class Compare(Generic[L]):
    """One bit: whether `sign`, one of `== != < <= > >=`, holds between two numbers.

    Two `int`s compare exactly. Others count as equal within a relative 1e-13 or an absolute 1e-15.
    """

    sign: str
    operands: tuple[Expr[L], Expr[L]]


@dataclass(frozen=True, slots=True, eq=False)
class Truncate(Generic[L]):
    """The string of `width` bits whose value is a whole number modulo 2^width."""

    operand: Expr[L]
    width: int


@dataclass(frozen=True, slots=True, eq=False)
class Number:
    value: int | float


@dataclass(frozen=True, slots=True, eq=False)
class Unsigned(Generic[L]):
    """The number that a string writes in binary."""

    operand: Expr[L]


@dataclass(frozen=True, slots=True, eq=False)
class Weight(Generic[L]):
    """The number of ones in a string."""

    operand: Expr[L]


@dataclass(frozen=True, slots=True, eq=False)
class Arithmetic(Generic[L]):
    """A number from numbers. Whole numbers stay exact `int`s wherever the result is whole.

    `+` and `*` have two operands or more. `/`, `^` and `mod` (Python's `%`) have two. `sqrt`,
    `exp`, `sin`, `cos`, `asin`, `acos` and `floor` have one; `floor` first adds 1e-12 to a float.
    Where the result is no finite real number, as in 1/0, the program is refused at `span`.
    """

    span: Span
    operator: str
    operands: tuple[Expr[L], ...]


@dataclass(frozen=True, slots=True, eq=False)
class Select(Generic[L]):
    """The second operand if the first, one bit, is 1, and otherwise the third.

    These two are both numbers, or strings of one length. The one not chosen need have no value.
    """

    span: Span
    operands: tuple[Expr[L], Expr[L], Expr[L]]


Expr: TypeAlias = (
    Leaf[L]
    | Constant
    | Pick[L]
    | Join[L]
    | Bitwise[L]
    | Parity[L]
    | Compare[L]
    | Truncate[L]
    | Number
    | Unsigned[L]
    | Weight[L]
    | Arithmetic[L]
    | Select[L]
)


def operands(expr: Expr[L]) -> Sequence[Expr[L]]:
    if isinstance(expr, Leaf | Constant | Number):
        return ()
    if isinstance(expr, Pick | Parity | Truncate | Unsigned | Weight):
        return (expr.operand,)
    return expr.operands


def in_order(expr: Expr[L]) -> Iterator[Expr[L]]:
    """Each node once, after its operands."""
    seen: set[Expr[L]] = set()
    pending = [(expr, False)]
    while pending:
        node, ready = pending.pop()
        if ready:
            yield node
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending += ((operand, False) for operand in reversed(operands(node)))


def leaves(expr: Expr[L]) -> list[L]:
    return [node.name for node in in_order(expr) if isinstance(node, Leaf)]


def substitute(expr: Expr[L], meaning: Callable[[Leaf[L]], Expr[L]]) -> Expr[L]:
    """A copy with each leaf replaced. What was shared stays so."""
    made: dict[Expr[L], Expr[L]] = {}
    for node in in_order(expr):
        if isinstance(node, Leaf):
            made[node] = meaning(node)
        elif all(made[operand] is operand for operand in operands(node)):
            made[node] = node
        elif isinstance(node, Pick | Parity | Truncate | Unsigned | Weight):
            made[node] = replace(node, operand=made[node.operand])
        else:
            new = tuple(made[operand] for operand in operands(node))
            made[node] = replace(node, operands=new)  # type: ignore[arg-type]
    return made[expr]
