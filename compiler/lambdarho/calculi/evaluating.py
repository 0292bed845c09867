"""A meaning on the dense store, as the result that `eval` shows."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from lambdarho.base import limits
from lambdarho.base.diagnostics import TooLarge
from lambdarho.base.signature import Signature
from lambdarho.density.dense.results import Ending
from lambdarho.results.evaluation import Evaluation, Outcome
from lambdarho.verification.meanings import Meaning
from lambdarho_ir.gates import Array

_MAX_CHANNEL_INPUTS, _MAX_CHANNEL_QUBITS = 5, 10
_MATRIX_QUBITS = 10


def evaluate(type_: str, meaning: Meaning, ending: Callable[[], Ending]) -> Evaluation:
    """A function whose channel is too large to read gives only its type."""
    signature = meaning.signature
    if not (inputs := sum(signature.arguments)):
        return _closed(type_, meaning, ending)
    if inputs > _MAX_CHANNEL_INPUTS or inputs + signature.width > _MAX_CHANNEL_QUBITS:
        return Evaluation(type_, signature=signature)
    channel = meaning.channel()
    ends = round(sum(float(np.trace(block).real) for block in channel.values()), 12)
    return Evaluation(type_, ends, channel=channel, signature=signature)


def outcomes(
    members: Iterable[tuple[float, int | None, Array]], signature: Signature
) -> list[Outcome]:
    return [
        Outcome(p, None if outcome is None else f"{outcome:0{signature.bits}b}", density)
        for p, outcome, density in members
    ]


def _closed(type_: str, meaning: Meaning, ending: Callable[[], Ending]) -> Evaluation:
    signature = meaning.signature
    find = partial(_stabilizers, meaning) if signature.width > _MATRIX_QUBITS else None
    try:
        ended = ending()
    except TooLarge:
        if (found := _stabilizers(meaning)) is None:
            raise
        return Evaluation(type_, 1.0, signature=signature, find_stabilizers=found.copy)
    record = (signature.bits or 0) if ended.recorded else 0
    return Evaluation(type_, ended.probability, ended.state, find_stabilizers=find, record=record)


def _stabilizers(meaning: Meaning) -> list[str] | None:
    from lambdarho.verification.prover.stabilizers import stabilizers_of

    if isinstance(recording := meaning.recording(), str):
        return None
    return stabilizers_of(recording.circuit, limits.current().proof // 5)
