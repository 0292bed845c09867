"""A circuit as one side of a comparison: read back from what was written, or from a file."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lambdarho.base.signature import Signature
from lambdarho.base.source import Source
from lambdarho.density.channels import Channel
from lambdarho.openqasm import Read, declared, read
from lambdarho.verification import errors
from lambdarho.verification.meanings import SMALL_QUBITS, Meaning, doubt_of_loops
from lambdarho.verification.recording import Recording
from lambdarho_ir.circuit import Circuit, Gate, Wire, walk
from lambdarho_ir.conditions import Bit

_SMALL_GATES, _SMALL_OTHERS = 1000, 100
"""Aer is called anew for each branch after each operation that is no gate."""


class Wiring(NamedTuple):
    """Which qubits and bits of a circuit stand for the program's. None leaves it to the text."""

    inputs: Sequence[int] | None = None
    outputs: Sequence[int] | None = None
    outcome: Sequence[int] | None = None


@dataclass
class OfCircuit(Meaning):
    circuit: Circuit
    signature: Signature
    rounding: float = 0.0

    def __post_init__(self) -> None:
        self.flagged = bool(self.circuit.exhausted)

    def channel(self) -> Channel:
        from lambdarho_targets.exact import channel_of_circuit

        outcome = self.circuit.exhausted + self.circuit.outcome
        doubts: list[float] = []
        channel = channel_of_circuit(replace(self.circuit, outcome=outcome, exhausted=()), doubts)
        self.doubt = doubt_of_loops(sum(doubts), math.inf in doubts)
        return channel

    def recording(self) -> Recording | str:
        return "a loop was unrolled" if self.flagged else Recording(self.circuit, 0.0)

    @property
    def is_short(self) -> bool:
        gates = [isinstance(op, Gate) for op in walk(self.circuit.body)]
        return gates.count(True) <= _SMALL_GATES and gates.count(False) <= _SMALL_OTHERS

    @property
    def is_narrow(self) -> bool:
        return self.circuit.wires + len(self.circuit.inputs) <= SMALL_QUBITS and super().is_narrow


def emitted(form: str, data: str | bytes, signature: Signature) -> OfCircuit:
    """Our own output, wired as it says. What is checked is what was written."""
    if isinstance(data, bytes):
        from qiskit import qpy

        from lambdarho_targets.qiskit_reading import from_qiskit

        (loaded,) = qpy.load(io.BytesIO(data))
        return OfCircuit(_wired(from_qiskit(loaded), loaded.metadata), signature)
    if form == "stim":
        from lambdarho_targets.formats.stim_reading import read_stim

        said = declared(data.replace("#", "//"))
        circuit = read_stim(data, said["inputs"] + said["outputs"])
        return OfCircuit(_wired(circuit, said), signature)
    if form in ("qir", "qir1"):
        from lambdarho_targets.formats.qir_reading import read_qir

        circuit = read_qir(data)
    else:
        circuit = read(Source.of(data, f"<{form}>")).circuit
    return OfCircuit(_wired(circuit, declared(data)), signature)


def foreign(
    qasm: Source, signature: Signature, wiring: Wiring, define: Mapping[str, object] | None = None
) -> OfCircuit:
    """OpenQASM from elsewhere. `define` has the values of its `input` variables."""
    file = read(qasm, define)
    qubits, bits = (file.qubits, "qubit"), (file.bits, "bit")
    wanted = {
        "exhausted": (None, len(file.said.get("exhausted", [])[:1]), bits),
        "inputs": (wiring.inputs, sum(signature.arguments), qubits),
        "outputs": (wiring.outputs, signature.width, qubits),
        "outcome": (wiring.outcome, signature.bits or 0, bits),
    }
    lists = {key: _lanes(key, *each, file) for key, each in wanted.items()}
    return OfCircuit(_wired(file.circuit, lists), signature, file.rounding)


def _wired(circuit: Circuit, lists: Mapping[str, Sequence[int]]) -> Circuit:
    inputs, outputs = (tuple(map(Wire, lists.get(key, ()))) for key in ("inputs", "outputs"))
    outcome, exhausted = (tuple(map(Bit, lists.get(key, ()))) for key in ("outcome", "exhausted"))
    return replace(circuit, inputs=inputs, outputs=outputs, outcome=outcome, exhausted=exhausted)


def _lanes(
    key: str, given: Sequence[int] | None, needed: int, available: tuple[int, str], file: Read
) -> Sequence[int]:
    """The indices given, or those in the text's comment, or all if that is just as many."""
    (total, noun), qasm = available, file.sources[0]
    if given is None and needed:
        given = file.said.get(key)
    if given is None and needed in (0, total):
        given = range(needed)
    if given is None:
        raise errors.unwired(qasm, key, needed, available)
    if len(given) != needed:
        raise errors.miscounted(qasm, key, needed, noun, len(given))
    if len(set(given)) < needed or not all(0 <= index < total for index in given):
        raise errors.out_of_range(qasm, key, needed, available)
    return given
