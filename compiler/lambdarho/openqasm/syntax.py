"""The tree that the parser makes."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from lambdarho.base.source import Span
from lambdarho.openqasm.values import INT, Value


class Name(NamedTuple):
    span: Span
    name: str


class Physical(NamedTuple):
    span: Span
    number: int


class Literal(NamedTuple):
    span: Span
    value: Value


class Unary(NamedTuple):
    span: Span
    operator: str
    operand: Expression


class Binary(NamedTuple):
    span: Span
    operator: str
    left: Expression
    right: Expression


class Call(NamedTuple):
    span: Span
    name: str
    arguments: tuple[Expression, ...]


class Cast(NamedTuple):
    span: Span
    type: Declared
    operand: Expression


class Indexed(NamedTuple):
    span: Span
    base: Expression
    subscripts: tuple[Expression | Range | Listed, ...]


class Measured(NamedTuple):
    span: Span
    operand: Expression


class DurationOf(NamedTuple):
    span: Span
    body: Block


class Range(NamedTuple):
    """Both ends belong to it."""

    span: Span
    start: Expression | None
    step: Expression | None
    stop: Expression | None


class Listed(NamedTuple):
    """A set of indices, or the values of an array."""

    span: Span
    members: tuple[Expression | Listed, ...]


class Declared(NamedTuple):
    """A type as it is written. An array has a `shape`, or as a parameter only a `rank`."""

    span: Span
    kind: str
    size: Expression | None
    shape: tuple[Expression, ...] = ()
    rank: Expression | None = None
    access: str = ""


class Declaration(NamedTuple):
    """Of a variable, of qubits or of a parameter. The qualifier is `const` or `input`."""

    span: Span
    type: Declared
    name: Name
    initial: Expression | Listed | None = None
    qualifier: str = ""


class Alias(NamedTuple):
    span: Span
    name: Name
    target: Expression


class GateDefinition(NamedTuple):
    """An opaque gate has no body."""

    span: Span
    name: Name
    parameters: tuple[Name, ...]
    qubits: tuple[Name, ...]
    body: Block | None


class Subroutine(NamedTuple):
    """An `extern` has no body."""

    span: Span
    name: Name
    parameters: tuple[Declaration, ...]
    returns: Declared | None
    body: Block | None


class Modifier(NamedTuple):
    span: Span
    word: str
    argument: Expression | None


class Application(NamedTuple):
    span: Span
    modifiers: tuple[Modifier, ...]
    name: Name
    arguments: tuple[Expression, ...]
    operands: tuple[Expression, ...]
    duration: Expression | None = None


class Evaluated(NamedTuple):
    span: Span
    expression: Expression


class Assignment(NamedTuple):
    span: Span
    target: Expression
    value: Expression


class Resetting(NamedTuple):
    span: Span
    operand: Expression


class Idle(NamedTuple):
    """A barrier, a delay, or the head of a box."""

    span: Span
    duration: Expression | None
    operands: tuple[Expression, ...]


class Block(NamedTuple):
    span: Span
    statements: tuple[Statement, ...]


class If(NamedTuple):
    span: Span
    condition: Expression
    then: Statement
    otherwise: Statement | None = None


class For(NamedTuple):
    span: Span
    type: Declared | None
    name: Name
    over: Expression | Range | Listed
    body: Statement


class While(NamedTuple):
    span: Span
    condition: Expression
    body: Statement


class Case(NamedTuple):
    """The default has no labels."""

    span: Span
    labels: tuple[Expression, ...]
    body: Block


class Switch(NamedTuple):
    span: Span
    subject: Expression
    cases: tuple[Case, ...]


class Jump(NamedTuple):
    """`break`, `continue`, `return` or `end`."""

    span: Span
    word: str
    value: Expression | None = None


class Directive(NamedTuple):
    """The version, an include, a pragma or an annotation."""

    span: Span
    word: str
    text: str


Expression: TypeAlias = (
    Name | Physical | Literal | Unary | Binary | Call | Cast | Indexed | Measured | DurationOf
)
Statement: TypeAlias = (
    Application
    | Declaration
    | Alias
    | GateDefinition
    | Subroutine
    | Evaluated
    | Assignment
    | Resetting
    | Idle
    | Block
    | If
    | For
    | While
    | Switch
    | Jump
    | Directive
)


def plain_index(node: Expression) -> tuple[str, int] | None:
    """The parts of an operand such as `q[3]`, which is most of a long file."""
    if type(node) is Indexed and type(node.base) is Name and len(node.subscripts) == 1:
        index = node.subscripts[0]
        if type(index) is Literal and index.value.type is INT and isinstance(index.value.data, int):
            return node.base.name, index.value.data
    return None
