"""The simple types of Figure 4, their unification, and the basis values of each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from lambdarho.base import limits


@dataclass(slots=True, eq=False)
class Unknown:
    solution: Type | None = None


@dataclass(frozen=True, slots=True)
class Former:
    """`unit`, or `&`, `+` or `->` between two types."""

    sign: str
    parts: tuple[Type, ...] = ()


Type: TypeAlias = Unknown | Former

Basis: TypeAlias = tuple[Any, ...]
"""A basis value: `()`, `(tag, V)` with the tag 0 or 1, or `(None, V, W)` for a pair."""

UNIT = Former("unit")
BIT = Former("+", (UNIT, UNIT))

_LEVELS = {"->": 0, "+": 1, "&": 2}


def resolve(type_: Type) -> Type:
    while isinstance(type_, Unknown) and type_.solution:
        type_ = type_.solution
    return type_


def unify(left: Type, right: Type) -> bool:
    left, right = resolve(left), resolve(right)
    if left is right:
        return True
    if isinstance(left, Former) and isinstance(right, Former):
        pairs = zip(left.parts, right.parts, strict=False)
        return left.sign == right.sign and all([unify(a, b) for a, b in pairs])
    unknown, other = (left, right) if isinstance(left, Unknown) else (right, left)
    assert isinstance(unknown, Unknown)
    if any(part is unknown for part in parts_of(other)):
        return False
    unknown.solution = other
    return True


def parts_of(type_: Type) -> Iterator[Type]:
    """Each distinct type within this one."""
    pending, seen = [type_], set()
    while pending:
        if id(type_ := resolve(pending.pop())) not in seen:
            seen.add(id(type_))
            yield type_
            pending += type_.parts if isinstance(type_, Former) else ()


def copied(type_: Type, made: dict[int, Type] | None = None) -> Type:
    """The type with what is solved put in, and a new unknown for each that is not."""
    made = {} if made is None else made
    if id(type_ := resolve(type_)) not in made:
        if len(made) > limits.current().type:
            raise limits.too_large_a_type()
        if isinstance(type_, Former):
            made[id(type_)] = Former(type_.sign, tuple([copied(p, made) for p in type_.parts]))
        else:
            made[id(type_)] = Unknown()
    return made[id(type_)]


def show(*types: Type, names: dict[Unknown, str] | None = None) -> list[str]:
    """The types in ASCII, with one letter for each unknown throughout. A huge one is cut short."""
    letters, room = {} if names is None else names, 10_000

    def at(type_: Type, level: int) -> str:
        nonlocal room
        if (room := room - 1) < 0:
            return "…"
        if isinstance(type_ := resolve(type_), Unknown):
            return letters.setdefault(
                type_, chr(65 + len(letters) % 26) + "'" * (len(letters) // 26)
            )
        if not type_.parts or _is_bit(type_):
            return "bit" if type_.parts else "unit"
        own = _LEVELS[type_.sign]
        text = f"{at(type_.parts[0], own + 1)} {type_.sign} {at(type_.parts[1], own)}"
        return text if own >= level else f"({text})"

    return [at(type_, 0) for type_ in types]


def is_readable(type_: Type) -> bool:
    """Whether it is made of `bit`, `unit` and `&`."""
    return all(
        isinstance(p, Former) and (p.sign in ("unit", "&") or _is_bit(p)) for p in parts_of(type_)
    )


def known(type_: Type) -> Former:
    found = resolve(type_)
    assert isinstance(found, Former), "a type in the store has no unknown in it"
    return found


def sides(type_: Type) -> tuple[Type, ...]:
    return known(type_).parts


def count_values(type_: Type) -> int:
    type_ = known(type_)
    sizes = [count_values(part) for part in type_.parts] or [1, 1]
    return sizes[0] + sizes[1] if type_.sign == "+" else sizes[0] * sizes[1]


def bits_in(value: Basis) -> tuple[int, ...]:
    """The bits of a value of a readable type, from left to right."""
    if not value:
        return ()
    return (value[0],) if value[0] is not None else bits_in(value[1]) + bits_in(value[2])


def _is_bit(type_: Former) -> bool:
    parts = [resolve(part) for part in type_.parts]
    return type_.sign == "+" and all(isinstance(p, Former) and not p.parts for p in parts)
