"""What a program of Λ(U) gives: its values, and for a readable type their density matrix.

A location that no longer occurs can never be touched again, so it is traced out at once. Paths that
come to the same term are then added up, unless their stores are to be shown and differ.
"""

from collections.abc import Callable, Sequence

import numpy as np

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.calculi.debruijn.terms import listed
from lambdarho.calculi.nonlinear import printing, rules, stores
from lambdarho.calculi.nonlinear.stores import Store
from lambdarho.calculi.nonlinear.terms import (
    Location,
    Term,
    basis_value,
    locations,
    renumbered,
    whole,
)
from lambdarho.calculi.nonlinear.types import Basis, bits_in
from lambdarho.density import groups
from lambdarho.density.states import State

_Key = tuple[Term, tuple[float, ...]]
"""A term, and what tells its store from others, if they are kept apart."""
_Arrivals = dict[_Key, list[tuple[Store, tuple[Location, ...]]]]


def values_of(term: Term, span: Span, *, live: bool, joins: bool) -> dict[Term, Store]:
    """Each value that the program can end in, with its store, whose weight is its probability."""
    ends = _ends(term, span, live=live, joins=joins, apart=False)
    return {value: store for (value, _), store in ends.items()}


def results_of(term: Term, span: Span, *, live: bool) -> list[tuple[float, str]]:
    """The final configurations of §3.3, each with the part of the store that its value holds."""
    ends = _ends(term, span, live=live, joins=False, apart=False)
    # Keeping stores apart can take far longer, and is needless if no value has one.
    if any(locations(value) for value, _ in ends):
        ends = _ends(term, span, live=live, joins=False, apart=True)
    by_store: dict[object, dict[Term, Store]] = {}
    for (value, fingerprint), store in ends.items():
        by_store.setdefault(fingerprint, {})[value] = store
    results = []
    for same in by_store.values():
        store = next(iter(same.values())).normalised()
        form = f"[{printing.show_store(store)}; {{}}]" if store.locations else "{}"
        shown = listed({value: own.weight for value, own in same.items()}, printing.show)
        results += [(weight, form.format(text)) for weight, text in shown]
    return sorted(results, reverse=True)


def _ends(term: Term, span: Span, *, live: bool, joins: bool, apart: bool) -> dict[_Key, Store]:
    fuel = limits.Fuel()
    values: _Arrivals = {}
    measuring: _Arrivals = {}

    def run(term: Term, store: Store) -> None:
        """Go on to a value or to the next measurement."""
        while (step := rules.step_in_place(term, store.fresh, joins=joins)) and not step.cases[1:]:
            fuel.burn(span, step.cost + len(store.amplitudes) // 4)
            term, store = _take(step, step.cases[0], store, live)
        term = whole(term)
        if not step:
            fuel.burn(span, term.size)  # Equal parts are shared, until the value is read.
        arrival = store, locations(term)
        mark = stores.mixed([arrival], locations(term)).fingerprint() if apart else ()
        (measuring if step else values).setdefault((renumbered(term), mark), []).append(arrival)

    run(term, stores.EMPTY)
    while measuring:
        # A larger term tends to come earlier, so that others wait for it to join them.
        term, mark = max(measuring, key=lambda key: key[0].size)
        store = stores.mixed(measuring.pop((term, mark)), locations(term))
        step = rules.step(term, store.fresh, joins=joins)
        assert step
        fuel.burn(span, step.cost + len(measuring))
        for case in step.cases:
            after, rest = _take(step, case, store, live)
            if rest.weight > 1e-24:
                run(after, rest)
    return {key: stores.mixed(arrivals, locations(key[0])) for key, arrivals in values.items()}


def state_of(
    values: dict[Term, Store], bits_of: Callable[[Basis], Sequence[int]] = bits_in
) -> State:
    """The bits of a readable result, as if the identity were applied to it under `sharing live`."""
    columns: dict[object, int] = {}
    entries = [
        (
            bits_of(basis_value(value, dict(zip(store.locations, row, strict=True)))),
            (value, column),
            a,
        )
        for value, store in values.items()
        for (row, column), a in store.amplitudes.items()
    ]
    for _, column, _ in entries:
        columns.setdefault(column, len(columns))
    # A bit that is the same throughout stays apart, which keeps wide classical results small.
    width, first = len(entries[0][0]), entries[0][0]
    varying = [q for q in range(width) if any(bits[q] != first[q] for bits, _, _ in entries)]
    groups.allow(len(varying), len(columns))
    root = np.zeros((2,) * len(varying) + (len(columns),), dtype=np.complex128)
    for bits, column, amplitude in entries:
        root[(*(bits[q] for q in varying), columns[column])] = amplitude
    basis = np.eye(2, dtype=np.complex128)
    parts = [groups.from_columns([q], basis[first[q]]) for q in range(width) if q not in varying]
    if varying:
        parts.append(groups.compressed(varying, root.reshape(-1, len(columns))))
    return State(width, tuple(parts))


def _take(step: rules.Step, case: rules.Case, store: Store, live: bool) -> tuple[Term, Store]:
    store = stores.after(store, step, case, rules.taken(step, case, live=live))
    needed = locations(case.term)
    if len(needed) < len(store.locations):
        store = stores.mixed([(store, needed)], needed)
    return case.term, store
