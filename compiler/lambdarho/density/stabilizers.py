"""A state by its stabiliser generators, each a sign and a letter for each qubit, as in `+XXI`."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lambdarho.density.observables import Term

_XS, _ZS = str.maketrans("IZXY", "0011"), str.maketrans("IZXY", "0101")


class _Pauli(NamedTuple):
    """i^power X^x Z^z, with bit k of each mask for qubit k."""

    power: int
    x: int
    z: int


def probabilities(generators: Sequence[str], width: int, most: int) -> dict[str, float] | None:
    """None past so many strings. The generators without X and Y span all such stabilisers."""
    checks: dict[int, int] = {}
    for text in generators:
        if set(text[1:]) <= {"I", "Z"}:
            row = int(text[1:].translate(_ZS), 2) << 1 | (text[0] == "-")
            while row.bit_length() in checks:
                row ^= checks[row.bit_length()]
            checks[row.bit_length()] = row
    if width - len(checks) >= most.bit_length():
        return None
    # Bit 0 is the constant, and each check fixes its highest bit from the lower ones.
    strings = [1]
    for top in range(2, width + 2):
        if row := checks.get(top, 0):
            strings = [s | ((s & row).bit_count() & 1) << top - 1 for s in strings]
        else:
            strings += [s | 1 << top - 1 for s in strings]
    return {f"{s >> 1:0{width}b}": 1 / len(strings) for s in sorted(strings)}


def mean(generators: Sequence[str], terms: Sequence[Term]) -> float:
    """A product of Pauli operators has the mean ±1 if it stabilises up to that sign, and else 0."""
    width = len(generators[0]) - 1 if generators else 0
    basis: dict[int, _Pauli] = {}

    def top(pauli: _Pauli) -> int:
        return width + pauli.x.bit_length() if pauli.x else pauli.z.bit_length()

    def reduced(pauli: _Pauli) -> _Pauli:
        while other := basis.get(top(pauli)):
            power = pauli.power + other.power + 2 * (pauli.z & other.x).bit_count()
            pauli = _Pauli(power % 4, pauli.x ^ other.x, pauli.z ^ other.z)
        return pauli

    for text in generators:
        pauli = reduced(_pauli(text[1:], negated=text[0] == "-"))
        basis[top(pauli)] = pauli
    found = []
    for weight, letters in terms:
        text = "".join([letters.get(k, "I") for k in range(max(letters, default=0) + 1)])
        rest = reduced(_pauli(text, negated=False))
        found.append(0.0 if rest.x or rest.z else weight * (1 - rest.power))
    return math.fsum(found)


def _pauli(letters: str, *, negated: bool) -> _Pauli:
    x, z = (int(letters[::-1].translate(digits), 2) for digits in (_XS, _ZS))
    return _Pauli((2 * negated + letters.count("Y")) % 4, x, z)
