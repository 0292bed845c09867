"""The reduction of Figures 1 and 2, on terms alone.

A valid term holds each register once, so registers need no names: qubit k of the memory belongs to
the k-th from the left. That makes programs equal up to re-indexing the same term. A step says what
happens to the memory, and leaves doing it to whoever holds one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from lambdarho.base.literals import Operation
from lambdarho.calculi.bang.terms import (
    REGISTER,
    BangLam,
    Box,
    Gate,
    Meas,
    New,
    Register,
    Term,
    components,
)
from lambdarho.calculi.debruijn.contexts import Context, Frame, Top
from lambdarho.calculi.debruijn.reading import NamedGate
from lambdarho.calculi.debruijn.terms import App, Lam, Var, substitute


@dataclass(frozen=True, slots=True)
class Step:
    rule: str
    reducts: tuple[Term, ...]
    """One term, or for a measurement those for 0 and for 1."""
    position: int = 0
    """The first register of the redex."""
    operations: tuple[Operation, ...] = ()
    moves: tuple[int, int] = (0, 0)
    """From `position` on, the first so many registers change places with the next so many."""
    cost: int = 1


class _Notes(NamedTuple):
    registers: int
    surface_redex: bool
    weak_redex: bool
    """A surface redex that is under no λ but those of pairs."""
    any_redex: bool


def contract(term: Term) -> Step | None:
    """The root rules."""
    match term:
        case App(Lam(body), argument):
            before = _registers_before(body, 0)
            moves = registers(body) - before, registers(argument)
            return Step("b", (substitute(body, argument),), before, moves=moves, cost=body.size)
        case App(BangLam(body), Box(argument)):
            return Step("!b", (substitute(body, argument),), cost=body.size)
        case New():
            return Step("n", (REGISTER,))
        case Meas(Register(), zero, one):
            return Step("m", (zero, one))
        case App(Gate(gate), argument) if _fits(gate, argument):
            unitary = gate.unitary
            return Step(f"u{unitary.width}", (argument,), operations=unitary.operations)
        case _:
            return None


def steps(term: Term, *, general: bool = False) -> Iterator[Step]:
    """Each step, from the leftmost and outermost. With `general`, β may be taken anywhere."""
    for path, redex in _redexes(term, general):
        yield _in_context(path, redex)


def eager_step(term: Term) -> Step | None:
    """A surface step in the order of call-by-value: arguments first, and under a λ last.

    Every order has the same limit. In this one, what a measurement picks is applied before the next
    is made, so that paths come to the same terms again.
    """
    path: list[tuple[Term, int]] = []
    while _notes(term).surface_redex:
        if (k := weak_child(term)) is None:
            if _is_beta(term) or _is_quantum(term):
                return _in_context(path, term)
            shown = [(k, child) for k, child in enumerate(term.children) if _shows(term, k)]
            k = next(k for k, child in reversed(shown) if _notes(child).surface_redex)
        path.append((term, k))
        term = term.children[k]
    return None


def weak_child(term: Term) -> int | None:
    """The child in which `eager_step` stays for as long as that child has a weak redex."""
    shown = [k for k in range(len(term.children)) if _shows(term, k)]
    return next((k for k in reversed(shown) if has_weak_redex(term.children[k])), None)


def is_surface_normal(term: Term) -> bool:
    return not _notes(term).surface_redex


def has_weak_redex(term: Term) -> bool:
    return _notes(term).weak_redex


def _in_context(path: list[tuple[Term, int]], redex: Term) -> Step:
    found = contract(redex)
    assert found
    position, reducts = found.position, found.reducts
    for parent, k in reversed(path):
        position += sum([registers(child) for child in parent.children[:k]])
        reducts = tuple([parent.at(k, reduct) for reduct in reducts])
    return replace(found, reducts=reducts, position=position, cost=found.cost // 8 + len(path) + 1)


def registers(term: Term | Context[Term]) -> int:
    return _notes(term).registers


def _redexes(term: Term, general: bool) -> Iterator[tuple[list[tuple[Term, int]], Term]]:
    path: list[tuple[Term, int]] = []
    pending: list[tuple[Term, bool, int, list[tuple[Term, int]]]] = [(term, True, 0, [])]
    while pending:
        term, at_surface, depth, last = pending.pop()
        path[depth:] = last
        notes = _notes(term)
        if not ((at_surface and notes.surface_redex) or (general and notes.any_redex)):
            continue
        if _is_beta(term) or (at_surface and _is_quantum(term)):
            yield path, term
        for k, child in reversed(list(enumerate(term.children))):
            pending.append((child, at_surface and _shows(term, k), len(path), [(term, k)]))


def _shows(term: Term, k: int) -> bool:
    """Surface contexts stop at a box and at the branches of a measurement."""
    return k == 0 if isinstance(term, Meas) else not isinstance(term, Box)


def _is_beta(term: Term) -> bool:
    match term:
        case App(Lam()) | App(BangLam(), Box()):
            return True
        case _:
            return False


def _is_quantum(term: Term) -> bool:
    match term:
        case App(Gate(gate), argument):
            return _fits(gate, argument)
        case New() | Meas(Register()):
            return True
        case _:
            return False


def _fits(gate: NamedGate, argument: Term) -> bool:
    if gate.unitary.width == 1:
        return argument is REGISTER
    return components(argument) == (REGISTER, REGISTER)


def _notes(term: Term | Context[Term]) -> _Notes:
    if isinstance(term.notes, _Notes):
        return term.notes
    inner = [_notes(child) for child in term.children]
    count = (term is REGISTER) + sum([notes.registers for notes in inner])
    if isinstance(term, (Frame, Top)):
        term.notes = _Notes(count, False, False, False)
        return term.notes
    shown = [notes for k, notes in enumerate(inner) if _shows(term, k)]
    is_beta = _is_beta(term)
    is_redex = is_beta or _is_quantum(term)
    waits = isinstance(term, (Lam, BangLam)) and not components(term)
    term.notes = _Notes(
        count,
        is_redex or any([notes.surface_redex for notes in shown]),
        is_redex or (not waits and any([notes.weak_redex for notes in shown])),
        is_beta or any([notes.any_redex for notes in inner]),
    )
    return term.notes


def _registers_before(term: Term, index: int) -> int:
    """How many registers stand left of the one occurrence of a linear variable."""
    before = 0
    pending = [(term, index)]
    while pending:
        term, index = pending.pop()
        if isinstance(term, Var) and term.index == index:
            break
        if term.loose <= index:
            before += registers(term)
        else:
            inner = zip(term.children, term.binds, strict=True)
            pending += reversed([(child, index + bound) for child, bound in inner])
    return before
