"""Pauli operators, as plain tuples, since the prover does little else than multiply them."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

Pauli: TypeAlias = tuple[int, int, int, int]
"""`(x, z, p, clashes)` is i^p X^x Z^z, where bit k of x and of z is for wire k.

Bit j of `clashes` says whether it anticommutes with rotation j of some word.
"""

IDENTITY: Pauli = (0, 0, 0, 0)


def times(one: Pauli, other: Pauli) -> Pauli:
    x, z, p, clashes = one
    a, b, q, others = other
    return x ^ a, z ^ b, (p + q + 2 * (z & a).bit_count()) & 3, clashes ^ others


def product(factors: Iterable[Pauli]) -> Pauli:
    total = IDENTITY
    for factor in factors:
        total = times(total, factor)
    return total


def anticommute(one: Pauli, other: Pauli) -> int:
    return ((one[0] & other[1]) ^ (one[1] & other[0])).bit_count() & 1


def phased(pauli: Pauli, power: int) -> Pauli:
    """The operator times i to this power."""
    return pauli[0], pauli[1], (pauli[2] + power) & 3, pauli[3]


def turned(pauli: Pauli, axis: Pauli, quarters: int) -> Pauli:
    """K† P K, where K is so many quarter turns about an axis that anticommutes with P."""
    return phased(times(axis, pauli), quarters) if quarters & 1 else phased(pauli, quarters)


def ones(number: int) -> Iterator[int]:
    """The positions of the bits that are set, from the highest."""
    while number:
        yield (position := number.bit_length() - 1)
        number ^= 1 << position
