"""The generators of a circuit's result, if that is a stabiliser state."""

from dataclasses import replace

from lambdarho.verification.prover.normalising import normalised
from lambdarho.verification.prover.observables import Visible, operator_of
from lambdarho.verification.prover.proving import EXACT
from lambdarho.verification.prover.purifying import purified
from lambdarho.verification.prover.work import Undecided, Work
from lambdarho_ir.circuit import Circuit

_MOST_ERROR = 1e-10


def stabilizers_of(circuit: Circuit, steps: int) -> list[str] | None:
    """For a circuit without inputs, averaged over its outcomes. A mixed state has fewer than n."""
    work, width = Work(steps), len(circuit.outputs)
    try:
        word = normalised(purified(replace(circuit, outcome=()), work), EXACT, work)
        if word.rotations or word.error > _MOST_ERROR:
            return None
        signed = [(operator_of(word, mask, width)[2], mask) for mask in Visible(word).basis]
        work.spend(len(signed) * width // 8)
    except Undecided:
        return None
    texts = ["+-"[power // 2] + _letters(mask, width) for power, mask in signed]
    return sorted(texts, key=lambda text: not {"X", "Y"} & set(text))


def _letters(mask: int, width: int) -> str:
    digits = f"{mask:0{2 * width}b}"[::-1]
    names = {"00": "I", "10": "X", "01": "Z", "11": "Y"}
    return "".join([names[digits[k : k + 2]] for k in range(0, 2 * width, 2)])
