"""Clifford circuits for stabiliser states."""

import cmath
import math
from collections.abc import Mapping
from itertools import combinations

from lambdarho_ir.circuit import Gate
from lambdarho_ir.synthesis.recipe import gate


def as_stabilizer(width: int, amplitudes: Mapping[int, complex]) -> list[Gate] | None:
    """The circuit that prepares the ket if it is a stabiliser state. The caller checks that.

    Such a state is uniform on an affine subspace, and its phases are a power of i for each basis
    vector of the subspace and a sign for each pair of them.
    """
    origin = min(amplitudes)
    basis: list[int] = []
    for index in amplitudes:
        vector = index ^ origin
        for other in basis:
            vector = min(vector, vector ^ other)
        if vector:
            basis = [min(other, other ^ vector) for other in basis] + [vector]
        if 1 << len(basis) > len(amplitudes):
            return None

    def quarters(vector: int) -> int:
        return round(cmath.phase(amplitudes[origin ^ vector] / amplitudes[origin]) * 2 / math.pi)

    def wires(mask: int) -> list[int]:
        return [wire for wire in range(width) if mask >> (width - 1 - wire) & 1]

    pivots = {vector: width - vector.bit_length() for vector in sorted(basis, reverse=True)}
    gates = [gate("h", pivot) for pivot in pivots.values()]
    for vector, pivot in pivots.items():
        if turn := quarters(vector) % 4:
            gates.append(gate(("s", "z", "sdg")[turn - 1], pivot))
    for one, other in combinations(pivots, 2):
        if (quarters(one ^ other) - quarters(one) - quarters(other)) % 4:
            gates.append(gate("cz", pivots[one], pivots[other]))
    for vector, pivot in pivots.items():
        gates += (gate("cx", pivot, wire) for wire in wires(vector)[1:])
    return gates + [gate("x", wire) for wire in wires(origin)]
