"""Terms of Q in the language's syntax. Registers are r0, r1, … from the left."""

from typing import assert_never

from lambdarho.calculi.bang.rules import registers
from lambdarho.calculi.bang.terms import (
    BangLam,
    Box,
    Gate,
    Meas,
    New,
    Register,
    Term,
    components,
)
from lambdarho.calculi.debruijn.terms import App, Lam, Var, fresh_names

_OPEN, _APPLICATION, _ATOM = range(3)


def show(term: Term, nodes: int = 300) -> str:
    """The term, cut short after this many nodes."""
    seen = 0

    def at(term: Term, level: int, scope: list[str]) -> str:
        nonlocal nodes, seen
        if (nodes := nodes - 1) < 0:
            seen += registers(term)
            return "…"
        text, own = written(term, scope)
        return text if own >= level else f"({text})"

    def written(term: Term, scope: list[str]) -> tuple[str, int]:
        nonlocal seen
        match term:
            case Var(index):
                return scope[-1 - index], _ATOM
            case Register():
                return f"r{(seen := seen + 1) - 1}", _ATOM
            case New():
                return "new", _ATOM
            case Gate(gate):
                return gate.text, _ATOM if gate.text.isalnum() else _APPLICATION
            case Box(body):
                return "!" + at(body, _ATOM, scope), _ATOM
            case App(function, argument):
                return (
                    f"{at(function, _APPLICATION, scope)} {at(argument, _ATOM, scope)}",
                    _APPLICATION,
                )
            case Meas():
                parts = [at(part, _OPEN, scope) for part in term.children]
                return f"meas({', '.join(parts)})", _ATOM
            case Lam() if pair := components(term):
                return f"⟨{', '.join([at(part, _OPEN, [*scope, '']) for part in pair])}⟩", _ATOM
            case Lam(body, name) | BangLam(body, name):
                (name,) = fresh_names([name], scope)
                sign = "λ!" if isinstance(term, BangLam) else "λ"
                return f"{sign}{name}. {at(body, _OPEN, [*scope, name])}", _OPEN
            case _:
                assert_never(term)

    return at(term, _OPEN, [])
