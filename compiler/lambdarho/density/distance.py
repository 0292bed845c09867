"""How far apart two channels are, and where."""

from dataclasses import dataclass

import numpy as np

from lambdarho.base.signature import Signature
from lambdarho.density.channels import PROBES, Channel, on_probes


@dataclass(frozen=True, slots=True)
class Difference:
    """An input, and the entry of the result in which two channels differ most on it."""

    arguments: tuple[str, ...]
    """An input that shows it, one term of the language for each argument."""
    outcome: str | None
    row: str
    column: str
    left: complex
    right: complex
    observable: str | None = None
    """From the prover, in place of an entry: what has the means `left` and `right`.

    It is a product of Pauli operators on the outputs and signs `(-1)^b[k]` of the outcome's bits.
    The one argument is then a state of all the inputs together.
    """

    @property
    def input(self) -> str:
        """The arguments, as they would follow the function's name."""
        return " ".join(f"({text})" if " " in text else text for text in self.arguments)


def distance(left: Channel, right: Channel) -> float:
    """The Frobenius distance between the Choi states, in which each outcome is a block."""
    gaps = [np.linalg.norm(left.get(k, 0) - right.get(k, 0)) for k in left.keys() | right.keys()]
    return float(np.linalg.norm(gaps))


def shortfall(whole: Channel, part: Channel, rest: float) -> tuple[float, float]:
    """How far `whole` less `part` is from being positive, with a trace of `rest`.

    The first figure is in the Frobenius norm. The second is the trace distance if `rest` is 0 and
    the two have the same trace.
    """
    keys = whole.keys() | part.keys()
    values = np.concatenate(
        [[], *(np.linalg.eigvalsh(np.subtract(whole.get(k, 0), part.get(k, 0))) for k in keys)]
    )
    negative, excess = np.minimum(values, 0), abs(values.sum() - rest)
    return float(np.hypot(np.linalg.norm(negative), excess)), float(excess / 2 - negative.sum())


def trace(channel: Channel) -> float:
    return sum((float(np.trace(block).real) for block in channel.values()), 0.0)


def largest_difference(left: Channel, right: Channel, signature: Signature) -> Difference:
    inputs = sum(signature.arguments)
    zero = np.zeros_like(next(iter({**left, **right}.values())))

    def gap(key: int | None) -> float:
        return round(float(np.linalg.norm(left.get(key, zero) - right.get(key, zero))), 14)

    outcome = max(sorted(left.keys() | right.keys(), key=lambda key: key or 0), key=gap)
    ours, theirs = (on_probes(side.get(outcome, zero), inputs) for side in (left, right))
    gaps = np.abs(ours - theirs)
    # Among entries that differ by the same amount, the first has the simplest input.
    where = np.unravel_index(np.argmax(gaps >= gaps.max() * (1 - 1e-6)), gaps.shape)
    probe, row, column = map(int, where)
    names = [list(PROBES)[probe >> 2 * k & 3] for k in reversed(range(inputs))]
    arguments = []
    for width in signature.arguments:
        arguments.append(" & ".join(names[:width]).replace("> & |", ""))
        names = names[width:]
    return Difference(
        tuple(arguments),
        None if outcome is None else f"{outcome:0{signature.bits}b}",
        f"{row:0{signature.width}b}",
        f"{column:0{signature.width}b}",
        complex(ours[where]),
        complex(theirs[where]),
    )
