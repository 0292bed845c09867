"""A program's meaning, as the result that `eval` shows."""

import numpy as np

from lambdarho.base.signature import Signature
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.semantics.meaning import channel_of, ending_of
from lambdarho.results.evaluation import Evaluation

_MAX_CHANNEL_INPUTS, _MAX_CHANNEL_QUBITS = 5, 10


def evaluate(type_: str, term: t.Term, signature: Signature | None) -> Evaluation:
    """A function of higher order, or whose channel is too large to read, gives only its type."""
    if signature is None:
        return Evaluation(type_)
    inputs = sum(signature.arguments)
    if not inputs:
        ending = ending_of(term)
        return Evaluation(type_, ending.probability, ending.state)
    qubits = inputs + signature.width
    if inputs > _MAX_CHANNEL_INPUTS or qubits > _MAX_CHANNEL_QUBITS:
        return Evaluation(type_, signature=signature)
    channel = channel_of(term, signature)
    ends = round(sum(float(np.trace(block).real) for block in channel.values()), 12)
    return Evaluation(type_, ends, channel=channel, signature=signature)
