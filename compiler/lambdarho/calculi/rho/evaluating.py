"""A program's meaning, as the result that `eval` shows."""

from functools import partial

import numpy as np

from lambdarho.base import limits
from lambdarho.base.diagnostics import TooLarge
from lambdarho.base.signature import Signature
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.semantics.meaning import channel_of, ending_of
from lambdarho.results.evaluation import Evaluation

_MAX_CHANNEL_INPUTS, _MAX_CHANNEL_QUBITS = 5, 10
_MATRIX_QUBITS = 10


def evaluate(type_: str, term: t.Term, signature: Signature | None) -> Evaluation:
    """A function of higher order, or whose channel is too large to read, gives only its type."""
    if signature is None:
        return Evaluation(type_)
    inputs = sum(signature.arguments)
    if not inputs:
        return _closed(type_, term, signature)
    qubits = inputs + signature.width
    if inputs > _MAX_CHANNEL_INPUTS or qubits > _MAX_CHANNEL_QUBITS:
        return Evaluation(type_, signature=signature)
    channel = channel_of(term, signature)
    ends = round(sum(float(np.trace(block).real) for block in channel.values()), 12)
    return Evaluation(type_, ends, channel=channel, signature=signature)


def _closed(type_: str, term: t.Term, signature: Signature) -> Evaluation:
    find = partial(_stabilizers, term, signature) if signature.width > _MATRIX_QUBITS else None
    try:
        ending = ending_of(term)
    except TooLarge:
        if (found := _stabilizers(term, signature)) is None:
            raise
        return Evaluation(type_, 1.0, signature=signature, find_stabilizers=found.copy)
    return Evaluation(type_, ending.probability, ending.state, find_stabilizers=find)


def _stabilizers(term: t.Term, signature: Signature) -> list[str] | None:
    from lambdarho.calculi.rho.meanings import OfTerm
    from lambdarho.verification.prover.stabilizers import stabilizers_of

    recording = OfTerm(term, signature).recording()
    if isinstance(recording, str):
        return None
    return stabilizers_of(recording.circuit, limits.current().proof // 5)
