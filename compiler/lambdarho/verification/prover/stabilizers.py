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
        masks = _diagonal_last(Visible(word).basis, width, work)
        signed = [(operator_of(word, mask, width)[2], mask) for mask in masks]
        work.spend(len(signed) * width // 8)
    except Undecided:
        return None
    return ["+-"[power // 2] + _letters(mask, width) for power, mask in signed]


def _diagonal_last(masks: list[int], width: int, work: Work) -> list[int]:
    """Other generators, of which those without X and Y span all such stabilisers."""
    xs = (4**width - 1) // 3
    flipping: dict[int, int] = {}
    diagonal = []
    for mask in masks:
        while other := flipping.get((mask & xs).bit_length()):
            work.spend(1)
            mask ^= other
        if mask & xs:
            flipping[(mask & xs).bit_length()] = mask
        else:
            diagonal.append(mask)
    return [*flipping.values(), *diagonal]


def _letters(mask: int, width: int) -> str:
    digits = f"{mask:0{2 * width}b}"[::-1]
    names = {"00": "I", "10": "X", "01": "Z", "11": "Y"}
    return "".join([names[digits[k : k + 2]] for k in range(0, 2 * width, 2)])
