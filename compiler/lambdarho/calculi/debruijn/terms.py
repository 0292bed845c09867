"""Terms with de Bruijn indices. Equal terms are one object, so comparing them is free."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, dataclass_transform
from weakref import WeakValueDictionary

from lambdarho.calculi.rho.elaboration.builtins import BORROWED

_NUMBERED = re.compile(r"[rl][0-9]+|new")
_made: WeakValueDictionary[object, Any] = WeakValueDictionary()

T = TypeVar("T", bound="Node[Any]")
"""The union of one calculus's terms."""


class Node(Generic[T]):
    """What all forms of term have, for the walks that treat them alike.

    A form's fields are its subterms and then its labels, and are given by position. The labels of a
    form that binds variables are their names. A node is compared and hashed by identity, so neither
    walks a deep term.
    """

    __slots__ = ("__weakref__", "children", "labels", "loose", "notes", "size")
    __match_args__: ClassVar[tuple[str, ...]]

    binds: ClassVar[tuple[int, ...]] = ()
    """For each subterm, how many variables the form binds in it."""
    children: tuple[T, ...]
    labels: tuple[Hashable, ...]
    size: int
    loose: int
    """How many binders from outside it needs."""
    notes: object
    """What its calculus has worked out about it."""

    def __new__(cls, *fields: Any) -> Self:
        term: Self | None = _made.get(key := (cls, fields))
        if term is None:
            term = object.__new__(cls)
            for name, value in zip(cls.__match_args__, fields, strict=True):
                setattr(term, name, value)
            term.children, term.labels = fields[: len(cls.binds)], fields[len(cls.binds) :]
            size, loose = 1, term.index + 1 if isinstance(term, Var) else 0
            for child, bound in zip(term.children, cls.binds, strict=True):
                size, loose = size + child.size, max(loose, child.loose - bound)
            term.size, term.loose, term.notes = size, loose, None
            _made[key] = term
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.children + self.labels

    def over(self, children: Sequence[T]) -> Self:
        """The same node with other children."""
        return type(self)(*children, *self.labels)

    def at(self, k: int, child: T) -> Self:
        return type(self)(*self.children[:k], child, *self.children[k + 1 :], *self.labels)


@dataclass_transform(eq_default=False, frozen_default=True)
def form(cls: type[T]) -> type[T]:
    """Declares a form of term. `Node` fills in its fields, and only mypy holds them frozen."""
    return dataclass(init=False, repr=False, eq=False, slots=True)(cls)


@form
class Var(Node[T]):
    index: int


@form
class Lam(Node[T]):
    binds = (1,)
    body: T
    name: str


@form
class App(Node[T]):
    binds = (0, 0)
    function: T
    argument: T


def substitute(body: T, value: T, depth: int = 0) -> T:
    """Put the value for the variable that was bound just outside the body."""
    if body.loose <= depth:
        return body
    if isinstance(body, Var):
        return _shifted(value, depth, 0) if body.index == depth else cast(T, Var(body.index - 1))
    pairs = zip(body.children, body.binds, strict=True)
    return body.over([substitute(child, value, depth + bound) for child, bound in pairs])


def _shifted(term: T, by: int, depth: int) -> T:
    if term.loose <= depth or not by:
        return term
    if isinstance(term, Var):
        return cast(T, Var(term.index + by))
    pairs = zip(term.children, term.binds, strict=True)
    return term.over([_shifted(child, by, depth + bound) for child, bound in pairs])


def fresh_names(names: Sequence[str], scope: Sequence[str]) -> list[str]:
    """The names, with primes where they would hide a variable, gate, register or location."""
    chosen: list[str] = []
    for name in names:
        while name in scope or name in chosen or name in BORROWED or _NUMBERED.fullmatch(name):
            name += "'"
        chosen.append(name)
    return chosen


def nameless(term: T, done: dict[T, T] | None = None) -> T:
    """The same for terms that differ only in bound names."""
    done = {} if done is None else done
    if term not in done:
        labels = [""] * len(term.labels) if any(term.binds) else term.labels
        done[term] = type(term)(*[nameless(child, done) for child in term.children], *labels)
    return done[term]


def listed(weights: Mapping[T, float], show: Callable[[T], str]) -> list[tuple[float, str]]:
    """The terms as text, the likeliest first. Those that differ only in bound names are one."""
    done: dict[T, T] = {}
    merged: dict[T, tuple[float, str]] = {}
    for term, weight in weights.items():
        key = nameless(term, done)
        earlier, text = merged.get(key) or (0.0, show(term))
        merged[key] = earlier + weight, text
    return sorted(merged.values(), reverse=True)
