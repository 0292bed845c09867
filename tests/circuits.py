"""Lowered circuits, and how far one is from the reference semantics, for tests of the passes."""

import lambdarho
from lambdarho.base.limits import deep_stack
from lambdarho.calculi.rho.lowering import lower
from lambdarho.calculi.rho.semantics.meaning import channel_of
from lambdarho.density.distance import distance
from lambdarho_targets.exact import channel_on_aer
from lambdarho_targets.qiskit_circuit import to_qiskit


def lowered(text):
    """The circuit on virtual wires, and the channel that it should have."""
    program = lambdarho.parse(text)
    with deep_stack(None):
        term, signature = program._calculus.main.term(), program._calculus.signature
        return lower(term, signature), channel_of(term, signature)


def channel(circuit, outcome=None):
    bits = circuit.outcome if outcome is None else outcome
    return channel_on_aer(to_qiskit(circuit), circuit.inputs, circuit.outputs, bits)


def error(circuit, meant):
    return distance(channel(circuit), meant)
