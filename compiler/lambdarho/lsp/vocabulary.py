"""The words that a calculus starts with, and what an editor says about each."""

from functools import cache
from typing import NamedTuple

from lambdarho.base.literals import Unitary
from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho.descriptions import descriptions
from lambdarho.calculi.rho.dialects import DIALECTS
from lambdarho.calculi.rho.elaboration.builtins import BORROWED, BUILTINS
from lambdarho.lsp.inferred import describe_value

_SHARED = "calculus def let in"
KEYWORDS = {
    "rho": f"{_SHARED} type import letcase if then else for repeat until forall".split(),
    "bang": f"{_SHARED} meas".split(),
    "nonlinear": f"{_SHARED} sharing if then else match inj0 inj1".split(),
}
CALCULI = {
    **{d.header.replace("°", "-o"): d.title for d in DIALECTS if d.header},
    "bang": "Q",
    "nonlinear": "Λ(U)",
}

_ON_STATES = ("measure", "discard", "reset")


class Description(NamedTuple):
    code: str
    """The name, and its type or parameters."""
    prose: str


@cache
def builtins_of(family: str) -> dict[str, Description]:
    prose = descriptions()
    found = {
        name: Description(name + _signature(name, family), prose.get(name, ""))
        for name in BUILTINS
        if family == "rho" or (name in BORROWED and name not in _ON_STATES)
    }
    if family == "bang":
        found["new"] = Description("new", "A qubit in |0⟩.")
        found["meas"] = Description("meas(P, M, N)", "Measures P, and goes on as M on 0, N on 1.")
    return found


def _signature(name: str, family: str) -> str:
    value = BUILTINS[name]
    if isinstance(value, Unitary) and family != "rho":
        bits = " & ".join(["bit"] * value.width)
        return f" : {bits} -> {bits}" if family == "nonlinear" else ""
    return describe_value(value, Span(Source("", ""), 0, 0)) or ""
