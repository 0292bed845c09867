"""The words that a calculus starts with, and what an editor says about each."""

from functools import cache
from typing import NamedTuple

from lambdarho.base.diagnostics import count
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Source, Span
from lambdarho.calculi.rho.dialects import DIALECTS
from lambdarho.calculi.rho.elaboration.builtins import BORROWED, BUILTINS
from lambdarho.lsp.inferred import describe_value
from lambdarho_ir.gates import GATES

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

_GATES = {
    "x": "The Pauli X gate, which flips a bit.",
    "y": "The Pauli Y gate.",
    "z": "The Pauli Z gate, which flips the sign of |1⟩.",
    "h": "The Hadamard gate, which takes |0⟩ to |+⟩ and |1⟩ to |-⟩.",
    "s": "The phase gate diag(1, i).",
    "sdg": "The inverse of S.",
    "t": "The gate diag(1, exp(iπ/4)).",
    "tdg": "The inverse of T.",
    "sx": "The square root of X.",
    "swap": "Exchanges two qubits.",
    "rx": "A rotation by theta about the X axis.",
    "ry": "A rotation by theta about the Y axis.",
    "rz": "A rotation by theta about the Z axis.",
    "p": "The phase gate diag(1, exp(i theta)).",
    "u": "Any gate on one qubit, by its three Euler angles.",
}
_PI = "The number π. In λρ, with a superscript m and a state, it measures the first m qubits."
_OTHERS = {
    "I": "The identity gate.",
    "pi": _PI,
    "π": _PI,
    "measure": "measure[i, …] measures these qubits, and measure^m the first m.",
    "discard": "discard[i, …] traces these qubits out.",
    "reset": "reset[i, …] sets these qubits to |0⟩.",
    "ctrl": "The gate G with a control in front.",
    "inv": "The adjoint of the gate G.",
    "pow": "The gate G, k times over.",
    "sqrt": "The square root.",
    "exp": "The exponential function.",
    "sin": "The sine of an angle in radians.",
    "cos": "The cosine of an angle in radians.",
    "asin": "The inverse sine, in radians.",
    "acos": "The inverse cosine, in radians.",
    "floor": "The greatest whole number that is at most x.",
    "mod": "The remainder of a divided by b.",
    "xor": "The exclusive or of strings of one length, bit by bit.",
    "and": "The conjunction of strings of one length, bit by bit.",
    "or": "The disjunction of strings of one length, bit by bit.",
    "not": "The string with each bit flipped.",
    "parity": "One bit: whether b has an odd number of ones.",
    "weight": "The number of ones in b.",
    "bits": "The number v modulo 2^m, as a string of m bits.",
    "kraus": "The channel with these Kraus operators.",
}
_ON_STATES = ("measure", "discard", "reset")


class Description(NamedTuple):
    code: str
    """The name, and its type or parameters."""
    prose: str


@cache
def builtins_of(family: str) -> dict[str, Description]:
    prose = dict(_OTHERS)
    for kind in GATES.values():
        text = _GATES.get(kind.name, "")
        if kind.base:
            base = GATES[kind.base]
            controls = count(kind.qubits - base.qubits, "qubit")
            text = f"{base.spellings[0]}, controlled by the first {controls.removeprefix('1 ')}."
        prose |= dict.fromkeys(kind.spellings, text)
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
