"""Holding what a device would be sent against the program, and choosing what to send by that."""

from dataclasses import dataclass, replace

import numpy as np

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.signature import Signature
from lambdarho.base.target_errors import refusing
from lambdarho.calculi.interface import Calculus
from lambdarho.density.channels import Channel
from lambdarho.results.verdict import Verdict
from lambdarho.verification.circuits import OfCircuit
from lambdarho.verification.deciding import Checking, decide
from lambdarho.verification.meanings import Meaning
from lambdarho.verification.recording import Recording
from lambdarho_ir.circuit import Circuit, with_readout
from lambdarho_targets.providers.devices import Device, Prepared

_SHARE_OF_PROOF = 25
"""A run gives each verdict one part in so many of the limit `proof`."""


@dataclass(frozen=True, slots=True)
class Submission:
    way: int
    """Which of the device's ways prepared it."""
    prepared: Prepared
    verdict: Verdict


def strongest(device: Device, circuit: Circuit, calculus: Calculus) -> Submission:
    """The leanest that is not soon found different, if any. A proof ends the search.

    A gentler way wins a tie, since it had less room to go wrong.
    """
    tried: list[Submission] = []
    for way, prepare in enumerate(device.ways):
        prepared = prepare(circuit)
        tried.append(Submission(way, prepared, _briefly(calculus, circuit, prepared)))
        if tried[-1].verdict.ok:
            break
    standing = [each for each in tried if each.verdict.verdict != "different"] or tried[-1:]
    return min(reversed(standing), key=lambda each: each.prepared.size.two_qubit_gates)


def sides(calculus: Calculus, circuit: Circuit, prepared: Prepared) -> tuple[Meaning, Meaning]:
    """The program and what is sent. With a read-out, each gives bits and no qubits."""
    meant, sent = calculus.meaning(), prepared.sent() if prepared.sent else circuit
    meant.rounding = 0.0  # Both sides have the same digits.
    if circuit.readout:
        meant, sent = ReadOut(meant), _as_bits(sent)
    return meant, OfCircuit(sent, meant.signature)


class ReadOut(Meaning):
    """A closed program whose outputs are measured, into more bits at the end of its outcome."""

    def __init__(self, program: Meaning) -> None:
        self.program = program
        self.signature = Signature((), (program.signature.bits or 0) + program.signature.width, 0)

    def channel(self) -> Channel:
        width = self.program.signature.width
        return {
            (outcome or 0) << width | reading: np.array([[weight]])
            for outcome, state in self.program.channel().items()
            for reading, weight in enumerate(state.diagonal())
        }

    def recording(self) -> Recording | str:
        if isinstance(found := self.program.recording(), str):
            return found
        return Recording(_as_bits(with_readout(found.circuit)), found.error)

    @property
    def is_short(self) -> bool:
        return self.program.is_short


def _as_bits(circuit: Circuit) -> Circuit:
    return replace(circuit, outputs=(), outcome=circuit.outcome + circuit.readout, readout=())


def _briefly(calculus: Calculus, circuit: Circuit, prepared: Prepared) -> Verdict:
    """A short proof, and then the dense check only where that is quick too."""
    allowed = limits.current()
    brief = allowed._replace(proof=max(1, allowed.proof // _SHARE_OF_PROOF))
    try:
        with limits.applying(brief), refusing():
            both = sides(calculus, circuit, prepared)
            found = decide(*both, Checking("symbolic"))
            if found.reason and all(side.is_narrow and side.is_short for side in both):
                return decide(*both, Checking("aer"))
            return found
    except ProgramError as error:  # A program can be run though it is too large to be checked.
        return Verdict(False, None, None, method=None, reason=error.message)
