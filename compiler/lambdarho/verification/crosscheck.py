"""The cross-check: a circuit's text or bytes on Aer against the reference semantics."""

import io
from collections.abc import Callable, Mapping, Sequence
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
from lambdarho.openqasm import Read, declared, read
from lambdarho.results.verdict import Verdict
from lambdarho.verification import errors
from lambdarho_ir.circuit import Circuit, Wire
from lambdarho_ir.conditions import Bit

_Lists = Mapping[str, Sequence[int]]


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
    found, said = _emitted_channel(form, data)
    meant, signature = meaning()
    return _verdict(meant, found, signature, bool(said.get("exhausted")))


def _emitted_channel(form: str, data: str | bytes) -> tuple[Channel, _Lists]:
    """What is checked is what was written, so each format is read back."""
    from lambdarho_targets.exact import channel_on_aer

    if isinstance(data, bytes):
        from qiskit import qpy

        (loaded,) = qpy.load(io.BytesIO(data))
        said: _Lists = loaded.metadata
        return channel_on_aer(loaded, *_wired(said)), said
    if form == "qir":
        from lambdarho_targets.formats.qir_reading import read_qir

        circuit = read_qir(data)
    else:
        circuit = read(Source.of(data, f"<{form}>")).circuit
    said = declared(data)
    return _channel(circuit, said), said


def _wired(lists: _Lists) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
    outcome = [*(lists.get("exhausted") or ()), *(lists.get("outcome") or ())]
    return lists.get("inputs") or (), lists.get("outputs") or (), outcome


def _channel(circuit: Circuit, lists: _Lists) -> Channel:
    from lambdarho_targets.exact import channel_of_circuit

    inputs, outputs, outcome = _wired(lists)
    wires = tuple(map(Wire, inputs)), tuple(map(Wire, outputs))
    bits = tuple(map(Bit, outcome))
    return channel_of_circuit(Circuit(circuit.wires, circuit.bits, circuit.body, *wires, bits))


def verify(
    meant: Channel,
    signature: Signature,
    qasm: Source,
    wiring: Wiring,
    define: Mapping[str, object] | None = None,
) -> Verdict:
    """Check OpenQASM from elsewhere. `define` has the values of its inputs."""
    file = read(qasm, define)
    qubits, bits = (file.qubits, "qubit"), (file.bits, "bit")
    wanted = {
        "exhausted": (None, len(file.said.get("exhausted", [])[:1]), bits),
        "inputs": (wiring.inputs, sum(signature.arguments), qubits),
        "outputs": (wiring.outputs, signature.width, qubits),
        "outcome": (wiring.outcome, signature.bits or 0, bits),
    }
    lists = {key: _lanes(key, *each, file) for key, each in wanted.items()}
    return _verdict(meant, _channel(file.circuit, lists), signature, bool(lists["exhausted"]))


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
