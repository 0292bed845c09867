"""Terms of Q in the language's syntax. Registers are r0, r1, … from the left."""

from lambdarho.calculi.bang.rules import components, registers
from lambdarho.calculi.debruijn.terms import Term, fresh_names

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
            case Term("var"):
                return scope[-1 - term.data], _ATOM
            case Term("register"):
                return f"r{(seen := seen + 1) - 1}", _ATOM
            case Term("gate"):
                return term.data.text, _ATOM if term.data.text.isalnum() else _APPLICATION
            case Term("box", (body,)):
                return "!" + at(body, _ATOM, scope), _ATOM
            case Term("app", (function, argument)):
                return (
                    f"{at(function, _APPLICATION, scope)} {at(argument, _ATOM, scope)}",
                    _APPLICATION,
                )
            case Term("meas", parts):
                return f"meas({', '.join([at(part, _OPEN, scope) for part in parts])})", _ATOM
            case Term("lam") if pair := components(term):
                return f"⟨{', '.join([at(part, _OPEN, [*scope, '']) for part in pair])}⟩", _ATOM
            case Term("lam" | "lam!", (body,)):
                (name,) = fresh_names(term.binds[0], scope)
                return f"λ{term.kind[3:]}{name}. {at(body, _OPEN, [*scope, name])}", _OPEN
            case _:
                return term.kind, _ATOM

    return at(term, _OPEN, [])
