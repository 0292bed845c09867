"""The gates that a file may use without defining them, whatever it includes."""

from functools import cache
from typing import NamedTuple

from lambdarho.base.source import Source
from lambdarho.openqasm.parser import parse
from lambdarho.openqasm.syntax import GateDefinition
from lambdarho.openqasm.unitaries import PHASE

SOURCE = "<standard gates>"
HEADERS = ("stdgates.inc", "qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc", "qdk.inc")
"""The includes that name these gates, and are not looked for on disk."""


class Primitive(NamedTuple):
    """A gate that is one step."""

    name: str
    controls: int
    targets: int
    angles: int


def _family(name: str, targets: int, angles: int, *spellings: str) -> dict[str, Primitive]:
    """The spellings are those with no control, then those with one, and so on."""
    return {
        spelling: Primitive(name, controls, targets, angles)
        for controls, row in enumerate(spellings)
        for spelling in row.split()
    }


_PRIMITIVES = {
    **_family(PHASE, 0, 1, "gphase"),
    **_family("x", 1, 0, "x", "cx CX cnot", "ccx ccnot", "c3x", "c4x"),
    **_family("y", 1, 0, "y", "cy"),
    **_family("z", 1, 0, "z", "cz", "ccz"),
    **_family("h", 1, 0, "h", "ch"),
    **_family("s", 1, 0, "s", "cs"),
    **_family("sdg", 1, 0, "sdg si", "csdg"),
    **_family("t", 1, 0, "t"),
    **_family("tdg", 1, 0, "tdg ti"),
    **_family("sx", 1, 0, "sx v", "csx cv", "", "c3sqrtx"),
    **_family("swap", 2, 0, "swap", "cswap"),
    **_family("rx", 1, 1, "rx", "crx"),
    **_family("ry", 1, 1, "ry", "cry"),
    **_family("rz", 1, 1, "rz Rz", "crz"),
    **_family("p", 1, 1, "p u1 phase phaseshift", "cp cu1 cphase cphaseshift"),
    **_family("u", 1, 3, "u", "cu3"),
}
_COMPOSED = {
    # `u` has a real first entry. The phases of these three are those of the specification.
    "U": "(a, b, c) q { u(a, b, c) q; gphase(a / 2); }",
    "u3": "(a, b, c) q { u(a, b, c) q; gphase(-(b + c) / 2); }",
    "u2": "(b, c) q { u3(pi / 2, b, c) q; }",
    "cu": "(a, b, c, d) q, r { p(d) q; cu3(a, b, c) q, r; }",
    **dict.fromkeys(["id", "i"], "q { }"),
    "u0": "(a) q { }",
    **dict.fromkeys(["sxdg", "vi"], "q { inv @ sx q; }"),
    **dict.fromkeys(["r", "prx", "U1q"], "(a, b) q { u(a, b - pi / 2, pi / 2 - b) q; }"),
    **dict.fromkeys(["rzz", "zz", "RZZ"], "(a) q, r { cx q, r; rz(a) r; cx q, r; }"),
    **dict.fromkeys(["rxx", "xx"], "(a) q, r { cx q, r; rx(a) q; cx q, r; }"),
    **dict.fromkeys(["ryy", "yy"], "(a) q, r { cy q, r; ry(a) q; cy q, r; }"),
    "rzx": "(a) q, r { cz q, r; rx(a) r; cz q, r; }",
    "ZZ": "q, r { rzz(pi / 2) q, r; }",
    "Rxxyyzz": "(a, b, c) q, r { rxx(a) q, r; ryy(b) q, r; rzz(c) q, r; }",
    "xy": "(a) q, r { cx r, q; crx(-a) q, r; cx r, q; }",
    "iswap": "q, r { xy(pi) q, r; }",
    "pswap": "(a) q, r { cx q, r; p(a) r; cx r, q; cx q, r; }",
    "ecr": "q, r { s q; sx r; cx q, r; x q; gphase(-pi / 4); }",
    "cphaseshift00": "(a) q, r { negctrl(2) @ gphase(a) q, r; }",
    "cphaseshift01": "(a) q, r { negctrl @ p(a) q, r; }",
    "cphaseshift10": "(a) q, r { negctrl @ p(a) r, q; }",
    "gpi": "(a) q { x q; rz(2 * a) q; }",
    "gpi2": "(a) q { r(pi / 2, a) q; }",
    "ms": "(a, b, c) q, r { p(-a) q; p(-b) r; rxx(c) q, r; p(a) q; p(b) r; }",
    "rccx": "a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }",
    "rc3x": """a, b, c, d {
        h d; t d; cx c, d; tdg d; h d;
        for int k in [1:2] { cx a, d; t d; cx b, d; tdg d; }
        h d; t d; cx c, d; tdg d; h d;
    }""",
}
NAMES = frozenset([*_PRIMITIVES, *_COMPOSED])


@cache
def standard(name: str, version: int) -> Primitive | GateDefinition:
    """Version 2 cannot tell a global phase, so there a gate has the one that Qiskit gives it."""
    if version == 2 and name in ("U", "u3"):
        name = "u"
    if name in _PRIMITIVES:
        return _PRIMITIVES[name]
    text = "(b, c) q { u(pi / 2, b, c) q; }" if (name, version) == ("u2", 2) else _COMPOSED[name]
    (definition,) = parse(Source(SOURCE, f"gate {name} {text}"), 3)
    assert isinstance(definition, GateDefinition)
    return definition


def arity(gate: Primitive | GateDefinition) -> tuple[int, int]:
    """How many angles it takes, and how many qubits."""
    if isinstance(gate, Primitive):
        return gate.angles, gate.controls + gate.targets
    return len(gate.parameters), len(gate.qubits)
