"""Types, and how they are printed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import TypeAlias

from lambdarho.base import limits
from lambdarho.calculi.rho.widths import Width, WidthVariable, solved
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True)
class Qubits:
    """`n`"""

    width: Width


@dataclass(frozen=True, slots=True)
class Measured:
    """`(m, n)`"""

    bits: Width
    width: Width


@dataclass(frozen=True, slots=True)
class Arrow:
    argument: Type
    result: Type


@dataclass(frozen=True, slots=True, eq=False)
class TypeVariable:
    name: str


@dataclass(frozen=True, slots=True)
class Forall:
    variable: TypeVariable
    body: Type


@dataclass(slots=True, eq=False)
class Unknown:
    """A type that inference has yet to find."""

    solution: Type | None = None


Type: TypeAlias = Qubits | Measured | Arrow | TypeVariable | Forall | Unknown


def resolve(type_: Type) -> Type:
    """Look through solved unknowns at the top."""
    found = type_
    while isinstance(found, Unknown) and found.solution is not None:
        found = found.solution
    while isinstance(type_, Unknown) and type_.solution is not None:
        type_.solution, type_ = found, type_.solution
    return found


def parts(type_: Type) -> Iterator[Type]:
    """The type and all within it, from left to right."""
    pending, left = [type_], limits.current().type
    while pending:
        if (left := left - 1) < 0:
            raise limits.too_large_a_type()
        yield (type_ := resolve(pending.pop()))
        if isinstance(type_, Arrow):
            pending += (type_.result, type_.argument)
        elif isinstance(type_, Forall):
            pending.append(type_.body)


def widths_in(type_: Type) -> Iterator[Width]:
    for part in parts(type_):
        if isinstance(part, Measured):
            yield solved(part.bits)
        if isinstance(part, Qubits | Measured):
            yield solved(part.width)


def rebuild(
    type_: Type,
    leaf: Callable[[TypeVariable | Unknown], Type],
    width: Callable[[Width], Width] = solved,
) -> Type:
    """A copy with each free variable, unknown and width replaced."""
    match type_ := resolve(type_):
        case Qubits():
            return Qubits(width(type_.width))
        case Measured():
            return Measured(width(type_.bits), width(type_.width))
        case Arrow(argument, result):
            return Arrow(rebuild(argument, leaf, width), rebuild(result, leaf, width))
        case Forall(variable, body):
            return Forall(variable, rebuild(body, lambda v: v if v is variable else leaf(v), width))
        case _:
            return leaf(type_)


def opened(type_: Forall, argument: Type) -> Type:
    """The body of `∀X. A` with `argument` for X."""
    return rebuild(type_.body, lambda leaf: argument if leaf is type_.variable else leaf)


def variable_names() -> Iterator[str]:
    return (letter + str(k or "") for k in count() for letter in "XYZ")


class TypePrinter:
    """Prints types in ASCII. One printer gives each variable one name throughout."""

    def __init__(self) -> None:
        self._names: dict[TypeVariable | Unknown | WidthVariable, str] = {}

    def __call__(self, type_: Type) -> str:
        match type_ := resolve(type_):
            case Qubits(width):
                return self._width(width)
            case Measured(bits, width):
                return f"({self._width(bits)}, {self._width(width)})"
            case Arrow(argument, result):
                left = self.__call__(argument)
                nested = isinstance(resolve(argument), Arrow | Forall)
                return f"{f'({left})' if nested else left} -o {self.__call__(result)}"
            case Forall(variable, body):
                outer = self._names.pop(variable, None)
                text = f"forall {self._name(variable, variable.name)}. {self.__call__(body)}"
                del self._names[variable]
                if outer:
                    self._names[variable] = outer
                return text
            case TypeVariable(name):
                return self._name(type_, name)
            case _:
                return self._name(type_, "A")

    def _name(self, key: TypeVariable | Unknown | WidthVariable, stem: str) -> str:
        if key not in self._names:
            taken = set(self._names.values())
            self._names[key] = next(n for k in count() if (n := f"{stem}{k or ''}") not in taken)
        return self._names[key]

    def _width(self, width: Width) -> str:
        if isinstance(width := solved(width), int):
            return str(width)
        terms = [
            f"{ {1: '', -1: '-'}.get(multiple, multiple) }{self._name(variable, 'n')}"
            for variable, multiple in width.terms.items()
        ]
        return "+".join(terms + [str(width.constant)] * bool(width.constant)).replace("+-", "-")


def show(type_: Type) -> str:
    return TypePrinter()(type_)
