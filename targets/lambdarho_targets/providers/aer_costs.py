"""Rough times, in nanoseconds, that Aer's methods take for a thousand shots of a circuit.

They only have to tell seconds from hours. The number of shots plays no part, so that every batch
of a run gets the same method.
"""

from lambdarho_ir.circuit import Circuit, Gate, walk, wires_of
from lambdarho_ir.gates import GATES
from lambdarho_ir.profiles import violation

_SHOTS = 1000
_PERMUTING = {"x", "y", "swap"}
_WIDEST_BOND = 40


def of_state_vector(circuit: Circuit) -> int:
    """A pass over the amplitudes for each operation, at about 5 ns for one."""
    return 5 * _passes(circuit) * sum(1 for _ in walk(circuit.body)) << circuit.wires


def of_matrix_product(circuit: Circuit) -> int:
    """A decomposition for each cut that a gate spans, by a bound on the bond across that cut.

    A bond doubles at most with each controlled gate across it. It is also no more than the number
    of terms in the state, which doubles at most with each gate that makes a superposition.
    """
    wires, splits, gates, readings = circuit.wires, 0, 0, 0
    crossings = [0] * wires
    for op in walk(circuit.body):
        first, last = min(wires_of(op), default=0), max(wires_of(op), default=0)
        if not isinstance(op, Gate):
            readings += 20_000 + (100 << 2 * min(max(crossings), splits, wires // 2))
            continue
        kind = GATES[op.name]
        base = kind.base or kind.name
        splits += not (kind.diagonal or base in _PERMUTING)
        gates += 1000
        for cut in range(first + 1, last + 1):
            crossings[cut] += 2 if base == "swap" else 1
            bond = min(crossings[cut], splits, cut, wires - cut, _WIDEST_BOND)
            gates += 20_000 + (100 << 3 * bond)
    return _passes(circuit) * gates + _SHOTS * readings


def _passes(circuit: Circuit) -> int:
    """Aer draws all the shots of a static circuit from one state, and runs any other anew."""
    return _SHOTS if violation(circuit, "static") else 1
