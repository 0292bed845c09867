"""The surface syntax: what the user wrote, before anything is known about its meaning."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lambdarho.base.source import Span


class Name(NamedTuple):
    span: Span
    text: str


class Number(NamedTuple):
    span: Span
    text: str


class Root(NamedTuple):
    """`√x`"""

    span: Span
    operand: Expr


class Ket(NamedTuple):
    """`|01+>`, or with a bra the matrix `|01+><110|`."""

    span: Span
    ket: str
    bra: str | None = None


class Matrix(NamedTuple):
    span: Span
    rows: list[list[Expr]]


class Printed(NamedTuple):
    """A vector, or rows without commas, as numpy prints them. All its entries are plain numbers."""

    span: Span


class Group(NamedTuple):
    """Parentheses: plain grouping, the arguments of a call, or a pair `(b, t)`."""

    span: Span
    items: Sequence[Expr]


class Annotated(NamedTuple):
    span: Span
    body: Expr
    type: TypeExpr


class TypedName(NamedTuple):
    """`(a : 3)`"""

    span: Span
    name: Name
    type: TypeExpr


class SplitPattern(NamedTuple):
    """`a & b`"""

    span: Span
    parts: Sequence[Pattern]


class ResultPattern(NamedTuple):
    """`(b, y)`"""

    span: Span
    outcome: Pattern
    state: Pattern


Pattern: TypeAlias = Name | TypedName | SplitPattern | ResultPattern


class Function(NamedTuple):
    span: Span
    pattern: Pattern
    type: TypeExpr | None
    """Only a name has one."""
    body: Expr


class Let(NamedTuple):
    """`let x = t in r`, as the function `λx. r` and the value t."""

    span: Span
    function: Function
    value: Expr


class Arm(NamedTuple):
    label: Name | None
    body: Expr


class Letcase(NamedTuple):
    span: Span
    mixing: bool
    name: Name
    scrutinee: Expr
    arms: list[Arm]


class Comparison(NamedTuple):
    span: Span
    left: Expr
    sign: str
    right: Expr


class If(NamedTuple):
    span: Span
    condition: Expr
    then: Expr
    otherwise: Expr


class When(NamedTuple):
    """`if c { f }`"""

    span: Span
    condition: Expr
    body: Expr


class Range(NamedTuple):
    span: Span
    start: Expr
    stop: Expr


class For(NamedTuple):
    span: Span
    name: Name
    over: Range | Positions | Places
    body: Sequence[Expr | Range]
    """One function, or in a list of positions any members of that list."""


class Repeat(NamedTuple):
    span: Span
    body: Expr
    label: Name


class Chain(NamedTuple):
    """Operands of one of `|>`, `>>`, `+` and `&`. Subtraction is a factor of -1."""

    span: Span
    operator: str
    parts: list[Expr]


class Power(NamedTuple):
    span: Span
    negative: bool
    exponent: Expr


class Positions(NamedTuple):
    span: Span
    items: Sequence[Expr | Range]


class Places(NamedTuple):
    """Positions that are plain numbers, which the span holds."""

    span: Span


class Adjoint(NamedTuple):
    span: Span


class Factor(NamedTuple):
    """Pieces side by side, after a `*` or `/` or at the start.

    Only their values tell whether they are a call, an application or a scaling, and so what a
    suffix belongs to.
    """

    divides: bool
    pieces: Sequence[Piece]


class Product(NamedTuple):
    span: Span
    factors: Sequence[Factor]


Expr: TypeAlias = (
    Name
    | Number
    | Root
    | Ket
    | Matrix
    | Printed
    | Group
    | Annotated
    | Function
    | Let
    | Letcase
    | Comparison
    | If
    | When
    | For
    | Repeat
    | Chain
    | Product
)
Piece: TypeAlias = Expr | Power | Positions | Places | Adjoint


class TypeForm(NamedTuple):
    """A type made of others: by `-o`, `,` or `forall`, or widths by `+`, `-` or `*`."""

    span: Span
    operator: str
    left: TypeExpr
    right: TypeExpr


TypeExpr: TypeAlias = Name | Number | TypeForm


class Definition(NamedTuple):
    name: Name
    parameters: list[Name]
    type: TypeExpr | None
    body: Expr


class Alias(NamedTuple):
    name: Name
    type: TypeExpr


class Import(NamedTuple):
    span: Span
    path: str
    name: Name | None = None
    """What a circuit is imported as."""


class File(NamedTuple):
    """A file that is one expression is read as a definition of `main`."""

    header: Name | None
    declarations: list[Definition | Alias | Import]
