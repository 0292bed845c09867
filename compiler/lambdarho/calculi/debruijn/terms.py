"""Terms with de Bruijn indices. Equal terms are one object, so comparing them is free."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from lambdarho.calculi.rho.elaboration.builtins import BUILTINS

_NUMBERED = re.compile(r"[rl][0-9]+|new")
_made: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()


class Term:
    """A node of any kind. Make one with `node`."""

    __slots__ = ("__weakref__", "binds", "children", "data", "kind", "loose", "notes", "size")
    __match_args__ = ("kind", "children")

    def __init__(
        self, kind: str, children: tuple[Term, ...], data: Any, binds: tuple[tuple[str, ...], ...]
    ) -> None:
        self.kind = kind
        self.children = children
        self.data = data
        self.binds = binds
        """For each child, the names of the variables that the node binds in it."""
        self.size: int = 1 + sum([child.size for child in children])
        reaches = [child.loose - len(names) for child, names in zip(children, binds, strict=True)]
        self.loose: int = data + 1 if kind == "var" else max([0, *reaches])
        """How many binders from outside it needs."""
        self.notes: Any = None
        """What its calculus has worked out about it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(node, data=self.data, binds=self.binds), (self.kind, *self.children)

    def over(self, children: Sequence[Term]) -> Term:
        """The same node with other children."""
        return node(self.kind, *children, data=self.data, binds=self.binds)

    def at(self, k: int, child: Term) -> Term:
        return self.over((*self.children[:k], child, *self.children[k + 1 :]))


def node(
    kind: str, *children: Term, data: Hashable = None, binds: tuple[tuple[str, ...], ...] = ()
) -> Term:
    key = (kind, children, data, binds := binds or ((),) * len(children))
    if (term := _made.get(key)) is None:
        _made[key] = term = Term(kind, children, data, binds)
    return term


def variable(index: int) -> Term:
    return node("var", data=index)


def substitute(body: Term, value: Term, depth: int = 0) -> Term:
    """Put the value for the variable that was bound just outside the body."""
    if body.loose <= depth:
        return body
    if body.kind == "var":
        return _shifted(value, depth, 0) if body.data == depth else variable(body.data - 1)
    pairs = zip(body.children, body.binds, strict=True)
    return body.over([substitute(child, value, depth + len(names)) for child, names in pairs])


def _shifted(term: Term, by: int, depth: int) -> Term:
    if term.loose <= depth or not by:
        return term
    if term.kind == "var":
        return variable(term.data + by)
    pairs = zip(term.children, term.binds, strict=True)
    return term.over([_shifted(child, by, depth + len(names)) for child, names in pairs])


def fresh_names(names: Sequence[str], scope: Sequence[str]) -> list[str]:
    """The names, with primes where they would hide a variable, gate, register or location."""
    chosen: list[str] = []
    for name in names:
        while name in scope or name in chosen or name in BUILTINS or _NUMBERED.fullmatch(name):
            name += "'"
        chosen.append(name)
    return chosen


def listed(weights: Mapping[Term, float], show: Callable[[Term], str]) -> list[tuple[float, str]]:
    """The terms as text, the likeliest first. Those that differ only in bound names are one."""
    nameless: dict[Term, Term] = {}

    def strip(term: Term) -> Term:
        if term not in nameless:
            binds = tuple(("",) * len(names) for names in term.binds)
            inner = [strip(child) for child in term.children]
            nameless[term] = node(term.kind, *inner, data=term.data, binds=binds)
        return nameless[term]

    merged: dict[Term, tuple[float, str]] = {}
    for term, weight in weights.items():
        earlier, text = merged.get(strip(term)) or (0.0, show(term))
        merged[strip(term)] = earlier + weight, text
    return sorted(merged.values(), reverse=True)
