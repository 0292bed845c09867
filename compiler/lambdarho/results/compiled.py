"""A compiled program, in each form that it can take."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

from lambdarho.base.diagnostics import count
from lambdarho.base.limits import Limits, applying, current, deep_stack
from lambdarho.base.target_errors import refusing
from lambdarho.results import errors
from lambdarho_ir.circuit import Circuit
from lambdarho_ir.printing import to_text
from lambdarho_ir.profiles import violation
from lambdarho_ir.stats import Stats, stats_of
from lambdarho_targets.formats import FORMATS
from lambdarho_targets.qasm3 import to_qasm3

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from qiskit import QuantumCircuit


@dataclass(frozen=True, slots=True)
class Compiled:
    """A circuit, and where in it the program's argument and result are."""

    type: str
    """The type that the circuit has: the program's, with each type variable taken as `1`."""
    circuit: Circuit
    profile: str = "dynamic"
    limits: Limits = field(default_factory=current, compare=False)
    """Those of its program, which govern what is done with the circuit too."""

    @property
    def inputs(self) -> list[int]:
        """The qubits that carry the arguments. All others start in |0⟩."""
        return list(self.circuit.inputs)

    @property
    def outputs(self) -> list[int]:
        """The qubits that hold the result, in the program's order."""
        return list(self.circuit.outputs)

    @property
    def outcome(self) -> list[int]:
        """The bits that hold the outcome of a result of type (m, n), most significant first."""
        return list(self.circuit.outcome)

    @property
    def readout(self) -> list[int]:
        """The bits that the outputs are measured into, if `measure=True` was given."""
        return list(self.circuit.readout)

    @property
    def exhausted(self) -> list[int]:
        """The bit that is 1 on the shots in which an unrolled loop ran out, if there is one."""
        return list(self.circuit.exhausted)

    @property
    def stats(self) -> Stats:
        with self._working():
            return stats_of(self.circuit)

    def to_qasm3(self) -> str:
        with self._working():
            return to_qasm3(self.circuit, [f"type: {self.type}"])

    def to_qasm2(self) -> str:
        from lambdarho_targets.formats.qasm2 import to_qasm2

        with self._working():
            if problem := violation(self.circuit, "flat"):
                raise errors.beyond_qasm2(problem)
            return to_qasm2(self.circuit, [f"type: {self.type}"])

    def to_braket(self) -> str:
        from lambdarho_targets.formats.braket import to_braket

        with self._working():
            return to_braket(self.circuit, [f"type: {self.type}"])

    def to_qir(self) -> str:
        """QIR 2, with opaque pointers."""
        return self._qir(2)

    def to_qir1(self) -> str:
        """QIR 1, with typed pointers."""
        return self._qir(1)

    def _qir(self, version: int) -> str:
        from lambdarho_targets.formats.qir import to_qir

        with self._working():
            return to_qir(self.circuit, [f"type: {self.type}"], version)

    def to_stim(self) -> str:
        """A Stim circuit. Its comment gives the results as places in the measurement record."""
        from lambdarho_targets.formats.stim import for_stim, to_stim

        with self._working(), refusing():
            return to_stim(for_stim(self.circuit), [f"type: {self.type}"])

    def to_qpy(self) -> bytes:
        from lambdarho_targets.formats.qpy import to_qpy

        with self._working():
            return to_qpy(self.circuit, self.type)

    def emit(self, to: str) -> str | bytes:
        """The circuit in the format of this name. Only `qpy` gives bytes."""
        if to not in FORMATS:
            raise ValueError(f"the format is one of {', '.join(FORMATS)}, not {to!r}")
        data: str | bytes = getattr(self, f"to_{to}")()
        return data

    def to_ir(self) -> str:
        with self._working():
            return to_text(self.circuit, [f"type: {self.type}"])

    def to_qiskit(self) -> QuantumCircuit:
        from lambdarho_targets.qiskit_circuit import to_qiskit

        with self._working():
            return to_qiskit(self.circuit)

    def draw(self, columns: int = 100) -> str:
        """A text diagram, folded at this many columns."""
        from lambdarho_targets.qiskit_circuit import draw

        stats = self.stats
        steps = stats.depth + stats.conditions  # Tests of one bit are drawn one after another.
        with self._working():
            if (cells := (stats.qubits + stats.bits) * steps) > self.limits.drawing:
                raise errors.diagram_too_large(cells)
            return draw(self.circuit, columns)

    def plot(self, title: str = "") -> Figure:
        """The diagram as a matplotlib figure."""
        from lambdarho.display.pictures.figures import figure_of

        return figure_of(self, title)

    @contextmanager
    def _working(self) -> Iterator[None]:
        with applying(self.limits), deep_stack(None):
            yield

    def __setstate__(self, state: list[object]) -> None:
        """A pickle from a release that kept no limits gets the defaults."""
        for own, value in zip(fields(self), [*state, Limits()], strict=False):
            object.__setattr__(self, own.name, value)

    def __repr__(self) -> str:
        stats = self.stats
        size = f"{count(stats.qubits, 'qubit')}, {count(stats.gates, 'gate')}"
        return f"<Compiled : {self.type}, {size}, {self.profile} profile>"

    def _repr_html_(self) -> str:
        from lambdarho.display import html, markup

        return markup.page(html.compiled(self))
