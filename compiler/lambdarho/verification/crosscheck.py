"""The cross-check: a circuit's text or bytes on Aer against the reference semantics."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lambdarho.base.signature import Signature
from lambdarho.base.source import Source
from lambdarho.density.channels import Channel
from lambdarho.density.distance import (
    TOLERANCE,
    distance,
    largest_difference,
    shortfall,
    trace,
)
from lambdarho.results.verdict import Verdict
from lambdarho.verification import errors
from lambdarho_targets.errors import TargetError


@dataclass(frozen=True, slots=True)
class Wiring:
    """Which qubits and bits of a circuit stand for the program's. None leaves it to the text."""

    inputs: Sequence[int] | None = None
    outputs: Sequence[int] | None = None
    outcome: Sequence[int] | None = None


def verify_emitted(
    meaning: Callable[[], tuple[Channel, Signature]], form: str, data: str | bytes
) -> Verdict:
    """Check our own output, wired as the output itself says."""
    from lambdarho_targets.exact import channel_on_aer
    from lambdarho_targets.formats.reading import read_back

    circuit, said = read_back(form, data)
    inputs, outputs, outcome, exhausted = (
        said[key] or [] for key in ("inputs", "outputs", "outcome", "exhausted")
    )
    found = channel_on_aer(circuit, inputs, outputs, [*exhausted, *outcome])
    meant, signature = meaning()
    return _verdict(meant, found, signature, bool(exhausted))


def verify(meant: Channel, signature: Signature, qasm: Source, wiring: Wiring) -> Verdict:
    """Check OpenQASM from elsewhere."""
    from lambdarho.verification.foreign_qasm import read_foreign
    from lambdarho_targets.exact import channel_on_aer
    from lambdarho_targets.reading import declared

    circuit = read_foreign(qasm)
    try:
        qubits, bits = (circuit.num_qubits, "qubit"), (circuit.num_clbits, "bit")
        exhausted = (
            _lanes("exhausted", None, 1, bits, qasm) if declared(qasm.text, "exhausted") else []
        )
        found = channel_on_aer(
            circuit,
            _lanes("inputs", wiring.inputs, sum(signature.arguments), qubits, qasm),
            _lanes("outputs", wiring.outputs, signature.width, qubits, qasm),
            [*exhausted, *_lanes("outcome", wiring.outcome, signature.bits or 0, bits, qasm)],
        )
    except TargetError as error:
        if not error.code.endswith("-qasm"):
            raise
        raise errors.in_circuit(qasm, error) from None
    return _verdict(meant, found, signature, bool(exhausted))


def _verdict(meant: Channel, found: Channel, signature: Signature, flagged: bool) -> Verdict:
    """If `flagged`, the first bit of each outcome that was found says whether a loop ran out."""
    if flagged:
        flag = 1 << (signature.bits or 0)
        ended: Channel = {
            key if signature.bits else None: block
            for key, block in found.items()
            if key is not None and key < flag
        }
        exhausted = trace({key: block for key, block in found.items() if key and key >= flag})
        # What never leaves the program's loops runs out too, and is no part of its meaning.
        gap = shortfall(meant, ended, exhausted - (1 - trace(meant)))
        return Verdict(gap <= TOLERANCE, gap, None, exhausted)
    if (gap := distance(meant, found)) <= TOLERANCE:
        return Verdict(True, gap, None)
    return Verdict(False, gap, largest_difference(meant, found, signature))


def _lanes(
    key: str, given: Sequence[int] | None, needed: int, available: tuple[int, str], qasm: Source
) -> Sequence[int]:
    """The indices given, or those in the text's comment, or all if that is just as many."""
    from lambdarho_targets.reading import declared

    total, noun = available
    if given is None and needed:
        given = declared(qasm.text, key)
    if given is None and needed in (0, total):
        given = range(needed)
    if given is None:
        raise errors.unwired(qasm, key, needed, available)
    if len(given) != needed:
        raise errors.miscounted(qasm, key, needed, noun, len(given))
    if len(set(given)) < needed or not all(0 <= index < total for index in given):
        raise errors.out_of_range(qasm, key, needed, available)
    return given
