"""Which qubits and bits of an OpenQASM file are its inputs, outputs and outcome."""

from collections.abc import Sequence
from dataclasses import replace

from lambdarho.base.signature import Signature
from lambdarho.calculi import circuit_errors
from lambdarho.calculi.given import Wiring
from lambdarho.openqasm import Read
from lambdarho_ir.circuit import Bit, Circuit, Wire


def wired(file: Read, wiring: Wiring) -> Circuit:
    """Each list is the one given, or else that of our own comment, or else all that there are."""
    source = file.sources[0]
    if not file.qubits:
        raise circuit_errors.no_qubits(source)

    def lanes(key: str, total: int, noun: str) -> Sequence[int]:
        chosen = wiring.get(key, file.said.get(key, range(total)))
        if len(set(chosen)) < len(chosen) or not all(k in range(total) for k in chosen):
            raise circuit_errors.out_of_range(source, key, total, noun, given=key in wiring)
        return [int(k) for k in chosen]

    inputs = tuple(map(Wire, lanes("inputs", file.qubits, "qubit")))
    outputs = tuple(map(Wire, lanes("outputs", file.qubits, "qubit")))
    outcome = tuple(map(Bit, lanes("outcome", file.bits, "bit")))
    if not outputs:
        raise circuit_errors.no_outputs(source)
    return replace(file.circuit, inputs=inputs, outputs=outputs, outcome=outcome)


def signature_of(circuit: Circuit) -> Signature:
    arguments = (len(circuit.inputs),) if circuit.inputs else ()
    return Signature(arguments, len(circuit.outcome) or None, len(circuit.outputs))
