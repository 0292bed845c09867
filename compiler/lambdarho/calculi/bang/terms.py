"""The terms of Q."""

from __future__ import annotations

from typing import TypeAlias

from lambdarho.calculi.debruijn.reading import NamedGate
from lambdarho.calculi.debruijn.terms import App, Lam, Node, Var, form


@form
class BangLam(Node["Term"]):
    """`λ!x. M`, whose variable is not linear."""

    binds = (1,)
    body: Term
    name: str


@form
class Box(Node["Term"]):
    """`!M`."""

    binds = (0,)
    body: Term


@form
class Meas(Node["Term"]):
    binds = (0, 0, 0)
    qubit: Term
    zero: Term
    one: Term


@form
class Gate(Node["Term"]):
    gate: NamedGate


@form
class New(Node["Term"]):
    pass


@form
class Register(Node["Term"]):
    """A qubit of the memory. Its place in the term says which."""


Term: TypeAlias = (
    Var["Term"] | Lam["Term"] | App["Term"] | BangLam | Box | Meas | Gate | New | Register
)

REGISTER = Register()


def components(term: Term) -> tuple[Term, Term] | None:
    """M and N, if the term is λf. f M N. They still count f among their binders."""
    match term:
        case Lam(App(App(Var(0), left), right)):
            return left, right
        case _:
            return None
