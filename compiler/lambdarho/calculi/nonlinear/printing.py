"""Terms and stores of Λ(U) in the language's syntax. Locations are l0, l1, …."""

from lambdarho.calculi.debruijn.terms import Term, fresh_names
from lambdarho.calculi.nonlinear.stores import Store
from lambdarho.calculi.nonlinear.terms import term_of
from lambdarho.display import dirac

_OPEN, _APPLICATION, _ATOM = range(3)


def show(term: Term, nodes: int = 300) -> str:
    """The term, cut short after this many nodes."""

    def at(term: Term, level: int, scope: list[str]) -> str:
        nonlocal nodes
        if (nodes := nodes - 1) < 0:
            return "…"
        text, own = written(term, scope)
        return text if own >= level else f"({text})"

    def written(term: Term, scope: list[str]) -> tuple[str, int]:
        names = [fresh_names([n or "_" for n in bound], scope) for bound in term.binds]

        def child(k: int, level: int = _OPEN) -> str:
            return at(term.children[k], level, [*scope, *names[k]])

        match term:
            case Term("var"):
                return scope[-1 - term.data], _ATOM
            case Term("location"):
                return f"l{term.data.number}", _ATOM
            case Term("gate"):
                return term.data.text, _ATOM if term.data.text[-1] not in ")†" else _APPLICATION
            case Term("inj0" | "inj1", (Term("unit"),)) if term.data:
                return term.kind[-1], _ATOM
            case Term("inj0" | "inj1"):
                return f"{term.kind} {child(0, _ATOM)}", _APPLICATION
            case Term("pair"):
                return f"⟨{child(0)}, {child(1)}⟩", _ATOM
            case Term("app"):
                return f"{child(0, _APPLICATION)} {child(1, _ATOM)}", _APPLICATION
            case Term("lam"):
                return f"λ{names[0][0]}. {child(0)}", _OPEN
            case Term("unpair"):
                return f"let ⟨{', '.join(names[1])}⟩ = {child(0)} in {child(1)}", _OPEN
            case Term("match") if not term.binds[1][0]:
                return f"if {child(0)} then {child(2)} else {child(1)}", _OPEN
            case Term("match"):
                return (
                    f"match {child(0)} [{names[1][0]} => {child(1)} | {names[2][0]} => {child(2)}]",
                    _ATOM,
                )
            case _:
                return "*", _ATOM

    return at(term, _OPEN, [])


def show_store(store: Store) -> str:
    """A store of one column."""
    kets = []
    for (row, _), amplitude in list(store.amplitudes.items())[: dirac.MAX_TERMS]:
        values = [
            show(term_of(value)).replace("inj0 *", "0").replace("inj1 *", "1") for value in row
        ]
        cells = [
            f"l{place.number}={value}" for place, value in zip(store.locations, values, strict=True)
        ]
        kets.append((amplitude, f"|{', '.join(cells)}⟩"))
    return dirac.combination(kets, len(store.amplitudes))
