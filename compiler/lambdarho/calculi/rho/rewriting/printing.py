"""The papers' terms in the language's own syntax."""

from collections.abc import Callable
from itertools import count
from typing import assert_never

import numpy as np

from lambdarho.base.literals import Operation, Unitary
from lambdarho.calculi.rho import terms as core
from lambdarho.calculi.rho.rewriting import terms as p
from lambdarho.calculi.rho.types import Type, show
from lambdarho.display import dirac
from lambdarho_ir.angles import format_call
from lambdarho_ir.gates import GATES, Array

_OPEN, _SUM, _TENSOR, _HEAD, _APPLICATION, _ATOM = range(6)
_LETTERS = {
    letter: np.outer(ket, ket) / np.dot(ket, ket)
    for letter, ket in {"0": [1, 0], "1": [0, 1], "+": [1, 1], "-": [1, -1]}.items()
}


def show_type(type_: Type, printer: Callable[[Type], str] = show) -> str:
    return printer(type_).replace("-o", "⊸").replace("forall ", "∀")


class Printer:
    """Prints terms, and names the matrices that are too long to stand in them."""

    def __init__(self, *, nodes: int | None = 300, annotations: bool = False) -> None:
        self.nodes = nodes
        """A term is cut short after this many nodes."""
        self.annotations = annotations
        self.legend: dict[str, Array] = {}
        self._named: dict[bytes, str] = {}
        self._scope: dict[p.Var, str] = {}
        self._left = 0.0

    def __call__(self, term: p.Term, context: list[p.Var] | None = None) -> str:
        self._left, self._scope = self.nodes or float("inf"), {}
        for variable in context or []:
            self._scope[variable] = self._unused(variable)
        return self._at(term, _OPEN)

    def name_of(self, variable: p.Var) -> str:
        """What the last term called this variable of its context."""
        return self._scope[variable]

    def definitions(self) -> dict[str, str]:
        """The text of each matrix that has been given a name."""
        return {name: dirac.operator(matrix, "⟩⟨") for name, matrix in self.legend.items()}

    def _at(self, term: p.Term, level: int) -> str:
        self._left -= 1
        if self._left < 0:
            return "…"
        text, own = self._text(term)
        return text if own >= level else f"({text})"

    def _text(self, term: p.Term) -> tuple[str, int]:
        match term:
            case p.Var():
                return self._scope.get(term, term.name), _ATOM
            case p.Rho(matrix):
                return self._state(matrix), _ATOM
            case p.Pair(outcome, bits, state):
                return (
                    f"({outcome}{f'^{bits}' if bits else ''}, {self._state(state.matrix)})",
                    _ATOM,
                )
            case p.Lam(variable, annotation, body):
                name, (inner,) = self._under(variable, [body])
                written = f":({show_type(annotation)})" if annotation and self.annotations else ""
                return f"λ{name}{written}. {inner}", _OPEN
            case p.App(function, argument):
                return (
                    f"{self._at(function, _APPLICATION)} {self._at(argument, _ATOM)}",
                    _APPLICATION,
                )
            case p.Op(operator, body):
                inner = self._at(body, _HEAD if isinstance(body, p.Op) else _ATOM)
                return f"{self._operator(operator)} {inner}", _HEAD
            case p.Repeat(round_, bits, outcome, body):
                loop = f"repeat {self._at(round_, _OPEN)} until {outcome:0{bits}b}"
                return f"({loop}) {self._at(body, _ATOM)}", _APPLICATION
            case p.Tensor(left, right):
                return f"{self._at(left, _TENSOR)} ⊗ {self._at(right, _HEAD)}", _TENSOR
            case p.Sum(weights, parts):
                shown = [self._at(part, _HEAD) for part in parts]
                return " + ".join(map("{} {}".format, map(dirac.number, weights), shown)), _SUM
            case p.Letcase():
                return self._letcase(term), _OPEN
            case _:
                assert_never(term)

    def _letcase(self, term: p.Letcase) -> str:
        scrutinee = self._at(term.scrutinee, _SUM)
        name, arms = self._under(term.variable, list(term.arms))
        if term.labels != tuple(range(len(arms))):
            labels = ["_" if k is None else f"{k:0{term.bits}b}" for k in term.labels]
            arms = [f"{label} => {arm}" for label, arm in zip(labels, arms, strict=True)]
        return f"letcase{'°' * term.mixing} {name} = {scrutinee} in {{{', '.join(arms)}}}"

    def _under(self, variable: p.Var, bodies: list[p.Term]) -> tuple[str, list[str]]:
        outer = self._scope
        self._scope = {**outer, variable: (name := self._unused(variable))}
        shown = [self._at(body, _OPEN) for body in bodies]
        self._scope = outer
        return name, shown

    def _unused(self, variable: p.Var) -> str:
        taken = set(self._scope.values())
        return next(name for k in count() if (name := variable.name + "'" * k) not in taken)

    def _state(self, matrix: Array) -> str:
        letters, rest = "", matrix
        while len(rest) > 1:
            blocks = rest.reshape(2, len(rest) // 2, 2, -1)
            first, rest = np.einsum("aibi->ab", blocks), np.einsum("iaib->ab", blocks)
            close = [k for k, letter in _LETTERS.items() if np.abs(first - letter).max() < 1e-12]
            if not close:
                return self._name("ρ", matrix)
            letters += close[0]
        return f"|{letters}⟩⟨{letters}|"

    def _name(self, stem: str, matrix: Array) -> str:
        key = (matrix.round(11) + 0).tobytes()
        if key not in self._named:
            self._named[key] = name = f"{stem}_{len(self.legend) + 1}"
            self.legend[name] = matrix
        return self._named[key]

    def _operator(self, operator: core.Gate | core.Measure | core.Discard | core.Reset) -> str:
        if isinstance(operator, core.Gate):
            return self._gate(operator.unitary)
        if isinstance(operator, core.Measure) and not operator.named:
            return f"π^{len(operator.positions)}"
        return f"{type(operator).__name__.lower()}{list(operator.positions)}"

    def _gate(self, gate: Unitary) -> str:
        if not gate.operations:
            return "I" if gate.width == 1 else f"I^{gate.width}"
        shown = [self._operation(op) for op in gate.operations[::-1][: self.nodes]]
        shown += ["…"] * (len(shown) < len(gate.operations))
        return shown[0] if len(shown) == 1 else f"({' '.join(shown)})"

    def _operation(self, op: Operation) -> str:
        if isinstance(op.base, str):
            text = format_call(GATES[op.base].spellings[0], op.angles)
        else:
            text = self._name("U", op.base)
        text = "ctrl(" * len(op.controls) + text + "†" * op.adjoint + ")" * len(op.controls)
        qubits = list(op.controls + op.targets)
        return text if qubits == list(range(len(qubits))) else f"{text}{qubits}"
