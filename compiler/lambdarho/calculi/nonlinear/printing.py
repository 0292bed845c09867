"""Terms and stores of Λ(U) in the language's syntax. Locations are l0, l1, …."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import assert_never

from lambdarho.calculi.debruijn.terms import App, Lam, Var, fresh_names
from lambdarho.calculi.nonlinear.stores import Row, Store
from lambdarho.calculi.nonlinear.terms import (
    Gate,
    Inj,
    Join,
    Loc,
    Match,
    Open,
    Pair,
    Star,
    Term,
    Unpair,
    term_of,
    whole,
)
from lambdarho.display import dirac

_OPEN, _APPLICATION, _ATOM = range(3)


def show(term: Term, nodes: int = 300, free: Sequence[str] = ()) -> str:
    """The term, cut short after this many nodes."""

    def at(term: Term, level: int, scope: list[str]) -> str:
        nonlocal nodes
        if (nodes := nodes - 1) < 0:
            return "…"
        text, own = written(term, scope)
        return text if own >= level else f"({text})"

    def written(term: Term, scope: list[str]) -> tuple[str, int]:
        def named(*names: str) -> list[str]:
            return fresh_names([name or "_" for name in names], scope)

        def child(part: Term, *bound: str, level: int = _OPEN) -> str:
            return at(part, level, [*scope, *bound])

        match term:
            case Var(index):
                return scope[-1 - index], _ATOM
            case Star():
                return "*", _ATOM
            case Loc(place):
                return f"l{place.number}", _ATOM
            case Gate(operator):
                return operator.text, _ATOM if operator.text[-1] not in ")†" else _APPLICATION
            case Inj(Star(), tag, is_bit=True):
                return str(tag), _ATOM
            case Inj(value, tag):
                return f"inj{tag} {child(value, level=_ATOM)}", _APPLICATION
            case Pair(left, right):
                return f"⟨{child(left)}, {child(right)}⟩", _ATOM
            case App(function, argument):
                head = child(function, level=_APPLICATION)
                return f"{head} {child(argument, level=_ATOM)}", _APPLICATION
            case Lam(body, x):
                (x,) = named(x)
                return f"λ{x}. {child(body, x)}", _OPEN
            case Unpair(pair, body, x, y):
                x, y = named(x, y)
                return f"let ⟨{x}, {y}⟩ = {child(pair)} in {child(body, x, y)}", _OPEN
            case Match(scrutinee, zero, one, x, y):
                is_if, tested = not x, child(scrutinee)
                (x,), (y,) = named(x), named(y)
                if is_if:
                    return f"if {tested} then {child(one, y)} else {child(zero, x)}", _OPEN
                return f"match {tested} [{x} => {child(zero, x)} | {y} => {child(one, y)}]", _ATOM
            case Join(arm):
                return written(arm, scope)
            case Open():
                return written(whole(term), scope)
            case _:
                assert_never(term)

    return at(term, _OPEN, list(free))


def show_store(store: Store) -> str:
    """A ket, or for a store of several columns their density matrix."""
    columns: dict[int, list[tuple[Row, complex]]] = defaultdict(list)
    for (row, column), amplitude in store.amplitudes.items():
        columns[column].append((row, amplitude))
    if len(columns) == 1:
        (ket,) = columns.values()
        terms = [(a, f"|{_cells(store, row)}⟩") for row, a in ket[: dirac.MAX_TERMS]]
        return dirac.combination(terms, len(ket))
    rows = sorted({row for row, _ in store.amplitudes})
    if len(rows) > dirac.MAX_TERMS:
        return f"a mixed state of {len(rows)} values"
    entries: dict[tuple[Row, Row], complex] = defaultdict(complex)
    for ket in columns.values():
        for (row, a), (other, b) in product(ket, ket):
            entries[row, other] += a * b.conjugate()
    terms = [
        (entries[row, other], f"|{_cells(store, row)}⟩⟨{_cells(store, other)}|")
        for row, other in product(rows, rows)
        if abs(entries[row, other]) > 1e-12
    ]
    return dirac.combination(terms[: dirac.MAX_TERMS], len(terms))


def _cells(store: Store, row: Row) -> str:
    values = [show(term_of(value)).replace("inj0 *", "0").replace("inj1 *", "1") for value in row]
    return ", ".join(
        f"l{place.number}={value}" for place, value in zip(store.locations, values, strict=True)
    )
