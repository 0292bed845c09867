"""The surface syntax: what the user wrote, before anything is known about its meaning."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from lambdarho.source import Span


@dataclass(frozen=True, slots=True)
class Name:
    span: Span
    text: str


@dataclass(frozen=True, slots=True)
class Number:
    span: Span
    text: str


@dataclass(frozen=True, slots=True)
class Ket:
    """`|01+>`, or with a bra the matrix `|01+><110|`."""

    span: Span
    ket: str
    bra: str | None = None


@dataclass(frozen=True, slots=True)
class Matrix:
    span: Span
    rows: list[list[Expr]]


@dataclass(frozen=True, slots=True)
class Group:
    """Parentheses: plain grouping, the arguments of a call, or a pair `(b, ρ)`."""

    span: Span
    items: list[Expr]


@dataclass(frozen=True, slots=True)
class Annotated:
    span: Span
    body: Expr
    type: TypeExpr


@dataclass(frozen=True, slots=True)
class Function:
    span: Span
    name: Name
    type: TypeExpr | None
    body: Expr


@dataclass(frozen=True, slots=True)
class Let:
    """`let x = t in r`, as the function `λx. r` and the value t."""

    span: Span
    function: Function
    value: Expr


@dataclass(frozen=True, slots=True)
class Arm:
    label: Name | None
    body: Expr


@dataclass(frozen=True, slots=True)
class Letcase:
    span: Span
    mixing: bool
    name: Name
    scrutinee: Expr
    arms: list[Arm]


@dataclass(frozen=True, slots=True)
class If:
    span: Span
    left: Expr
    comparison: str
    right: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True, slots=True)
class For:
    span: Span
    name: Name
    start: Expr
    stop: Expr
    body: Expr


@dataclass(frozen=True, slots=True)
class Repeat:
    span: Span
    body: Expr
    label: Name


@dataclass(frozen=True, slots=True)
class Chain:
    """Operands of one of `|>`, `>>`, `+` and `&`. Subtraction is a factor of -1."""

    span: Span
    operator: str
    parts: list[Expr]


@dataclass(frozen=True, slots=True)
class Power:
    span: Span
    negative: bool
    exponent: Expr


@dataclass(frozen=True, slots=True)
class Positions:
    span: Span
    items: list[Expr]


@dataclass(frozen=True, slots=True)
class Adjoint:
    span: Span


@dataclass(frozen=True, slots=True)
class Factor:
    """Pieces side by side, after a `*` or `/` or at the start.

    Only their values tell whether they are a call, an application or a scaling, and so what a
    suffix belongs to.
    """

    divides: bool
    pieces: list[Piece]


@dataclass(frozen=True, slots=True)
class Product:
    span: Span
    factors: list[Factor]


Expr: TypeAlias = (
    Name
    | Number
    | Ket
    | Matrix
    | Group
    | Annotated
    | Function
    | Let
    | Letcase
    | If
    | For
    | Repeat
    | Chain
    | Product
)
Piece: TypeAlias = Expr | Power | Positions | Adjoint


@dataclass(frozen=True, slots=True)
class TypeForm:
    """A type made of others: by `-o`, `,` or `forall`, or widths by `+`, `-` or `*`."""

    span: Span
    operator: str
    left: TypeExpr
    right: TypeExpr


TypeExpr: TypeAlias = Name | Number | TypeForm


@dataclass(frozen=True, slots=True)
class Definition:
    name: Name
    parameters: list[Name]
    type: TypeExpr | None
    body: Expr


@dataclass(frozen=True, slots=True)
class Alias:
    name: Name
    type: TypeExpr


@dataclass(frozen=True, slots=True)
class Import:
    span: Span
    path: str


@dataclass(frozen=True, slots=True)
class File:
    """A file that is one expression is read as a definition of `main`."""

    header: Name | None
    declarations: list[Definition | Alias | Import]
